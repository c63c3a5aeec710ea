package craneplan_test

import (
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

func TestVerifyFindsEachFault(t *testing.T) {
	type problem = craneplan.Problem
	type plan = craneplan.Plan
	for want, spoil := range map[string]func(*problem, *plan){
		"off the rail":      func(_ *problem, p *plan) { p.Positions[0][0] = -1 },
		"not a gap beyond":  func(_ *problem, p *plan) { p.Positions[0][1] = p.Positions[0][0] + 24 },
		"not alongside":     func(p *problem, _ *plan) { p.Ships[1].From = 390 },
		"while it is down":  func(p *problem, _ *plan) { p.Cranes[0].Down = true },
		"before it arrives": func(p *problem, _ *plan) { p.Ships[0].Arrival = 2 },
		"after it is due":   func(p *problem, _ *plan) { p.OnTime, p.Ships[0].Due = true, 4 },
		"it has 3 cranes":   func(p *problem, _ *plan) { p.Ships[0].MaxCranes = 2 },
		"cranes in period":  func(p *problem, _ *plan) { p.Ships[1].MinCranes = 3 },
		"work is left":      func(p *problem, _ *plan) { p.Ships[1].Work = 51 },
		"it leaves at":      func(_ *problem, p *plan) { p.Departures[0]-- },
		"the objective is":  func(p *problem, _ *plan) { p.Ships[0].Due = 4 },
	} {
		p := table32()
		found := search(t, p, 2000)
		spoil(p, &found)
		if err := craneplan.Verify(p, found); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestVerifyContinuousFindsEachFault(t *testing.T) {
	type problem = craneplan.Problem
	type plan = craneplan.ContinuousPlan
	for want, spoil := range map[string]func(*problem, *plan){
		"too near an end":  func(p *problem, plan *plan) { p.Ships[1].From = plan.Positions[2][2] - 1 },
		"overlap":          func(p *problem, _ *plan) { p.Ships[1].From = 200 },
		"is not there":     func(p *problem, _ *plan) { p.Ships[0].Arrival = 2 },
		"it has 2 cranes":  func(p *problem, _ *plan) { p.Ships[0].MaxCranes = 1 },
		"outside its gang": func(_ *problem, p *plan) { p.Ships[0][0] = 0 },
		"and it needs":     func(_ *problem, p *plan) { p.Ships[2][0] = craneplan.Idle },
		"the objective is": func(_ *problem, p *plan) { p.Objective = 0 },
	} {
		p := table32()
		found := searchContinuous(t, p)
		spoil(p, &found)
		if err := craneplan.VerifyContinuous(p, found); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
