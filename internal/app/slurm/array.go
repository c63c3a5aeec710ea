// Package slurm sees a job array through to its end, with sbatch, squeue and scancel.
//
// It keeps no state on disk. Slurm knows an array's jobs by their name, and the caller knows
// which tasks have done their work, so a new process can take over from one that was killed.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

const (
	scriptFile = "task.sh"
	// The queue is read often at first, and then as seldom as a shared controller would wish.
	shortestPause = 100 * time.Millisecond
	longestPause  = 10 * time.Second
	// patience is how long the controller may be out of reach once the array is under way.
	patience = 10 * time.Minute
)

// An Array is work in tasks that are numbered from 1, each of which may be started again.
type Array struct {
	// Name is that of its jobs, and of no others.
	Name string
	// Dir is the absolute path of the folder for the script and the tasks' logs.
	Dir   string
	Tasks int
	// Script is the batch script, and Args are its arguments. Users' text belongs in the latter,
	// where neither sbatch nor a shell reads it.
	Script string
	Args   []string
	// Options are the user's own for sbatch.
	Options []string
	// Retries is how many times a task is submitted again after it has ended with its work undone.
	Retries int
	// Survey reports for each task, in order, whether its work is done.
	Survey func() []bool
	// Say is given progress messages, a sentence at a time.
	Say func(format string, args ...any)
}

// Run submits the tasks that are neither done nor in the queue, and returns when all are done or
// given up. If ctx ends it cancels them. After any other error, those in the queue go on.
func (a *Array) Run(ctx context.Context) error {
	if err := errors.Join(os.MkdirAll(a.Dir, 0o755), os.WriteFile(filepath.Join(a.Dir, scriptFile), []byte(a.Script), 0o644)); err != nil {
		return err
	}
	w := &watch{Array: a, tasks: make([]task, a.Tasks), told: map[string]bool{}}
	err := w.follow(ctx)
	if ctx.Err() == nil {
		return err
	}
	if _, err := call(ctx, "scancel", "--name="+a.Name); err != nil {
		return fmt.Errorf("%w, and the tasks may still run: %w\nEnd them with: scancel --name=%s", context.Cause(ctx), err, a.Name)
	}
	a.Say("cancelled the tasks")
	return context.Cause(ctx)
}

// submit puts tasks in the queue, and gives the number of their job.
func (a *Array) submit(ctx context.Context, tasks []int) (job string, err error) {
	// Slurm reads the whole path of a log as a pattern, in which %a is the task.
	if strings.Contains(filepath.ToSlash(a.Dir), `\`) {
		return "", mistake.At(a.Dir, 0, "Slurm cannot write logs to a path with a backslash; choose another --out")
	}
	log := filepath.Join(strings.ReplaceAll(a.Dir, "%", "%%"), logFile("%a"))
	ours := []string{"--parsable", "--job-name=" + a.Name, "--array=" + Ranges(tasks), "--chdir=" + a.Dir, "--output=" + log, "--open-mode=append"}
	output, err := call(ctx, "sbatch", slices.Concat(ours, a.Options, []string{filepath.Join(a.Dir, scriptFile)}, a.Args)...)
	if err != nil {
		return "", mistake.New("sbatch refused the tasks %s: %v", Ranges(tasks), err)
	}
	// A site's wrapper may print lines of its own first. The last is JOB or JOB;CLUSTER.
	output = strings.TrimSpace(output)
	job, _, _ = strings.Cut(output[strings.LastIndex(output, "\n")+1:], ";")
	if job == "" || strings.Trim(job, "0123456789") != "" {
		return "", fmt.Errorf("sbatch gave no job number, but %q", output)
	}
	return job, nil
}

func logFile(task any) string { return fmt.Sprintf("task-%v.log", task) }
