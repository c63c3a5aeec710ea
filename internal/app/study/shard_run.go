package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// signalLag is how much later than its plugins a process may learn that it is being ended.
const signalLag = 300 * time.Millisecond

// RunShard runs what is left of a shard. If it comes to its end there is a part, even with an
// error. A finished shard is left as it is, since a scheduler may start it again.
func (s *Study) RunShard(ctx context.Context, shard Shard, o Options) (*Part, error) {
	dir, err := chooseDir(o, func(dir string) (*results.Comparison, error) {
		earlier, err := s.inspectShard(dir, shard)
		if earlier == nil {
			return nil, err
		}
		return earlier.Outline, nil
	})
	if err != nil {
		return nil, err
	}
	dir = cmp.Or(dir, filepath.Join(results.DefaultDir, fmt.Sprintf("%s-shard-%d-of-%d", results.NewRun(s.Base.Name), shard.Index, shard.Of)))
	held, err := lock(dir)
	if err != nil {
		return nil, err
	}
	defer held.Close()
	p, err := s.beginShard(dir, shard)
	if err != nil {
		return nil, err
	}
	rows, err := p.rows()
	if p.finished() && err == nil {
		fmt.Fprintf(o.Log, "shard %s had finished already\n", shard)
	} else if rows, err = s.fillShard(ctx, p, o); err != nil {
		return nil, err
	}
	return p, failures(failedOf(rows), p.Runs, journalFile)
}

// inspectShard gives this very shard if dir has it, and nil if dir is new or empty.
func (s *Study) inspectShard(dir string, shard Shard) (*Part, error) {
	if unused(dir) {
		return nil, nil
	}
	switch earlier, err := readPart(dir); {
	case err != nil:
		return nil, taken(dir, "is not a new or empty folder")
	case earlier.Outline.Study != s.hash:
		return nil, taken(dir, "has a shard of another scenario, other flags or another release")
	case earlier.Shard != shard:
		return nil, taken(dir, "has shard "+earlier.String())
	default:
		return earlier, nil
	}
}

// beginShard marks a folder as the shard's, unless it is already.
func (s *Study) beginShard(dir string, shard Shard) (*Part, error) {
	if earlier, err := s.inspectShard(dir, shard); earlier != nil || err != nil {
		return earlier, err
	}
	outline := named(*s.outline(), results.NewRun(s.Base.Name), nil)
	p := &Part{Dir: dir, Format: results.Format, Shard: shard, Status: results.Incomplete, Runs: len(shard.jobs(outline)), Outline: outline}
	return p, p.save()
}

// fillShard runs the shard's jobs, and then writes that it is finished.
//
// A scheduler ends a task by signalling all its processes, so a replication can fail only because
// its plugin was the first to go. Such a row must not stand: failures are final only once the shard
// has outlived them and finished, and until then they are run again.
func (s *Study) fillShard(ctx context.Context, p *Part, o Options) ([]entry, error) {
	if err := keepInputs(results.Folder{Dir: p.Dir}, s.saveInputs); err != nil {
		return nil, err
	}
	j, err := openJournal(p.path(journalFile), s.Jobs())
	if err != nil {
		return nil, err
	}
	complete := func(job int) bool { return j.rows[job].Status == results.Complete }
	left := slices.DeleteFunc(p.jobs(p.Outline), complete)
	if err := s.fill(ctx, j, left, p.Runs, o); err != nil {
		return nil, err
	}
	if p.Status = results.Complete; len(slices.DeleteFunc(left, complete)) > 0 {
		p.Status = results.Failed
		select {
		case <-ctx.Done():
			return nil, fmt.Errorf("%w; %s", context.Cause(ctx), carryOn(p.Dir))
		case <-time.After(signalLag):
		}
	}
	rows, err := p.rows()
	return rows, errors.Join(err, p.save())
}

func failedOf(rows []entry) (failed []results.Row) {
	for _, e := range rows {
		if e.Status != results.Complete {
			failed = append(failed, e.Row)
		}
	}
	return failed
}
