package holdplan

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// largestFirst is the paper's second schedule, without cranes.
func largestFirst(p *Problem) Plan {
	plan := Plan{{0, 8, 12, nil}, {4, 2, 4, nil}, {4, 4, 10, nil}, {0, 1, 4, nil}, {0, 4, 8, nil}}
	for i, starts := range [][]int{{8, 8}, {2, 2, 2}, {8, 4, 8}, {1, 1, 0, 1}, {4, 4, 6, 4}} {
		plan[i].Jobs = make([]Job, len(starts))
		for k, start := range starts {
			if hold := p.Ships[i].Holds[k]; hold != nil {
				plan[i].Jobs[k] = Job{NoCrane, start, start + hold[0]}
			}
		}
	}
	return plan
}

func TestEachViolationIsNamed(t *testing.T) {
	for want, spoil := range map[string]func(*Problem, Plan){
		`ship "2" berths at 0001-01-01 02:00, before it arrives`: func(p *Problem, _ Plan) { p.Ships[1].Arrival = 2.5 },
		`ship "1" departs at 0001-01-01 08:00, too soon`:         func(_ *Problem, plan Plan) { plan[0].Departs = 8 },
		`ship "2" lies from 5 to 8 m`:                            func(_ *Problem, plan Plan) { plan[1].PositionM = 5 },
		`ship "1" lies at 0.5 m, where no section`:               func(_ *Problem, plan Plan) { plan[0].PositionM = 0.5 },
		`ship "1" is alongside, and is moved`:                    func(p *Problem, _ Plan) { p.Ships[0].Alongside = true },
		`ship "1" and ship "5" share 2 m of quay`:                func(_ *Problem, plan Plan) { plan[0].Berths = 7 },
		`ship "2" and ship "4" are 0 m apart`:                    func(p *Problem, _ Plan) { p.ShipGapM = 1 },
		`hold 1 of ship "1" starts at 0001-01-01 08:00, before`:  func(p *Problem, _ Plan) { p.Ships[0].Mooring = 1 },
		`hold 2 of ship "1" ends at 0001-01-01 12:00, too late`:  func(p *Problem, _ Plan) { p.Ships[0].Unmooring = 1 },
		`hold 1 of ship "1" gets 2 periods, and crane 1 needs 3`: func(_ *Problem, plan Plan) { plan[0].Jobs[0].End-- },
		`crane 2 cannot reach hold 1 of ship "1"`:                func(_ *Problem, plan Plan) { plan[0].Jobs[0].Crane = 1 },
		`ship "2" has 3 cranes`:                                  func(p *Problem, _ Plan) { p.Ships[1].MaxCranes = 2 },
		`crane 1 works both hold 1 of ship "1" and hold 2`:       func(_ *Problem, plan Plan) { plan[0].Jobs[1].Crane = 0 },
		`crane 2 at hold 2 of ship "2" has passed crane 3`:       func(_ *Problem, plan Plan) { plan[1].Jobs[0].Crane, plan[1].Jobs[1].Crane = 2, 1 },
		`are 1 m apart at 0001-01-01 02:00, and need 2 m`:        func(_ *Problem, plan Plan) { plan[1].Jobs[1].Crane = 3 },
	} {
		p := fiveVessels(true)
		plan := largestFirst(p)
		if stuck, err := p.AssignCranes(t.Context(), plan); stuck != "" || err != nil || scoreOf(t, p, plan) != 33.2 {
			t.Fatalf("the paper's schedule scores %v: %s %v", p.Score(plan), stuck, err)
		}
		spoil(p, plan)
		if got := p.Violations(plan); !slices.ContainsFunc(got, func(text string) bool { return strings.Contains(text, want) }) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}

// cheapestByTrial tries every crane on each of some jobs.
func cheapestByTrial(p *Problem, plan Plan, slots []slot) float64 {
	if len(slots) == 0 {
		if p.Violations(plan) != nil {
			return math.Inf(1)
		}
		return p.Score(plan).Total()
	}
	least, job := math.Inf(1), &plan[slots[0].ship].Jobs[slots[0].hold]
	for q, periods := range p.Ships[slots[0].ship].Holds[slots[0].hold] {
		job.Crane, job.End = q, job.Start+periods
		least = min(least, cheapestByTrial(p, plan, slots[1:]))
	}
	return least
}

func TestAssignedCranesAreTheCheapest(t *testing.T) {
	for seed := range uint64(60) {
		p := randomProblem(seed, 3, 3, 2)
		plan := Rules[0].Plan(p)
		slots := p.slotsByStart(plan)
		want := cheapestByTrial(p, plan.clone(), slots)
		for _, s := range slots {
			plan[s.ship].Jobs[s.hold].Crane = NoCrane
		}
		if stuck, err := p.AssignCranes(t.Context(), plan); stuck != "" || err != nil || scoreOf(t, p, plan) != want {
			t.Errorf("seed %d: got %v, want %v: %s %v", seed, p.Score(plan).Total(), want, stuck, err)
		}
	}
}
