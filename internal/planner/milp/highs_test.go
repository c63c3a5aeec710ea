package milp_test

import (
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

func solveWithHiGHS(t *testing.T, m *milp.Model, options milp.Options) milp.Result {
	t.Helper()
	result, err := milptest.NeedHiGHS(t).Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestHiGHSFindsTheOptimumFromColdAndFromAnyStart(t *testing.T) {
	need.Slow(t)
	for _, start := range [][]float64{nil, {1, 0, 0}, {0, 1, 1}} {
		got := solveWithHiGHS(t, knapsack(), milp.Options{Start: start})
		if got.Status != milp.Optimal || got.Objective != 91 || got.Bound != 91 || !slices.Equal(got.Values, []float64{0, 1, 1}) {
			t.Errorf("from %v: got %+v", start, got)
		}
	}
}

func TestHiGHSAgreesWithBruteForce(t *testing.T) {
	const items, room = 14, 200
	random := rand.New(rand.NewPCG(3, 4))
	var m milp.Model
	var sizes []milp.Term
	for range items {
		v := m.Binary("take")
		sizes = append(sizes, v.Times(10+50*random.Float64()))
		m.Minimise(v.Times(-1e6 - 1e6*random.Float64()))
	}
	m.AtMost("room", room, sizes...)
	best := 0.0
	for choice := range 1 << items {
		taken, size := make([]float64, items), 0.0
		for i := range taken {
			taken[i] = float64(choice >> i & 1)
			size += taken[i] * sizes[i].Factor
		}
		if size <= room {
			best = min(best, m.Objective(taken))
		}
	}
	if got := solveWithHiGHS(t, &m, milp.Options{}); got.Status != milp.Optimal || got.Objective != best {
		t.Errorf("got %+v, want %v", got, best)
	}
}

func TestHiGHSReadsAwkwardNamesAndRows(t *testing.T) {
	need.Slow(t)
	if got := solveWithHiGHS(t, awkward(), milp.Options{}); got.Objective != -20.25 {
		t.Errorf("got %+v", got)
	}
	if got := solveWithHiGHS(t, &milp.Model{Constant: -3}, milp.Options{}); got.Objective != -3 || got.Bound != -3 {
		t.Errorf("an empty model gave %+v", got)
	}
}

func TestHiGHSProvesInfeasibility(t *testing.T) {
	need.Slow(t)
	for _, total := range []float64{1, 5} { // only the first has a solution in fractions
		var m milp.Model
		m.Exactly("odd", total, m.Binary("a").Times(2), m.Binary("b").Times(2))
		if got := solveWithHiGHS(t, &m, milp.Options{}); got.Status != milp.Infeasible || got.Values != nil || !math.IsInf(got.Bound, 1) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestHiGHSDoesNotPassAnUnboundedModelForSolved(t *testing.T) {
	var m milp.Model
	m.Minimise(m.Integer("the_more", 0, math.Inf(1)).Times(-1))
	if got, err := milptest.NeedHiGHS(t).Solve(t.Context(), &m, milp.Options{}); err == nil {
		t.Errorf("got %+v", got)
	}
}

func TestHiGHSOutOfNodesLeavesABound(t *testing.T) {
	need.Slow(t)
	m, start := marketSplit(math.Inf(1))
	got := solveWithHiGHS(t, m, milp.Options{Start: start, Nodes: 1})
	if got.Status != milp.Feasible || got.Objective > m.Objective(start) || math.Abs(got.Bound-10) > 0.01 {
		t.Errorf("got %+v", got)
	}
	m, _ = marketSplit(0)
	if got = solveWithHiGHS(t, m, milp.Options{Nodes: 1}); got.Status != milp.Unknown || got.Values != nil || math.Abs(got.Bound-10) > 0.01 {
		t.Errorf("without slack: got %+v", got)
	}
}

// We set no time limit, but a site's own wrapper may. With no time at all, the start is all that HiGHS has.
func TestHiGHSOutOfTimeKeepsTheStartAndProvesNothing(t *testing.T) {
	need.Slow(t)
	milptest.NeedHiGHS(t)
	highs, err := exec.LookPath("highs")
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("REAL_HIGHS", highs)
	hurried := milptest.Imitate(t, "highs", `echo 'time_limit = 0' >> options.txt; exec "$REAL_HIGHS" "$@"`)
	m, start := marketSplit(math.Inf(1))
	got, err := hurried.Solve(t.Context(), m, milp.Options{Start: start})
	if err != nil || got.Status != milp.Feasible || !slices.Equal(got.Values, start) || got.Bound > 10 {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err = hurried.Solve(t.Context(), m, milp.Options{}); err != nil || got.Status != milp.Unknown || got.Values != nil || got.Bound > 10 {
		t.Errorf("from cold: got %+v, %v", got, err)
	}
}
