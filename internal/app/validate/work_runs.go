package validate

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// usualRuns makes about a million moves in all. A short history needs many runs, since one long stop can change its rate.
func usualRuns(moves int) int { return min(max(1_000_000/max(moves, 1), 20), 200) }

// replicate gives the times at the quay in each run of a move history. The first run has been made, and
// the others take the seeds that follow its own.
func replicate(ctx context.Context, s *scenario.Scenario, first []results.Move, o run.Options) (runs []timeline, err error) {
	runs = make([]timeline, cmp.Or(s.Validate.Replications, usualRuns(len(s.Validate.Moves.Rows))))
	if runs[0], err = timelineOf(first, len(s.Validate.Moves.Rows)); err != nil {
		return nil, err
	}
	meter := progress.New(o.Log, "replications")
	defer meter.Close()
	transport := twin.InProcess // as in a study: it gives the same trace, sooner
	if o.Transport == twin.Isolated {
		transport = twin.Isolated
	}
	var done atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 1; i < len(runs) && ctx.Err() == nil; i++ {
		group.Go(func() (err error) {
			again := *s
			again.Seed += i
			if runs[i], err = simulateWork(ctx, &again, transport); err != nil {
				return fmt.Errorf("the replication with seed %d: %w", again.Seed, err)
			}
			meter.Set(1+int(done.Add(1)), len(runs))
			return nil
		})
	}
	group.Go(func() error { return context.Cause(ctx) }) // an interruption between runs must not pass for their end
	return runs, group.Wait()
}

func simulateWork(ctx context.Context, s *scenario.Scenario, transport twin.Transport) (timeline, error) {
	var moves []results.Move
	outcome, err := twin.Simulate(ctx, s, transport, twin.Watchers{Moves: func(move *results.Move) error {
		moves = append(moves, *move)
		return nil
	}})
	if err != nil {
		return nil, err
	}
	if len(outcome.Fallbacks) > 0 {
		return nil, fmt.Errorf("the scores would be those of a fallback: %s", outcome.Fallbacks[0])
	}
	return timelineOf(moves, len(s.Validate.Moves.Rows))
}

// timelineOf refuses a run that has not made each of the history's moves.
func timelineOf(moves []results.Move, recorded int) (timeline, error) {
	t, made := make(timeline, recorded), map[int]bool{}
	for _, move := range moves {
		if move.Number >= 1 && move.Number <= recorded {
			t[move.Number-1], made[move.Number] = unixSeconds(move.AtQuay), true
		}
	}
	if len(made) < recorded {
		return nil, fmt.Errorf("the twin made %d of the history's %d moves, so its ships cannot be scored; "+
			"a crane model must give each job the number of its row in jobs_file", len(made), recorded)
	}
	return t, nil
}
