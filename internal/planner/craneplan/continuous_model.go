package craneplan

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// A ContinuousModel is a problem as the MILP of appendix B.
//
// The cranes' positions are stated at each ship's start alone, since a completion only frees cranes.
// In a cycle, a ship is compared with each other ship of the cycle before, its own, and the next.
type ContinuousModel struct {
	program[ContinuousPlan]
	problem *Problem
	// starts, ends, has and stands are a, d, x and l, by ship and then by crane.
	starts, ends []milp.Var
	has, stands  [][]milp.Var
	// longest is more than the time between any two events: the thesis's N.
	longest float64
}

// NewContinuousModel states a problem as a MILP in continuous time.
func NewContinuousModel(p *Problem) *ContinuousModel {
	m := &ContinuousModel{problem: p, longest: 3 * float64(p.Periods)}
	if !p.Cyclic {
		latest, all := 0.0, 0.0
		for _, ship := range p.Ships {
			latest, all = max(latest, float64(ship.Arrival)), all+ship.duration(1)
		}
		m.longest = latest + all
	}
	tardiness := m.amount("tardiness", func(plan *ContinuousPlan) float64 { return plan.Objective })
	m.MILP.Minimise(tardiness.Times(1)) // (B.25)
	for v, ship := range p.Ships {
		m.addShip(v)
		m.MILP.AtMost(name("tardy", v), float64(ship.Due), m.ends[v].Times(1), tardiness.Times(-ship.window())) // (B.23), (B.24)
		for w := range v {
			for cycle, shift := range p.shifts() {
				m.addPair(w, v, cycle, shift)
			}
		}
	}
	return m
}

// Plan gives the plan in a solution.
func (m *ContinuousModel) Plan(values []float64) ContinuousPlan {
	starts, gangs := make([]float64, len(m.starts)), make([][]int, len(m.starts))
	for v, start := range m.starts {
		starts[v] = values[start]
		for i, has := range m.has[v] {
			if values[has] > 0.5 {
				gangs[v] = append(gangs[v], i)
			}
		}
	}
	return continuousPlan(m.problem, starts, gangs)
}

func (m *ContinuousModel) addShip(v int) {
	p, ship := m.problem, &m.problem.Ships[v]
	first, latest := float64(max(ship.Arrival, 0)), m.longest
	if p.Cyclic {
		latest = first + float64(p.Periods)
	}
	start := m.number(name("start", v), first, latest, func(plan *ContinuousPlan) float64 { return plan.Starts[v] }) // (B.21)
	end := m.number(name("departure", v), first, latest, func(plan *ContinuousPlan) float64 { return plan.Departures[v] })
	m.starts, m.ends, m.has, m.stands = append(m.starts, start), append(m.ends, end), append(m.has, nil), append(m.stands, nil)
	var sizes, cranes []milp.Term
	duration := []milp.Term{end.Times(1), start.Times(-1)}
	for size, most := p.limits(ship); size <= most; size++ {
		is := m.binary(name("gang_of", v, size-1), func(plan *ContinuousPlan) bool { return len(plan.Gangs[v]) == size })
		sizes, cranes, duration = append(sizes, is.Times(1)), append(cranes, is.Times(-float64(size))), append(duration, is.Times(-ship.duration(size)))
	}
	for i := range p.Cranes {
		has := m.binary(name("works", i, v), func(plan *ContinuousPlan) bool { return slices.Contains(plan.Gangs[v], i) })
		at := m.number(name("position", i, v), 0, p.QuayM, func(plan *ContinuousPlan) float64 {
			after, _ := slices.BinarySearch(plan.Times, p.within(plan.Starts[v]+2*timeTolerance))
			return plan.Positions[min(after, len(plan.Positions))-1][i]
		})
		if i > 0 {
			m.MILP.AtLeast(name("gap", i, v), p.GapM, at.Times(1), m.stands[v][i-1].Times(-1)) // (B.19)
		}
		m.has[v], m.stands[v], cranes = append(m.has[v], has), append(m.stands[v], at), append(cranes, has.Times(1))
		m.alongside(name("alongside", i, v), at, ship, 1, has.Times(1)) // (B.11), (B.12)
	}
	m.MILP.Exactly(name("one_gang", v), 1, sizes...)    // (B.1)
	m.MILP.Exactly(name("gang_size", v), 0, cranes...)  // (B.2)
	m.MILP.Exactly(name("duration", v), 0, duration...) // (B.22)
}

// alongside keeps a crane at a ship wherever the terms add up to their most.
func (m *ContinuousModel) alongside(name string, at milp.Var, ship *Ship, most float64, when ...milp.Term) {
	from, to := ship.From+m.problem.GapM, ship.To-m.problem.GapM
	beyond := math.Max(m.problem.QuayM-to, 0)
	m.MILP.AtLeast(name+"_from", from*(1-most), append(scaled(-from, when), at.Times(1))...)
	m.MILP.AtMost(name+"_to", to+beyond*most, append(scaled(beyond, when), at.Times(1))...)
}

// addPair says which of two ships starts first, once w is moved by shift: (B.3) and (B.7).
func (m *ContinuousModel) addPair(v, w, cycle int, shift float64) {
	leads := func(plan *ContinuousPlan) bool { return plan.Starts[v] <= plan.Starts[w]+shift }
	first := m.addOrder(v, w, cycle, shift, leads)
	second := m.addOrder(w, v, cycle, -shift, func(plan *ContinuousPlan) bool { return !leads(plan) })
	m.MILP.Exactly(name("order", v, w, cycle), 1, first.Times(1), second.Times(1))
}

// addOrder keeps the cranes of v alongside it if it is being worked when w starts: (B.5), (B.15) and
// (B.16). It gives the variable that says that v starts first.
func (m *ContinuousModel) addOrder(v, w, cycle int, shift float64, leads func(*ContinuousPlan) bool) milp.Var {
	first := m.binary(name("starts_before", v, w, cycle), leads)
	done := m.binary(name("ends_before", v, w, cycle), func(plan *ContinuousPlan) bool {
		return leads(plan) && plan.Departures[v] <= plan.Starts[w]+shift+epsilon
	})
	m.MILP.AtMost(name("start_order", v, w, cycle), m.longest+shift, m.starts[v].Times(1), m.starts[w].Times(-1), first.Times(m.longest))
	m.MILP.AtMost(name("end_order", v, w, cycle), m.longest+shift, m.ends[v].Times(1), m.starts[w].Times(-1), done.Times(m.longest))
	m.MILP.AtMost(name("ends_after_start", v, w, cycle), 0, done.Times(1), first.Times(-1))
	ship := &m.problem.Ships[v]
	if ship.sharesQuay(&m.problem.Ships[w]) {
		m.MILP.AtMost(name("same_quay", v, w, cycle), 0, first.Times(1), done.Times(-1))
		return first
	}
	for i, has := range m.has[v] {
		m.alongside(name("still_alongside", i, v, w, cycle), m.stands[w][i], ship, 2, has.Times(1), first.Times(1), done.Times(-1))
		m.MILP.AtMost(name("one_ship", i, v, w, cycle), 2, has.Times(1), m.has[w][i].Times(1), first.Times(1), done.Times(-1))
	}
	return first
}
