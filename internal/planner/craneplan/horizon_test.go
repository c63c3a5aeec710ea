package craneplan_test

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

func TestHorizonLosesNoPlan(t *testing.T) {
	for seed := range uint64(12) {
		p := small(seed, false)
		if seed%2 == 1 {
			p.Weights = &craneplan.Weights{Early: 0.2, Peak: 2, Change: 0.1}
		}
		p.Periods = int(craneplan.Longest(p))
		ample := search(t, p, 10_000)
		p.Periods = craneplan.Horizon(t.Context(), p)
		if got := search(t, p, 10_000); !same(got.Objective, ample.Objective) {
			t.Errorf("seed %d: %v in %d periods, and %v in %d", seed, got.Objective, p.Periods, ample.Objective, len(ample.Ships))
		}
	}
}
