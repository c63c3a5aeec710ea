package craneplan

import (
	"context"
	"math"
	"slices"
)

// Longest is a horizon that no best plan of a problem without a cycle needs to pass: every ship in
// turn with its slowest crane, after the last has arrived.
func Longest(p *Problem) float64 {
	latest, all := 0, 0.0
	for _, ship := range p.Ships {
		latest, all = max(latest, ship.Arrival), all+math.Ceil(ship.Work/slices.Min(ship.Rates))
	}
	return float64(latest) + all
}

// Horizon gives enough periods for a best plan of a problem that is neither Cyclic nor Open, and few
// more. It finds some plan, and then how late a ship can be in one that is no worse.
func Horizon(ctx context.Context, p *Problem) int {
	trial, longest, due := *p, int(Longest(p)), 1
	for _, ship := range p.Ships {
		due = max(due, ship.Due)
	}
	if p.OnTime {
		return due
	}
	for extra := 1; due+extra < longest && ctx.Err() == nil; extra *= 4 {
		trial.Periods = due + extra
		if plan := Search(ctx, &trial, Options{Effort: 100 * len(p.Ships)}); !math.IsInf(plan.Objective, 1) {
			return max(due, int(min(newRail(&trial).latest(plan.Objective), float64(longest))))
		}
	}
	return max(due, longest)
}

// latest is a time by which every ship leaves, in any plan whose objective is no greater.
func (r *rail) latest(objective float64) (latest float64) {
	alone := func(j *job) float64 { return j.cost(r.Weights, r.soonest(j, j.most)) }
	spare := objective
	if r.Weights != nil {
		for v := range r.jobs {
			spare -= alone(&r.jobs[v])
		}
	}
	for v := range r.jobs {
		j := &r.jobs[v]
		late := objective * j.window()
		if r.Weights != nil {
			late = (spare + alone(j)) / max(j.cost(r.Weights, float64(j.Due+1)), epsilon)
		}
		latest = max(latest, float64(j.Due)+late+epsilon)
	}
	return latest
}

// Overlaps lists the pairs of ships that would lie at the same place at once, if each stayed from its
// arrival to the given departure. The thesis's models do not keep a late ship from doing so.
func Overlaps(p *Problem, departures []float64) (pairs [][2]int) {
	for w, second := range p.Ships {
		for v, first := range p.Ships[:w] {
			meets := func(shift float64) bool {
				return float64(first.Arrival) < departures[w]+shift-timeTolerance && float64(second.Arrival)+shift < departures[v]-timeTolerance
			}
			if first.sharesQuay(&second) && slices.ContainsFunc(p.shifts(), meets) {
				pairs = append(pairs, [2]int{v, w})
			}
		}
	}
	return pairs
}
