package berthplan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// smallProblem has like berths. Its odd seeds have interference and crane limits.
func smallProblem(seed uint64, ships int) *Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &Problem{Berths: make([]Berth, 2+random.IntN(2)), Cranes: 4 + random.IntN(2), CraneHour: 1250}
	for range ships {
		ship := Ship{Load: float64(50 + random.IntN(500)), Min: 1, Max: p.Cranes, HourCost: 7500, Due: never, BerthBy: never}
		ship.Arrival = max(0, 10*random.Float64()-6)
		power := 1.0
		if seed%2 == 1 {
			power, ship.Max = 0.7, 2+random.IntN(3)
		}
		var terms Terms
		for n := 1; n <= ship.Max; n++ {
			terms.PerHour = append(terms.PerHour, 20*math.Pow(float64(n), power))
		}
		ship.At = slices.Repeat([]Terms{terms}, len(p.Berths))
		p.Ships = append(p.Ships, ship)
	}
	return p
}

// bruteForce tries every order and every split. It shares nothing with the predictor: left is each
// ship's load, and a ship is in queue, or holds a berth in atBerth, or is gone.
func bruteForce(p *Problem, now float64, queue, atBerth []int, left []float64) float64 {
	best := math.Inf(1)
	if len(queue) > 0 && len(atBerth) < len(p.Berths) {
		for i, ship := range queue {
			best = min(best, bruteForce(p, now, slices.Delete(slices.Clone(queue), i, i+1), append(slices.Clone(atBerth), ship), left))
		}
		return best
	}
	if len(atBerth) == 0 {
		return 0
	}
	for _, split := range splits(p, now, atBerth) {
		next := math.Inf(1)
		for i, ship := range atBerth {
			if split[i] == 0 {
				next = min(next, p.Ships[ship].Arrival)
			} else {
				next = min(next, now+left[ship]/p.Ships[ship].At[0].PerHour[split[i]-1])
			}
		}
		cost, after := 0.0, slices.Clone(left)
		var staying []int
		for i, ship := range atBerth {
			if split[i] > 0 {
				after[ship] -= (next - now) * p.Ships[ship].At[0].PerHour[split[i]-1]
				cost += (next - now) * float64(split[i]) * p.CraneHour
			}
			if after[ship] > 1e-6 {
				staying = append(staying, ship)
			} else {
				cost += (next - p.Ships[ship].Arrival) * p.Ships[ship].HourCost
			}
		}
		best = min(best, cost+bruteForce(p, next, queue, staying, after))
	}
	return best
}

// splits lists the ways to use as many cranes as fit on the ships that are here.
func splits(p *Problem, now float64, atBerth []int) [][]int {
	all, room := [][]int{nil}, 0
	for _, ship := range atBerth {
		least, most := 1, p.Ships[ship].Max
		if p.Ships[ship].Arrival > now {
			least, most = 0, 0
		}
		var longer [][]int
		for _, split := range all {
			for n := least; n <= most; n++ {
				longer = append(longer, append(slices.Clone(split), n))
			}
		}
		all, room = longer, room+most
	}
	return slices.DeleteFunc(all, func(split []int) bool {
		sum := 0
		for _, n := range split {
			sum += n
		}
		return sum != min(room, p.Cranes)
	})
}

func leastCost(p *Problem) float64 {
	var queue []int
	var left []float64
	for i, ship := range p.Ships {
		queue, left = append(queue, i), append(left, ship.Load)
	}
	return bruteForce(p, 0, queue, nil, left)
}

func TestMPAEqualsBruteForce(t *testing.T) {
	for seed := range uint64(90) {
		p := smallProblem(seed, 2+int(seed%3))
		plan, want := MPA(p, 1e7), leastCost(p)
		if plan.CutShort || math.Abs(plan.Cost-want) > 1e-7*want {
			t.Errorf("seed %d: MPA costs %v (cut short: %v), and brute force %v", seed, plan.Cost, plan.CutShort, want)
		}
	}
}

func TestMPASaysWhenItsBudgetRunsOut(t *testing.T) {
	if plan := MPA(smallProblem(1, 8), 10); !plan.CutShort || math.IsInf(plan.Visits[7].Departed, 0) {
		t.Errorf("got %+v, want a whole plan that is marked as cut short", plan)
	}
}

func TestTheRivalsComeCloseToTheOptimum(t *testing.T) {
	var optimum, genetic, swarm float64
	for seed := range uint64(30) {
		p, random := smallProblem(seed, 4), rand.New(rand.NewPCG(seed, 2))
		optimum += leastCost(p)
		genetic += Genetic{Budget: 600, Population: 20, Mutations: 2}.Plan(p, random).Cost
		swarm += Swarm{Budget: 600, Particles: 10, Inertia: 0.73, Local: 20}.Plan(p, random).Cost
	}
	t.Logf("GA is %.3f%% above the optimum, and HPSO %.3f%%", 100*(genetic/optimum-1), 100*(swarm/optimum-1))
	if min(genetic, swarm) < optimum*(1-1e-9) || max(genetic, swarm) > 1.005*optimum {
		t.Error("want both from 0 to 0.5%")
	}
}
