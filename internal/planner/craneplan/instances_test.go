package craneplan_test

import (
	"math/rand/v2"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

func thesisWeights() *craneplan.Weights {
	w := craneplan.ThesisWeights()
	return &w
}

// alike gives cranes the rate that they have in the thesis's examples.
func alike(cranes int) []float64 { return slices.Repeat([]float64{25}, cranes) }

// table32 is the thesis's Table 3.2. The gap is ours.
func table32() *craneplan.Problem {
	return &craneplan.Problem{QuayM: 400, GapM: 25, Periods: 7, Cranes: make([]craneplan.Crane, 3), Ships: []craneplan.Ship{
		{From: 25, To: 225, Arrival: 1, Due: 5, Work: 250, MaxCranes: 3, Rates: alike(3)},
		{From: 225, To: 350, Arrival: 2, Due: 4, Work: 50, MaxCranes: 2, Rates: alike(3)},
	}}
}

// table33 is the thesis's Table 3.3, with the weights of Table 3.5.
func table33() *craneplan.Problem {
	return &craneplan.Problem{
		QuayM: 400, GapM: 25, Periods: 5, Cyclic: true, Weights: thesisWeights(), Cranes: make([]craneplan.Crane, 4),
		Ships: []craneplan.Ship{
			{From: 20, To: 220, Arrival: 0, Due: 4, Work: 275, MaxCranes: 4, Rates: alike(4)},
			{From: 250, To: 370, Arrival: 1, Due: 3, Work: 50, MaxCranes: 2, Rates: alike(4)},
		},
	}
}

// small makes three ships side by side that contend for three unequal cranes.
func small(seed uint64, cyclic bool) *craneplan.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &craneplan.Problem{QuayM: 450, GapM: 30, Periods: 7, Cyclic: cyclic, Cranes: make([]craneplan.Crane, 3)}
	if cyclic {
		p.Periods = 5
	}
	for _, place := range random.Perm(3) {
		ship := craneplan.Ship{From: 150 * float64(place), Arrival: random.IntN(3), MaxCranes: 2 + random.IntN(2)}
		if cyclic {
			ship.Arrival = random.IntN(p.Periods)
		}
		ship.To, ship.Due = ship.From+95+float64(random.IntN(50)), ship.Arrival+1+random.IntN(3)
		ship.Work, ship.MinCranes = float64(30+random.IntN(70)), random.IntN(3)
		for range p.Cranes {
			ship.Rates = append(ship.Rates, float64(22+random.IntN(8)))
		}
		p.Ships = append(p.Ships, ship)
	}
	return p
}

// underWay turns a problem into one of a policy: the cranes stand somewhere, one may be down, and the
// horizon ends before the work does.
func underWay(p *craneplan.Problem, seed uint64, periods int) *craneplan.Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	p.Cyclic, p.OnTime, p.Open, p.Placed, p.Periods, p.Weights = false, false, true, true, periods, thesisWeights()
	share := p.QuayM / float64(len(p.Cranes))
	for i := range p.Cranes {
		p.Cranes[i] = craneplan.Crane{
			Position: share*float64(i) + random.Float64()*(share-p.GapM),
			Ship:     random.IntN(len(p.Ships)+1) - 1, Down: random.IntN(8) == 0,
		}
	}
	return p
}

// thesisSized makes a cycle as in section 3.6.4: 7 ships, 6 cranes with the rates of Table 3.4, 15
// periods and 1,000 m. The thesis does not print its ships. Ours are 150 to 330 m long, stay 2 to 5
// periods, and want 60 to 100% of what the cranes that are left for them can do.
func thesisSized(seed uint64) *craneplan.Problem {
	random := rand.New(rand.NewPCG(seed, 3))
	p := &craneplan.Problem{
		QuayM: 1000, GapM: 30, Periods: 15, Cyclic: true, OnTime: true, Weights: thesisWeights(), Cranes: make([]craneplan.Crane, 6),
	}
	taken := make([]int, p.Periods)
	for len(p.Ships) < 7 {
		length := 150 + random.IntN(181)
		ship := craneplan.Ship{From: float64(random.IntN(1001 - length)), Arrival: random.IntN(p.Periods), MaxCranes: length / 70}
		ship.To, ship.Due = ship.From+float64(length), ship.Arrival+2+random.IntN(4)
		if slices.ContainsFunc(p.Ships, func(other craneplan.Ship) bool { return collide(ship, other, p.Periods) }) {
			continue
		}
		for _, rate := range []float64{26, 25, 25, 27, 26, 27} {
			ship.Rates = append(ship.Rates, rate*(0.8+0.2*float64(length)/330))
		}
		for time := ship.Arrival; time < ship.Due; time++ {
			cranes := min(ship.MaxCranes, len(p.Cranes)-taken[time%p.Periods])
			taken[time%p.Periods] += cranes
			ship.Work += float64(cranes) * ship.Rates[1]
		}
		if ship.Work *= 0.6 + 0.4*random.Float64(); ship.Work > 0 {
			p.Ships = append(p.Ships, ship)
		}
	}
	return p
}

func collide(a, b craneplan.Ship, cycle int) bool {
	return a.From < b.To && b.From < a.To && slices.ContainsFunc([]int{-cycle, 0, cycle}, func(shift int) bool {
		return a.Arrival < b.Due+shift && b.Arrival+shift < a.Due
	})
}
