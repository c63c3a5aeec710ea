package study

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Jobs counts the study's jobs. They are numbered from 0, in the order of the rows of results.csv.
func (s *Study) Jobs() int { return len(s.variants) * s.Base.Study.Replications }

// seedOf gives the seed of a replication. The first has the scenario's own, and so is what run
// gives. The others are drawn from it, since counting up would make the studies of seeds 1 and 2
// nearly the same. They have no more digits than a spreadsheet keeps.
func seedOf(base int64, replication int) int64 {
	if replication == 1 {
		return base
	}
	return core.Stream(uint64(base), "replication", strconv.Itoa(replication)).Int64N(1e15)
}

// RunJob runs one job. A failure is in its row.
func (s *Study) RunJob(ctx context.Context, job int) results.Row {
	replications := s.Base.Study.Replications
	v := s.variants[job/replications]
	row := results.Row{Variant: v.Variant, Replication: job%replications + 1}
	row.Seed = seedOf(int64(s.Base.Seed), row.Replication)
	outcome, log, err := v.simulate(ctx, row.Seed, cmp.Or(s.Transport, twin.InProcess))
	if err != nil {
		row.Status, row.Error = results.Failed, err.Error()
		return row
	}
	row.Status, row.KPIs, row.DecisionMS = results.Complete, outcome.KPIs, float64(outcome.PerDecision)/float64(time.Millisecond)
	row.Lateness = lateness(log, outcome.Calls)
	row.Warnings = outcome.Warnings
	return row
}

func (v variant) simulate(ctx context.Context, seed int64, transport twin.Transport) (_ *twin.Outcome, _ []calllog.Call, err error) {
	defer core.Recover(&err)
	document := v.scenario.Document.Clone()
	if err := document.Set("--seed", "seed", seed); err != nil {
		return nil, nil, err
	}
	s, err := v.scenario.Variant(document)
	if err != nil {
		return nil, nil, err
	}
	t, err := twin.Start(ctx, s, transport)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, t.Close()) }()
	outcome, err := t.Run(ctx, twin.Watchers{TimePolicies: true})
	if len(outcome.Fallbacks) > 0 { // the figures would pass for those of the policy that was replaced
		return nil, nil, errors.Join(errors.New(strings.Join(outcome.Fallbacks, "\n")), err)
	}
	return outcome, s.Log.Calls, err
}

// RunJobs shares jobs among workers, and hands each row to done, one at a time. It stops at done's
// first error. A job that is cut short gives no row.
func (s *Study) RunJobs(ctx context.Context, jobs []int, workers int, done func(job int, row results.Row) error) error {
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var taken atomic.Int64
	var turn sync.Mutex
	var all sync.WaitGroup
	for range min(workers, len(jobs)) {
		all.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(jobs) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				row := s.RunJob(ctx, jobs[i])
				turn.Lock()
				if ctx.Err() == nil {
					if err := done(jobs[i], row); err != nil {
						stop(err)
					}
				}
				turn.Unlock()
			}
		})
	}
	all.Wait()
	return context.Cause(ctx)
}
