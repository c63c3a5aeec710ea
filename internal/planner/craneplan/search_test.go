package craneplan_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

func search(t testing.TB, p *craneplan.Problem, effort int) craneplan.Plan {
	t.Helper()
	plan := craneplan.Search(t.Context(), p, craneplan.Options{Effort: effort, Seed: 1})
	verify(t, p, plan)
	return plan
}

func verify(t testing.TB, p *craneplan.Problem, plan craneplan.Plan) {
	t.Helper()
	if plan.Bound > plan.Objective {
		t.Fatalf("the bound %v is above the objective %v", plan.Bound, plan.Objective)
	}
	if math.IsInf(plan.Objective, 1) {
		return
	}
	if err := craneplan.Verify(p, plan); err != nil {
		t.Fatalf("%v\n%+v\n%+v", err, p, plan)
	}
}

func TestTable32HasNoTardiness(t *testing.T) {
	if plan := search(t, table32(), 2000); plan.Objective != 0 || plan.Bound != 0 {
		t.Errorf("tardiness %v, bound %v; the thesis has 0", plan.Objective, plan.Bound)
	}
}

func TestTable33IsTidy(t *testing.T) {
	plan := search(t, table33(), 0)
	if plan.Terms.Late > 0 {
		t.Errorf("a ship is late: %v", plan.Departures)
	}
	for period, row := range plan.Ships {
		for i, ship := range row {
			if ship != craneplan.Idle {
				continue
			}
			if slices.Max(row[:i+1]) != craneplan.Idle && slices.Max(row[i:]) != craneplan.Idle {
				t.Errorf("crane %d is shut in during period %d: %v", i+1, period, plan.Ships)
			}
			for _, earlier := range plan.Ships[:period] {
				resumes := func(later []int) bool { return later[i] == earlier[i] }
				if earlier[i] != craneplan.Idle && slices.ContainsFunc(plan.Ships[period:], resumes) {
					t.Errorf("crane %d breaks off to do nothing in period %d: %v", i+1, period, plan.Ships)
				}
			}
		}
	}
}

func TestAnOpenProblemAlwaysHasAPlan(t *testing.T) {
	for seed := range uint64(100) {
		p := underWay(thesisSized(seed), seed, 1+int(seed%16))
		p.Ships[0].Arrival, p.Ships[0].Due, p.Ships[1].MinCranes, p.Ships[2].Work = -3, -1, 2, 0
		if plan := search(t, p, 300); math.IsInf(plan.Objective, 0) {
			t.Errorf("seed %d has no plan", seed)
		}
	}
}

func TestACraneThatIsDownBlocksTheRail(t *testing.T) {
	p := table32()
	p.Open, p.Cranes[1] = true, craneplan.Crane{Position: 300, Down: true}
	// Only crane 1 reaches ship 1, and needs ten periods from period 1. Six are in the horizon, and
	// the 100 left are taken to go at 75 a period.
	if got, want := search(t, p, 2000).Departures[0], 7+100.0/75; math.Abs(got-want) > 1e-9 {
		t.Errorf("ship 1 leaves at %v, want %v", got, want)
	}
}

func TestACranePrefersItsLastShip(t *testing.T) {
	for last := range 3 {
		p := &craneplan.Problem{
			QuayM: 300, GapM: 20, Periods: 4, Open: true, Placed: true, Weights: &craneplan.Weights{Early: 1, Change: 0.1},
			Cranes: []craneplan.Crane{{Position: 50, Ship: -1}, {Position: 100, Ship: -1}, {Position: 150, Ship: -1}},
			Ships:  []craneplan.Ship{{To: 200, Due: 4, Work: 50, MaxCranes: 1, Rates: alike(3)}},
		}
		p.Cranes[last].Ship = 0
		if row := search(t, p, 500).Ships[0]; row[last] != 0 {
			t.Errorf("crane %d had the ship, and the plan starts %v", last+1, row)
		}
	}
}

func TestSearchRepeatsItselfAndKeepsAGoodStart(t *testing.T) {
	p := thesisSized(1)
	plan := search(t, p, 5000)
	if !reflect.DeepEqual(plan, search(t, p, 5000)) {
		t.Error("the same seed gave another plan")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if again := craneplan.Search(ended, p, craneplan.Options{From: plan.Ships}); !reflect.DeepEqual(again.Ships, plan.Ships) {
		t.Errorf("started from %v, and gave %v", plan.Ships, again.Ships)
	}
}

// BenchmarkReplan is one decision of a policy: 16 periods, 7 cranes and 6 ships.
func BenchmarkReplan(b *testing.B) {
	var problems []*craneplan.Problem
	for seed := range uint64(20) {
		p := thesisSized(seed)
		p.Cranes, p.Ships = make([]craneplan.Crane, 7), p.Ships[:6]
		for v := range p.Ships {
			ship := &p.Ships[v]
			ship.Arrival, ship.Due, ship.Work = ship.Arrival-5, ship.Due+5, 3*ship.Work
			ship.Rates = append(ship.Rates, 25)
		}
		problems = append(problems, underWay(p, seed, 16))
	}
	for n := 0; b.Loop(); n++ {
		craneplan.Search(b.Context(), problems[n%len(problems)], craneplan.Options{Effort: 500})
	}
}
