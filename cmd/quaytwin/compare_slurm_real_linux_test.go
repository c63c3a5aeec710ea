//go:build slurm

// These tests are run by "task slurm", inside internal/app/slurm/testdata/one-node.sh.

package main

import (
	"os"
	"strings"
	"testing"
)

func realSlurm(t *testing.T) *cluster {
	if os.Getppid() != 1 || os.Getenv("SLURM_CONF") == "" {
		t.Fatal(`this cancels jobs, so it needs the Slurm of its own that "task slurm" starts`)
	}
	return newCluster(t)
}

func TestRealSlurmLosesATaskInMidRun(t *testing.T) {
	c := realSlurm(t)
	submitter := c.start("--sbatch=--time=5")
	job, _, _ := strings.Cut(c.slurm("squeue", "--noheader", "--format=%F"), "\n")
	c.slurm("scancel", job+"_2")
	eventually(t, "the task carries on", func() bool { return strings.Contains(c.read("study/slurm/task-2.log"), "resuming, with 2 of 4") })
	c.finish(submitter, `task 2 ended as CANCELLED; submitting it again \(1 of 2\)`, "runs: 4 of 8")
	t.Log(c.read("study/slurm/task-2.log"))
}

func TestRealSlurmKeepsTheTasksOfAKilledSubmitter(t *testing.T) {
	c := realSlurm(t)
	first := c.start()
	must(first.Process.Kill())
	first.expect(t, -1)
	second := c.submit()
	log, err := os.Create(c.dir + "/log")
	must(err)
	defer log.Close()
	second.Stderr = log
	must(second.Start())
	eventually(t, "it has found the tasks", func() bool { return strings.Contains(c.read("log"), "taking up Slurm job") })
	c.finish(second)
	if strings.Contains(c.read("log"), "submitted") {
		t.Error("tasks were submitted twice")
	}
}

func TestRealSlurmRefusesAndCancels(t *testing.T) {
	c := realSlurm(t)
	says(t, c.submit("--sbatch=--partition=nowhere").expect(t, 2), "sbatch refused .*invalid partition")
	submitter := c.submit("--tasks", "4")
	must(submitter.Start())
	eventually(t, "two tasks run and two wait", func() bool { return c.read("study/shards/2/journal.jsonl") != "" && c.alive() == 4 })
	must(submitter.Process.Signal(os.Interrupt))
	says(t, submitter.expect(t, 1), "cancelled the tasks")
	if n := c.alive(); n > 0 {
		t.Errorf("%d tasks are left", n)
	}
	c.finish(c.submit())
}
