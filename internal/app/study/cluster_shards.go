package study

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/app/slurm"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// DefaultTasks is how many shards a study has on a cluster, unless the user says.
const DefaultTasks = 16

// layOut gives each task the folder of its shard, marked as this study's. A task that finds
// another study, because a file or the program has changed meanwhile, then refuses to run.
func (s *Study) layOut(ctx context.Context, dir string, tasks int, array *slurm.Array) ([]*Part, error) {
	tasks = min(tasks, s.Jobs(), maxShards)
	if first, err := readPart(filepath.Join(dir, "1")); err == nil {
		if tasks = cmp.Or(tasks, first.Of); tasks != first.Of {
			if err := unsplit(ctx, dir, first.Of, array); err != nil {
				return nil, err
			}
		}
	}
	parts := make([]*Part, cmp.Or(tasks, min(DefaultTasks, s.Jobs())))
	for i := range parts {
		own := filepath.Join(dir, strconv.Itoa(i+1))
		err := os.MkdirAll(own, 0o755)
		if err == nil {
			parts[i], err = s.beginShard(own, Shard{i + 1, len(parts)})
		}
		if err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// unsplit removes shards of which nothing has come, as when sbatch refused so many tasks.
func unsplit(ctx context.Context, dir string, of int, array *slurm.Array) error {
	begun, err := array.Queued(ctx)
	if err != nil {
		return err
	}
	for index := 1; index <= of && !begun; index++ {
		begun = runsIn(filepath.Join(dir, strconv.Itoa(index))) > 0
	}
	if begun {
		return mistake.At("--tasks", 0, "the study was begun with --tasks %d, and must go on so; leave the flag out", of)
	}
	return os.RemoveAll(dir)
}

// survey marks the parts that have finished since the last time, and counts the runs that are done.
func survey(parts []*Part, finished []bool) (runs int) {
	for i, p := range parts {
		if !finished[i] {
			// What cannot be read, or is damaged, is work still to do.
			if now, err := readPart(p.Dir); err == nil && now.finished() {
				_, err = now.rows()
				parts[i], finished[i] = now, err == nil
			}
		}
		if finished[i] {
			runs += p.Runs
		} else {
			runs += min(p.Runs, runsIn(p.Dir))
		}
	}
	return runs
}

// runsIn counts the lines of a shard's journal, which is far quicker than reading them.
func runsIn(dir string) int {
	data, _ := os.ReadFile(filepath.Join(dir, journalFile)) // one that has not begun has none
	return bytes.Count(data, []byte("\n"))
}
