package maxplus_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/planner/maxplus"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// paperCase is case n of Table I, with some settings changed.
func paperCase(t testing.TB, n int, sets ...string) *maxplus.Problem {
	t.Helper()
	document, err := catalog.BuiltIn.OpenExample("transport-1")
	if err == nil {
		err = document.Apply(scenario.Overrides{Sets: append(sets, fmt.Sprint("crane.count=", n))})
	}
	if err != nil {
		t.Fatal(err)
	}
	return problemOf(t, document)
}

func problemOf(t testing.TB, document *scenario.Document) *maxplus.Problem {
	t.Helper()
	s, err := document.Load()
	if err != nil {
		t.Fatal(err)
	}
	view, err := transportlevel.Survey(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return maxplus.NewProblem(view, math.MaxInt)
}

func costOf(t testing.TB, p *maxplus.Problem, s maxplus.Schedule) float64 {
	t.Helper()
	ready, err := p.ReadyTimes(s)
	if err != nil {
		t.Fatal(err)
	}
	return p.Cost(ready)
}

func formulate(t testing.TB, p *maxplus.Problem) *maxplus.MILP {
	t.Helper()
	model, err := maxplus.Formulate(p)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// oneOfEach has a vehicle that starts at the quay crane, 60 s from the stack crane.
func oneOfEach(t *testing.T, jobs string) *maxplus.Problem {
	t.Helper()
	return problemOf(t, twintest.OpenWith(t, `
		start = 2025-03-01
		crane = {use = "cycles", count = 1, finish = "15s", jobs_file = "jobs.csv"}
		truck = {stack_cranes = 1, apron_m = 180, vehicles = 1}`, map[string]string{"jobs.csv": "crane,stack,kind\n" + jobs}))
}

func TestCriticalPathsWorkedByHand(t *testing.T) {
	for _, c := range []struct {
		jobs       string
		seconds    [3]time.Duration
		bottleneck string
	}{
		{"1,1,discharge\n", [3]time.Duration{75 + 30 + 15, 0, 0}, "quay cranes"},
		{"1,1,discharge\n1,1,discharge\n", [3]time.Duration{75 + 30, 2*(60+30) + 15, 0}, "vehicles"},
		{"1,1,load\n", [3]time.Duration{0, 60 + 30 + 15, 100 + 30}, "stack cranes"},
	} {
		p := oneOfEach(t, c.jobs)
		s, total := p.Complete(maxplus.Schedule{}), 0.0
		for i := range c.seconds {
			c.seconds[i] *= time.Second
			total += c.seconds[i].Seconds()
		}
		if path := p.CriticalPath(s); path.Time != c.seconds || path.Bottleneck().String() != c.bottleneck || costOf(t, p, s) != total {
			t.Errorf("%q: got %v, %v and a cost of %v", c.jobs, path.Time, path.Bottleneck(), costOf(t, p, s))
		}
	}
}

func TestInvalidSchedulesAreRefused(t *testing.T) {
	p := oneOfEach(t, "1,1,discharge\n1,1,discharge\n")
	for want, order := range map[string][]maxplus.Cycle{
		"full vehicle": {0, 2, 1, 3}, "quay crane's order": {2, 3, 0, 1}, "before it is picked up": {1, 0, 2, 3}, "twice": {0, 1, 1, 2}, "2 of the 4": {0, 1},
	} {
		if _, err := p.ReadyTimes(maxplus.Schedule{Order: order, Vehicle: []int{0, 0}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", order, err, want)
		}
	}
}

// The second pickup starts at 255 s, after a drive of 60 s.
func TestStopsAreReleasedJustInTime(t *testing.T) {
	p := oneOfEach(t, "1,1,discharge\n1,1,discharge\n")
	now, later, wait := p.Release(p.Complete(maxplus.Schedule{}), 70*time.Second)
	if !slices.Equal(now, []maxplus.Cycle{0, 1}) || !slices.Equal(later, []maxplus.Cycle{2, 3}) || wait != (255-60-70)*time.Second {
		t.Errorf("got %v now, and %v in %v", now, later, wait)
	}
}

func TestEveryCaseIsPlannedNoWorseThanByGreedy(t *testing.T) {
	for n := 1; n <= 20; n++ {
		for capacity := 1; capacity <= 2; capacity++ {
			p := paperCase(t, n, fmt.Sprint("truck.capacity=", capacity), fmt.Sprint("seed=", n))
			greedy := costOf(t, p, p.Complete(maxplus.Schedule{}))
			s, bound := maxplus.Plan(t.Context(), p, 1, 200_000)
			cost, open := costOf(t, p, s), costOf(t, p, maxplus.Search{Effort: 20_000, Open: true}.Run(t.Context(), p))
			if len(s.Order) != 8*n || bound > cost || cost > greedy || open > greedy || n >= 7 && cost == greedy {
				t.Errorf("case %d, capacity %d: bound %v, cost %v, open %v, greedy %v", n, capacity, bound, cost, open, greedy)
			}
			if times := p.CriticalPath(s).Time; math.Abs((times[0]+times[1]+times[2]).Seconds()-cost) > 1e-6 {
				t.Errorf("case %d: the critical path takes %v, and the cost is %v", n, times, cost)
			}
		}
	}
}

func TestSchedulesAreSolutionsOfTheMILP(t *testing.T) {
	for seed := range 12 {
		p := paperCase(t, 1+seed%4, fmt.Sprint("truck.capacity=", 1+seed%3), fmt.Sprint("seed=", seed), "crane.finish=20s")
		s, model := maxplus.Search{Effort: 50_000}.Run(t.Context(), p), formulate(t, p)
		values, want := model.Values(s), costOf(t, p, s)
		_, back, err := model.Schedule(values)
		if broken := model.Check(values); broken != nil || err != nil || back != want || math.Abs(model.Objective(values)-want) > 1e-6 {
			t.Errorf("seed %d: %v, %v; the cost %v came back as %v", seed, broken, err, want, back)
		}
	}
}

func TestSearchAndProofEachReachTheMILPsOptimum(t *testing.T) {
	milptest.Need(t)
	cases := []*maxplus.Problem{paperCase(t, 1), paperCase(t, 2)}
	for seed := range 4 {
		cases = append(cases,
			paperCase(t, 1, fmt.Sprint("seed=", seed), "crane.finish=20s", "truck.finish=10s"),
			paperCase(t, 1, fmt.Sprint("seed=", seed), "truck.capacity=2", "truck.vehicles=1", "crane.jobs_per_crane=3"))
	}
	for i, p := range need.Sample(1, cases) {
		result := milptest.Solve(t, &formulate(t, p).Model)
		searched := costOf(t, p, maxplus.Search{Effort: 2_000_000}.Run(t.Context(), p))
		_, proven := maxplus.Prove(t.Context(), p, p.Complete(maxplus.Schedule{}), 100_000_000)
		if result.Status != milp.Optimal || math.Abs(searched-result.Objective) > 0.01 || math.Abs(proven-result.Objective) > 0.01 {
			t.Errorf("case %d: the search has %v, the proof %v, and CBC %v (%s)", i, searched, proven, result.Objective, result.Status)
		}
	}
}

// BenchmarkCase5AgainstCBC sets the whole native plan against CBC from cold, with the 20,000 nodes
// that a plan gives a solver by default.
func BenchmarkCase5AgainstCBC(b *testing.B) {
	solver, p := milptest.Need(b), paperCase(b, 5)
	model, began := formulate(b, p), time.Now()
	result, err := solver.Solve(b.Context(), &model.Model, milp.Options{Nodes: 20_000})
	if err != nil {
		b.Fatal(err)
	}
	theirs := time.Since(began)
	var s maxplus.Schedule
	for b.Loop() {
		s, _ = maxplus.Plan(b.Context(), p, 1, maxplus.DefaultEffort*len(p.Jobs))
	}
	share := b.Elapsed().Seconds() / float64(b.N) / theirs.Seconds()
	b.ReportMetric(costOf(b, p, s), "native-cost")
	b.ReportMetric(result.Objective, "cbc-cost")
	b.ReportMetric(theirs.Seconds(), "cbc-s")
	b.ReportMetric(share, "share-of-cbc-time")
	if cost := costOf(b, p, s); cost > result.Objective+0.01 || share > 0.1 {
		b.Errorf("the native plan costs %v, and took %.2f of the %v in which CBC reached %v", cost, share, theirs, result.Objective)
	}
}
