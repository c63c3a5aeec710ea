package plan

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

func TestHiGHSFinishesWhatAStarvedPositionSearchBegan(t *testing.T) {
	need.Slow(t)
	milptest.NeedHiGHS(t)
	want := planVesselSet(t, "6", Options{})
	got := planVesselSet(t, "6", Options{Effort: 1, Solver: "highs"})
	if want.Status != results.PlanOptimal || got.Status != results.PlanOptimal || got.Objective != want.Objective ||
		got.Solver.Outcome != "optimal" || !got.Solver.Improved {
		t.Errorf("got %+v and %+v, want %+v", got, got.Solver, want)
	}
}
