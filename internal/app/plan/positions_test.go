package plan

import (
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// planVesselSet plans generated ships that all prefer the middle of the quay.
func planVesselSet(t *testing.T, ships string, options Options) *results.Plan {
	t.Helper()
	document, err := catalog.BuiltIn.Parse("set.toml", []byte(`
berth = { use = "continuous", length_m = 1500 }
crane = { count = 8, rate_per_hour = 25 }
plan.use = "positions"
[calls.generate]
count = `+ships+`
gap_h = "uniform(4, 8)"
load = 500
length_m = "histogram([150, 250, 350], [2, 1])"
due_h = "histogram([10, 16, 22], [2, 1])"
columns.preferred_m = "uniform(500, 700)"
`), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := Open(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	options.Out = t.TempDir()
	result, err := Run(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	return result.Solution.Head()
}

func TestCBCFinishesWhatAStarvedPositionSearchBegan(t *testing.T) {
	milptest.Need(t)
	want := planVesselSet(t, "6", Options{})
	if want.Status != results.PlanOptimal || !strings.Contains(want.Note, "generated") {
		t.Fatalf("got %+v", want)
	}
	for _, effort := range []int{1, 30, 0} {
		got := planVesselSet(t, "6", Options{Effort: effort, Solver: "cbc"})
		if got.Status != results.PlanOptimal || got.Objective != want.Objective || got.Solver.Outcome != "optimal" || (effort == 1 && !got.Solver.Improved) {
			t.Errorf("with effort %d: got %+v and %+v, want %v", effort, got, got.Solver, want.Objective)
		}
	}
}

func TestCBCOutOfNodesLeavesPositionsNoWorse(t *testing.T) {
	milptest.Need(t)
	got := planVesselSet(t, "20", Options{Effort: 1000, Solver: "cbc", Nodes: 1})
	if got.Status != results.PlanFeasible || got.Solver.Outcome != "node-limit" || got.Objective > got.Solver.Native {
		t.Errorf("got %+v and %+v", got, got.Solver)
	}
}
