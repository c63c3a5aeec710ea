package holdplan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// An annealer improves a plan by small changes to the order of the ships and to their choices.
type annealer struct {
	*planBuilder
	random *rand.Rand
	// choices give the plan current, in which the ships cost what costs has, in the same order.
	choices []choice
	current Plan
	costs   []float64
	// trial and trialCosts are the same for the change that is being tried.
	trial      []choice
	trialCosts []float64
}

// A candidate is a plan, its cost and the choices that give it.
type candidate struct {
	plan    Plan
	cost    float64
	choices []choice
}

func newAnnealer(s *site, random *rand.Rand) *annealer {
	n := len(s.Ships)
	return &annealer{planBuilder: newPlanBuilder(s), random: random, current: s.blankPlan(), costs: make([]float64, n), trialCosts: make([]float64, n)}
}

// anneal starts from the best of the rules, and gives the best plan that it meets.
func anneal(ctx context.Context, s *site, random *rand.Rand, rounds int) candidate {
	a, least := newAnnealer(s, random), math.Inf(1)
	var start []choice
	for _, rule := range Rules {
		if choices := a.follow(rule); s.cost(a.plan) < least {
			start, least = choices, s.cost(a.plan)
		}
	}
	return a.improve(ctx, start, 1, rounds)
}

// improve anneals from some choices, starting at a share of startTemperature, and gives the best plan that it meets.
func (a *annealer) improve(ctx context.Context, start []choice, heat float64, rounds int) candidate {
	a.trial = slices.Clone(start)
	a.accept(0, len(start), math.Inf(1))
	best, startTemperature := candidate{a.current.clone(), sum(a.costs), start}, heat*a.startTemperature()
	for round := 0; round < rounds && len(start) > 0 && ctx.Err() == nil; round++ {
		a.trial = append(a.trial[:0], a.choices...)
		left := 1 - float64(round)/float64(rounds)
		first, last := a.change()
		if a.accept(first, last, sum(a.costs)+float64(startTemperature*left*left*a.random.ExpFloat64())) && sum(a.costs) < best.cost-tolerance {
			best = candidate{a.current.clone(), sum(a.costs), slices.Clone(a.choices)}
		}
	}
	return best
}

// startTemperature is the rise in cost that is readily accepted at first: that of delaying a typical
// ship by a typical hold.
func (s *site) startTemperature() float64 {
	weight, work, holds := 0.0, 0, 0
	for i, ship := range s.Ships {
		weight, work, holds = weight+1+ship.Penalty, work+s.Ships[i].work(), holds+len(ship.Holds)
	}
	return weight / float64(max(1, len(s.Ships))) * float64(work) / float64(max(1, holds)) * s.Period.Hours()
}

func sum(costs []float64) (total float64) {
	for _, cost := range costs {
		total += cost
	}
	return total
}

// accept builds the trial, which has the current choices but for those from first to last, and keeps
// it unless it costs more than limit.
func (a *annealer) accept(first, last int, limit float64) bool {
	a.placed = a.placed[:0]
	changedUntil := 0 // a ship that is released no sooner meets nothing that has changed
	for n, c := range a.trial {
		if n < first || n > last && a.Ships[c.ship].release() >= changedUntil {
			a.plan[c.ship].set(&a.current[c.ship])
			a.placed, a.trialCosts[n] = append(a.placed, c.ship), a.costs[n]
			continue
		}
		a.trialCosts[n] = a.add(c)
		if a.Ships[c.ship].Alongside && a.plan[c.ship].Berths > 0 {
			return false // another ship has taken its place
		}
		if now, was := &a.plan[c.ship], &a.current[c.ship]; n <= last || now.Departs != was.Departs || now.Berths != was.Berths || !slices.Equal(now.Jobs, was.Jobs) {
			changedUntil = max(changedUntil, now.Departs, was.Departs)
		}
	}
	if sum(a.trialCosts) > limit {
		return false
	}
	a.choices, a.trial = a.trial, a.choices
	a.current, a.plan = a.plan, a.current
	a.costs, a.trialCosts = a.trialCosts, a.costs
	return true
}

