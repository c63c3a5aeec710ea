package craneplan_test

import (
	"context"
	"flag"
	"math"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

var (
	instances = flag.Int("instances", 5, "how many instances BenchmarkThesisSize solves")
	nodes     = flag.Int("nodes", 300, "CBC's node limit in BenchmarkThesisSize")
)

// A tally is one method's objectives and time, over the instances that every method solves.
type tally struct {
	objectives []float64
	time       time.Duration
}

// gapTo is the mean by which its objectives are above a rival's, in percent of those.
func (t *tally) gapTo(rival *tally) (percent float64) {
	for i, theirs := range rival.objectives {
		percent += 100 * (t.objectives[i] - theirs) / math.Abs(theirs) / float64(len(t.objectives))
	}
	return percent
}

// BenchmarkThesisSize repeats the experiment of section 3.6.4, with CBC from cold. It compares the
// native search with CBC, and each of them in pieces with itself on the whole.
func BenchmarkThesisSize(b *testing.B) {
	solver := milptest.Need(b)
	cbc := func(ctx context.Context, p *craneplan.Problem) craneplan.Plan {
		model := craneplan.NewModel(p)
		result, err := solver.Solve(ctx, &model.MILP, milp.Options{Nodes: *nodes})
		if err != nil || result.Values == nil && p.Open {
			b.Fatalf("CBC ended as %q: %v", result.Status, err)
		}
		if result.Values == nil {
			return craneplan.Plan{Objective: result.Objective, Bound: result.Bound}
		}
		plan := model.Plan(result.Values)
		plan.Bound = min(result.Bound, plan.Objective)
		return plan
	}
	native := func(ctx context.Context, p *craneplan.Problem) craneplan.Plan {
		return craneplan.Search(ctx, p, craneplan.Options{Seed: 1})
	}
	for b.Loop() {
		t := compare(b, native, cbc, inPieces(native), inPieces(cbc))
		b.ReportMetric(float64(len(t[0].objectives)), "instances")
		b.ReportMetric(t[0].gapTo(t[1]), "%-above-CBC")
		b.ReportMetric(t[0].time.Seconds()/t[1].time.Seconds(), "of-CBC-time")
		for i, method := range []string{"native", "CBC"} {
			b.ReportMetric(t[i+2].gapTo(t[i]), "%-lost-cutting-"+method)
			b.ReportMetric(100*(1-t[i+2].time.Seconds()/t[i].time.Seconds()), "%-saved-cutting-"+method)
		}
	}
}

type method = func(context.Context, *craneplan.Problem) craneplan.Plan

// inPieces cuts as experiment 2 of Table 3.6 does.
func inPieces(solve method) method {
	return func(ctx context.Context, p *craneplan.Problem) craneplan.Plan {
		plan, _ := craneplan.Cut(ctx, p, craneplan.Cutting{MinShips: 3, MaxShips: 5, Periods: 5, Solve: solve})
		return plan
	}
}

func compare(b *testing.B, methods ...method) (tallies []*tally) {
	for range methods {
		tallies = append(tallies, &tally{})
	}
	for seed := range uint64(*instances) {
		p := thesisSized(seed)
		var objectives, bounds []float64
		var times []time.Duration
		worst := math.Inf(-1)
		for _, solve := range methods {
			began := time.Now()
			plan := solve(b.Context(), p)
			times, objectives, bounds = append(times, time.Since(began).Round(time.Millisecond)), append(objectives, plan.Objective), append(bounds, plan.Bound)
			verify(b, p, plan)
			worst = max(worst, plan.Objective)
		}
		b.Logf("seed %d: objectives %.4f, bounds %.2f, in %v", seed, objectives, bounds, times)
		for i, t := range tallies {
			if !math.IsInf(worst, 1) {
				t.objectives, t.time = append(t.objectives, objectives[i]), t.time+times[i]
			}
		}
	}
	return tallies
}
