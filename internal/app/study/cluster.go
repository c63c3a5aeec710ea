package study

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/slurm"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// taskScript is the same for every study. All that a user wrote comes in its arguments.
const taskScript = `#!/bin/sh
# Runs one shard of a quaytwin study, as a task of a Slurm job array.
dir=$1 shards=$2 count=$3 workers=${4:-${SLURM_CPUS_PER_TASK:-1}}
shift 4
cd "$dir" || exit
exec "$@" --shard="$SLURM_ARRAY_TASK_ID/$count" --out="$shards/$SLURM_ARRAY_TASK_ID" --workers="$workers"
`

// Cluster says how to run a study on Slurm.
type Cluster struct {
	// Tasks is the number of shards. Zero keeps that of a study which is carried on, or is the default.
	Tasks int
	// Retries is how many times a lost task is submitted again.
	Retries int
	// Sbatch has the user's options for it.
	Sbatch []string
	// Args are the scenario and the flags that gave compare this study.
	Args []string
}

// RunOnSlurm is Run with the jobs in the tasks of a job array, a shard each.
func (s *Study) RunOnSlurm(ctx context.Context, c Cluster, o Options) (*Result, error) {
	if err := slurm.Check(c.Sbatch); err != nil {
		return nil, err
	}
	return source{s.outline(), s.saveInputs, func(ctx context.Context, folder results.Folder) ([]results.Row, error) {
		rows, err := s.submit(ctx, folder, c, o)
		if err != nil {
			err = fmt.Errorf("%w\nwhat is done is kept, and %s", err, carryOn(folder.Dir))
		}
		return rows, err
	}}.write(ctx, o)
}

func (s *Study) submit(ctx context.Context, folder results.Folder, c Cluster, o Options) (_ []results.Row, err error) {
	program, programErr := os.Executable()
	here, hereErr := os.Getwd()
	folder.Dir, err = filepath.Abs(folder.Dir)
	if err := cmp.Or(err, programErr, hereErr); err != nil {
		return nil, err
	}
	meter := progress.New(o.Log, "runs")
	defer meter.Close()
	array := &slurm.Array{Name: "quaytwin-" + folder.Run, Dir: folder.Path("slurm"), Script: taskScript, Options: c.Sbatch, Retries: c.Retries}
	array.Say = func(format string, args ...any) {
		meter.Close()
		fmt.Fprintf(o.Log, format+"\n", args...)
	}
	shards := folder.Path("shards")
	parts, err := s.layOut(ctx, shards, c.Tasks, array)
	if err != nil {
		return nil, err
	}
	workers := ""
	if o.Workers > 0 {
		workers = strconv.Itoa(o.Workers)
	}
	array.Tasks = len(parts)
	array.Args = append([]string{here, shards, strconv.Itoa(len(parts)), workers, program, "compare"}, s.taskArgs(ctx, folder, c, o)...)
	finished := make([]bool, len(parts))
	array.Survey = func() []bool {
		meter.Set(survey(parts, finished), s.Jobs())
		return finished
	}
	if err := array.Run(ctx); err != nil {
		return nil, err
	}
	return gather(parts)
}

// taskArgs has the tasks read the saved inputs, so that the scenario may be edited while they
// wait. Where those do not make the same study, as with a varied table outside the scenario's
// folder, they get the user's own arguments.
func (s *Study) taskArgs(ctx context.Context, folder results.Folder, c Cluster, o Options) []string {
	inputs := folder.Path(results.InputsDir)
	if document, err := catalog.BuiltIn.Open(inputs); err == nil {
		if saved, err := Plan(ctx, document, Flags{}); ctx.Err() != nil || (err == nil && saved.hash == s.hash) {
			return []string{inputs}
		}
	}
	fmt.Fprintln(o.Log, "warning: the tasks read the scenario and its tables where they are, so leave those unchanged until the study has finished")
	return c.Args
}
