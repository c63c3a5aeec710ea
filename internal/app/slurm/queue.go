package slurm

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A listing is what squeue says of a task.
type listing struct {
	job           string
	task          int
	state, reason string
}

// ended lists the final states. Any other counts as alive, so that a state which we do not know
// never starts a task twice.
var ended = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

func (l listing) alive() bool { return !slices.Contains(ended, l.state) }

// queue lists the tasks of all jobs with the array's name. The controller remembers those that
// have ended for some minutes, which tells us why they did without an accounting database.
func (a *Array) queue(ctx context.Context) ([]listing, error) {
	output, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--name="+a.Name, "--format=%F|%K|%T|%r")
	if err != nil {
		return nil, fmt.Errorf("cannot read Slurm's queue: %w", err)
	}
	return parseQueue(output)
}

func parseQueue(output string) (queue []listing, err error) {
	for line := range strings.Lines(output) {
		fields := append(strings.SplitN(strings.TrimSpace(line), "|", 4), "", "", "")
		l := listing{job: fields[0], state: fields[2], reason: fields[3]}
		// Tasks that were cancelled together while they waited have one line, and no number.
		if l.task, err = strconv.Atoi(fields[1]); err == nil {
			queue = append(queue, l)
		} else if l.alive() {
			return nil, fmt.Errorf("cannot read Slurm's queue: squeue says %q", line)
		}
	}
	return queue, nil
}

// Queued reports whether any task of the array waits or runs.
func (a *Array) Queued(ctx context.Context) (bool, error) {
	queue, err := a.queue(ctx)
	return slices.ContainsFunc(queue, listing.alive), err
}
