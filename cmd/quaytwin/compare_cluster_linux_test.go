package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A cluster is a working directory from which a study goes to Slurm, or to its stand-ins.
type cluster struct {
	t   *testing.T
	dir string
	env []string
}

// awkward is text that a shell or sbatch would make something of.
const awkward = `it's "50%j" $(touch oops); x`

// The study has four runs of a policy of the user's own, which pause until a file named resume is there.
var clusterStudy = []string{
	"compare", "study-light", "--set", "calls.generate.count=20", "--set", "name=" + awkward, "--replications", "4",
	"--set", `policies.own.command=["faulty-plugin","pause"]`, "--policy", "fcfs-dbqa", "--policy", "own",
}

func newCluster(t *testing.T, env ...string) *cluster {
	c := &cluster{t: t, dir: filepath.Join(t.TempDir(), awkward), env: env}
	must(os.Mkdir(c.dir, 0o755))
	return c
}

// standIns gives a cluster of the scripts in internal/app/slurm/testdata/bin, and their queue's folder.
func standIns(t *testing.T) (c *cluster, queue string) {
	t.Parallel()
	bin, err := filepath.Abs("../../internal/app/slurm/testdata/bin")
	must(err)
	queue = t.TempDir()
	c = newCluster(t, "PATH="+bin+":"+os.Getenv("PATH"), "QUEUE="+queue)
	t.Cleanup(func() {
		if c.alive() > 0 {
			c.slurm("scancel", "--name=any")
			t.Error("tasks were left running")
		}
	})
	return c, queue
}

func (c *cluster) submit(flags ...string) *invocation {
	return invoke(c.t, c.dir, slices.Concat(clusterStudy, []string{"--slurm", "--out", "study"}, flags)...).with(c.env...)
}

// start submits the study in two tasks, and waits until both are in mid-run.
func (c *cluster) start(flags ...string) *invocation {
	submitter := c.submit(append(flags, "--tasks", "2")...)
	must(submitter.Start())
	eventually(c.t, "both tasks have run the first policy", func() bool {
		return strings.Count(c.read("study/shards/1/journal.jsonl")+c.read("study/shards/2/journal.jsonl"), "\n") == 4
	})
	return submitter
}

func (c *cluster) slurm(args ...string) string {
	command := exec.Command("env", slices.Concat(c.env, args)...)
	output, err := command.CombinedOutput()
	if err != nil {
		c.t.Fatalf("%q: %v\n%s", args, err, output)
	}
	return string(output)
}

func (c *cluster) alive() int {
	return len(regexp.MustCompile("RUNNING|PENDING").FindAllString(c.slurm("squeue", "--noheader", "--array", "--format=%T"), -1))
}

func (c *cluster) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(c.dir, name))
	return string(data)
}

// finish lets the policy go on, and wants the results that one machine gives.
func (c *cluster) finish(submitter *invocation, news ...string) {
	c.t.Helper()
	writeFile(c.t, c.dir, "resume", "")
	says(c.t, submitter.expect(c.t, 0), news...)
	invoke(c.t, c.dir, append(slices.Clone(clusterStudy), "--out", "alone")...).expect(c.t, 0)
	wallTime := regexp.MustCompile(`(?m),[^,\n]*$|"decision_ms": \{[^}]*\}|"(run|started)": .*`)
	for _, file := range []string{"/results.csv", "/comparison.json"} {
		if got, want := c.read("study"+file), c.read("alone"+file); got == "" || wallTime.ReplaceAllString(got, "") != wallTime.ReplaceAllString(want, "") {
			c.t.Errorf("the cluster gives\n%s\nand one machine\n%s", got, want)
		}
	}
	if exists(filepath.Join(c.dir, "oops")) || exists(filepath.Join(c.dir, "study/slurm/oops")) {
		c.t.Error("the user's text was run as a command")
	}
}

func says(t *testing.T, i *invocation, patterns ...string) {
	t.Helper()
	t.Log(&i.stderr)
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(i.stderr.String()) {
			t.Errorf("it does not say %q", pattern)
		}
	}
}
