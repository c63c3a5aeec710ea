package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/study"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// clusterFlags spread a study over machines.
type clusterFlags struct {
	study.Cluster
	slurm     bool
	shardText string
	shard     study.Shard
}

func (f *clusterFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.shardText, "shard", "", "run only part `I/N` of the study, counting from 1; merge joins the parts")
	flags.BoolVar(&f.slurm, "slurm", false, "run the study as a Slurm job array, and merge its shards")
	flags.IntVar(&f.Tasks, "tasks", 0, fmt.Sprintf("with --slurm, split the study into `N` tasks; %d by default", study.DefaultTasks))
	flags.IntVar(&f.Retries, "retries", 2, "with --slurm, submit a lost task again up to `N` times")
	flags.StringArrayVar(&f.Sbatch, "sbatch", nil, "with --slurm, pass an `OPTION` to sbatch, as in --sbatch=--time=30; repeat it for each")
}

// check also reads the shard.
func (f *clusterFlags) check(given func(flag string) bool) (err error) {
	if given("shard") {
		f.shard, err = study.ParseShard(f.shardText)
	}
	mistakes := []error{err}
	refuse := func(wrong bool, flag, format string, args ...any) {
		if wrong && given(flag) {
			mistakes = append(mistakes, mistake.At("--"+flag, 0, format, args...))
		}
	}
	refuse(f.slurm, "shard", "cannot go with --slurm, which runs all the shards")
	refuse(given("shard"), "influx", "a shard has no points; give --influx to merge")
	refuse(f.Tasks < 1, "tasks", "is %d; it must be at least 1", f.Tasks)
	refuse(f.Retries < 0, "retries", "is %d; it must be at least 0", f.Retries)
	for _, flag := range []string{"tasks", "retries", "sbatch"} {
		refuse(!f.slurm, flag, "has no use without --slurm")
	}
	return errors.Join(mistakes...)
}

// studyArgs writes out the scenario and the flags that say what the study is and how to run a job, and
// none that say which machine runs it or where its results go.
func (f *compareFlags) studyArgs(name string) []string {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	args, flags := []string{name}, f.input.command.Flags()
	for _, flag := range []string{"set", "policy", "vary", "case", "seed", "replications", "kpi", "isolate"} {
		values := []string{flags.Lookup(flag).Value.String()}
		if list, repeats := flags.Lookup(flag).Value.(interface{ GetSlice() []string }); repeats {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flags.Changed(flag) {
				args = append(args, "--"+flag+"="+value)
			}
		}
	}
	return args
}

// printShard prints nothing for a shard that did not come to its end.
func printShard(w io.Writer, part *study.Part, asJSON bool) error {
	switch {
	case part == nil:
	case asJSON:
		return results.EncodeJSON(w, part)
	default:
		fmt.Fprintf(w, "Shard %s is finished, with %s, in %s\n", part.Shard, plural(part.Runs, "run"), printable(part.Dir))
		fmt.Fprintln(w, `"quaytwin merge" joins the shards once all are.`)
	}
	return nil
}
