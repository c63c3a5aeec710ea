package craneplan_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

// natively cuts as experiment 2 of Table 3.6 does.
func natively(effort int) craneplan.Cutting {
	return craneplan.Cutting{MinShips: 3, MaxShips: 5, Periods: 5, Solve: func(ctx context.Context, piece *craneplan.Problem) craneplan.Plan {
		return craneplan.Search(ctx, piece, craneplan.Options{Effort: effort})
	}}
}

func TestCutFallsBetweenShips(t *testing.T) {
	// Table 3.2 three times over, in a cycle whose end falls within a stay.
	p := table32()
	pair := p.Ships
	p.Cyclic, p.Periods, p.Ships = true, 12, nil
	for _, later := range []int{1, 5, 9} {
		for _, ship := range pair {
			ship.Arrival, ship.Due = ship.Arrival+later, ship.Due+later
			p.Ships = append(p.Ships, ship)
		}
	}
	cutting := natively(5000)
	cutting.MinShips, cutting.MaxShips = 2, 3
	plan, starts := craneplan.Cut(t.Context(), p, cutting)
	verify(t, p, plan)
	if plan.Objective != 0 || !slices.Equal(starts, []int{2, 6, 10}) {
		t.Errorf("tardiness %v with pieces from %v; want 0 from 2, 6 and 10", plan.Objective, starts)
	}
}

func TestCutCarriesWorkRoundTheCycle(t *testing.T) {
	// Each ship's window overlaps the next one's, so every cut divides a ship.
	p := &craneplan.Problem{QuayM: 400, GapM: 25, Periods: 12, Cyclic: true, Cranes: make([]craneplan.Crane, 2)}
	for n := range 6 {
		from := 200 * float64(n%2)
		p.Ships = append(p.Ships, craneplan.Ship{From: from, To: from + 150, Arrival: 2 * n, Due: 2*n + 4, Work: 100, MaxCranes: 1, Rates: alike(2)})
	}
	plan, starts := craneplan.Cut(t.Context(), p, natively(5000))
	verify(t, p, plan)
	if plan.Objective != 0 || len(starts) < 2 {
		t.Errorf("tardiness %v with pieces from %v; one crane for each side is on time", plan.Objective, starts)
	}
}

func TestCutKeepsEveryRule(t *testing.T) {
	for seed := range uint64(12) {
		p := thesisSized(seed)
		if p.OnTime = seed%3 == 0; seed%2 == 1 {
			p.Cyclic, p.Periods = false, 30
		}
		plan, _ := craneplan.Cut(t.Context(), p, natively(1000))
		if verify(t, p, plan); math.IsInf(plan.Objective, 1) {
			t.Errorf("seed %d has no plan", seed)
		}
	}
}