// change alters the trial, and gives the first and the last of its choices that may differ.
func (a *annealer) change() (first, last int) {
	const reach = 6 // ships further apart in the order seldom meet
	n := a.random.IntN(len(a.trial))
	m := min(max(n+a.random.IntN(2*reach+1)-reach, 0), len(a.trial)-1)
	c, other := a.trial[n], a.trial[m]
	switch a.random.IntN(8) {
	case 0:
		a.trial = slices.Insert(slices.Delete(a.trial, n, n+1), m, c)
	case 1:
		a.trial = slices.Insert(slices.Delete(a.trial, n, n+1), m, a.anyGang(c.ship, a.anyPlace(c.ship)))
	case 2:
		a.trial[n], a.trial[m] = a.inPlaceOf(other.ship, c), a.inPlaceOf(c.ship, other)
	case 3:
		a.trial[n], a.trial[m] = a.inPlaceOf(c.ship, other), a.inPlaceOf(other.ship, c)
	case 4:
		a.trial[n], m = a.anyGang(c.ship, c.place), n
	case 5:
		a.trial[n], m = a.shifted(c), n
	default:
		a.trial[n], m = a.reworked(c), n
	}
	return min(n, m), max(n, m)
}

func (a *annealer) anyPlace(ship int) int { return a.random.IntN(len(a.places[ship])) }

// anyGang draws cranes for a ship from about its own part of the rail.
func (a *annealer) anyGang(ship, place int) choice {
	s := &a.Ships[ship]
	size := 1 + a.random.IntN(max(1, min(s.MaxCranes, len(s.Holds), len(a.Cranes))))
	middle := int((a.places[ship][place].positionM + s.LengthM/2) / a.QuayM * float64(len(a.Cranes)))
	first := middle - size/2 + a.random.IntN(5) - 2
	return a.gang(ship, place, min(max(first, 0), len(a.Cranes)-size), size)
}

// inPlaceOf gives a ship the position and the cranes of another, as nearly as it can.
func (a *annealer) inPlaceOf(ship int, other choice) choice {
	position := a.places[other.ship][other.place].positionM
	if a.random.IntN(2) == 0 { // their far ends meet, and not their near ones
		position += a.Ships[other.ship].LengthM - a.Ships[ship].LengthM
	}
	place := 0
	for place+1 < len(a.places[ship]) && a.places[ship][place+1].positionM <= position+tolerance {
		place++
	}
	first, last := len(a.Cranes)-1, 0
	for _, k := range other.holds {
		first, last = min(first, other.cranes[k]), max(last, other.cranes[k])
	}
	return a.gang(ship, place, first, max(1, last-first+1))
}

// shifted moves a ship a little way along the quay, with its cranes.
func (a *annealer) shifted(c choice) choice {
	step := (1 + a.random.IntN(3)) * (2*a.random.IntN(2) - 1)
	c.place, c.cranes = min(max(c.place+step, 0), len(a.places[c.ship])-1), slices.Clone(c.cranes)
	for _, k := range c.holds {
		c.cranes[k] = a.nearestCrane(c, k, c.cranes[k])
	}
	return c
}

// reworked gives one hold another turn, and perhaps a neighbouring crane.
func (a *annealer) reworked(c choice) choice {
	if len(c.holds) == 0 {
		return c
	}
	n := a.random.IntN(len(c.holds))
	k := c.holds[n]
	c.holds = slices.Insert(slices.Delete(slices.Clone(c.holds), n, n+1), a.random.IntN(len(c.holds)), k)
	c.cranes = slices.Clone(c.cranes)
	c.cranes[k] = a.nearestCrane(c, k, c.cranes[k]+a.random.IntN(3)-1)
	return c
}
