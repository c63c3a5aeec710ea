package craneplan

import (
	"math"
	"slices"
)

// A ContinuousPlan solves appendix B: a ship starts at any moment and keeps its cranes to the end,
// and the objective is the greatest relative tardiness. Of the problem, Open, Placed, OnTime, Weights
// and Down must not be set, and Periods matters only as the length of a cycle.
type ContinuousPlan struct {
	// Plan has a row for each time between two of Times, in place of a period. Its Terms do not count
	// Changes or Apart. With no plan, it has only Objective and Bound.
	Plan
	Times []float64
	// Starts and Gangs are by ship: when its work starts, and its cranes.
	Starts []float64
	Gangs  [][]int
}

// timeTolerance is the least time between two events that are told apart, in periods.
const timeTolerance = 1e-5

// duration is f of Table B.1. That is for equal cranes, so all count as the slowest.
func (s *Ship) duration(cranes int) float64 { return s.Work / (float64(cranes) * slices.Min(s.Rates)) }

// sharesQuay reports whether two ships cannot lie at the quay together.
func (s *Ship) sharesQuay(other *Ship) bool {
	return s.From < other.To-epsilon && other.From < s.To-epsilon
}

// insetRail is the rail on which cranes keep a gap from each end of their ship: (B.11) to (B.14).
func insetRail(p *Problem) *rail {
	narrowed := *p
	narrowed.Ships = slices.Clone(p.Ships)
	for v := range narrowed.Ships {
		narrowed.Ships[v].From += p.GapM
		narrowed.Ships[v].To -= p.GapM
	}
	return newRail(&narrowed)
}

// continuousPlan works out the rest of a plan from each ship's start and cranes.
func continuousPlan(p *Problem, starts []float64, gangs [][]int) ContinuousPlan {
	plan := ContinuousPlan{Starts: starts, Gangs: gangs, Times: []float64{0, float64(p.Periods)}}
	for v := range p.Ships {
		departure := starts[v] + p.Ships[v].duration(len(gangs[v]))
		plan.Departures, plan.Times = append(plan.Departures, departure), append(plan.Times, p.within(starts[v]), p.within(departure))
		plan.Terms.add(&p.Ships[v], departure)
	}
	slices.Sort(plan.Times)
	plan.Times = slices.CompactFunc(plan.Times, func(a, b float64) bool { return math.Abs(a-b) < timeTolerance })
	r, route := insetRail(p), cranePaths{Problem: p}
	for n, end := range plan.Times[1:] {
		middle, row, reaches := (plan.Times[n]+end)/2, idleRow(len(p.Cranes)), make([]reach, len(p.Cranes))
		for v, gang := range gangs {
			if since := p.within(middle - starts[v]); since >= 0 && starts[v]+since < plan.Departures[v] {
				for _, i := range gang {
					row[i] = v
				}
			}
		}
		r.narrow(reaches, row)
		plan.Ships, route.reaches = append(plan.Ships, row), append(route.reaches, reaches)
		plan.Terms.Peak = max(plan.Terms.Peak, len(row)-count(row, Idle))
	}
	plan.Positions, plan.Terms.TravelM, plan.Objective = route.positions(), route.travel(), plan.Terms.Tardiness
	return plan
}

// within brings a time into the cycle, if there is one.
func (p *Problem) within(time float64) float64 {
	if !p.Cyclic {
		return time
	}
	return time - float64(p.Periods)*math.Floor(time/float64(p.Periods))
}

// shifts are the whole cycles by which one ship's stay may have to be moved to meet another's.
func (p *Problem) shifts() []float64 {
	if !p.Cyclic {
		return []float64{0}
	}
	return []float64{-float64(p.Periods), 0, float64(p.Periods)}
}
