package craneplan

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// A Model is a problem as the MILP of sections 3.4.2 and 3.6.2.
//
// Each ship's periods are counted from its own arrival, round the cycle. That does the work of the
// thesis's e and E, which say whether a stay wraps, with no further variables.
type Model struct {
	program[Plan]
	problem *Problem
	// works is x, by period, crane and ship. It is empty where the ship cannot be worked then.
	works [][][][]milp.Term
	// stands is l, by period and crane.
	stands [][]milp.Var
}

// NewModel states a problem as a MILP.
func NewModel(p *Problem) *Model {
	m := &Model{problem: p}
	for period := range p.Periods {
		m.addPeriod(period)
	}
	departures := make([]milp.Var, len(p.Ships))
	for v := range p.Ships {
		departures[v] = m.addShip(v)
	}
	if p.Weights == nil {
		m.addTardiness(departures)
	} else {
		m.addFiveTerms(departures)
	}
	return m
}

// Plan gives the plan in a solution. Its cranes travel least, and its ships leave once their last
// crane stops, so it is at least as good as the solution's own objective.
func (m *Model) Plan(values []float64) Plan {
	g := newGrid(m.problem)
	for period, byCrane := range m.works {
		row := idleRow(len(byCrane))
		for i, byShip := range byCrane {
			if v := slices.IndexFunc(byShip, func(x []milp.Term) bool { return x != nil && values[x[0].Var] > 0.5 }); v >= 0 {
				row[i] = v
			}
		}
		g.set(period, row)
	}
	return g.plan()
}

func (m *Model) addPeriod(period int) {
	p := m.problem
	m.works, m.stands = append(m.works, make([][][]milp.Term, len(p.Cranes))), append(m.stands, nil)
	for i, crane := range p.Cranes {
		low, high := 0.0, p.QuayM
		if crane.Down {
			low, high = crane.Position, crane.Position
		}
		at := m.number(name("position", i, period), low, high, func(plan *Plan) float64 { return plan.Positions[period][i] })
		works, from, to := make([][]milp.Term, len(p.Ships)), []milp.Term{at.Times(1)}, []milp.Term{at.Times(1)}
		for v, ship := range p.Ships {
			first, end := p.span(&ship)
			if present := first <= period && period < end || p.Cyclic && period+p.Periods < end; !present || crane.Down {
				continue
			}
			x := m.binary(name("works", i, v, period), func(plan *Plan) bool { return plan.Ships[period][i] == v })
			works[v], from, to = []milp.Term{x.Times(1)}, append(from, x.Times(-ship.From)), append(to, x.Times(p.QuayM-ship.To))
		}
		if len(from) > 1 {
			m.MILP.AtMost(name("one_ship", i, period), 1, slices.Concat(works...)...) // (3.5)
			m.MILP.AtLeast(name("alongside_from", i, period), 0, from...)             // (3.8)
			m.MILP.AtMost(name("alongside_to", i, period), p.QuayM, to...)
		}
		if i > 0 {
			m.MILP.AtLeast(name("gap", i, period), p.GapM, at.Times(1), m.stands[period][i-1].Times(-1)) // (3.9)
		}
		m.works[period][i], m.stands[period] = works, append(m.stands[period], at)
	}
}

// addShip adds a ship's stay and work, and gives its departure.
func (m *Model) addShip(v int) milp.Var {
	p, ship := m.problem, &m.problem.Ships[v]
	first, end := p.span(ship)
	least, most := p.limits(ship)
	departure := m.amount(name("departure", v), func(plan *Plan) float64 { return plan.Departures[v] })
	stay := []milp.Term{departure.Times(1)}
	var work []milp.Term
	for time := first; time < end; time++ {
		period := time % p.Periods
		berthed := m.binary(name("berthed", v, period), func(plan *Plan) bool { return plan.Departures[v] > float64(time) })
		if time > first { // (3.3), (3.4)
			m.MILP.AtLeast(name("unbroken", v, period), 0, stay[len(stay)-1].Var.Times(1), berthed.Times(-1))
		}
		stay = append(stay, berthed.Times(-1))
		var cranes []milp.Term
		for i, byShip := range m.works[period] {
			cranes, work = append(cranes, byShip[v]...), append(work, scaled(ship.Rates[i], byShip[v])...)
		}
		worked := berthed
		if least > 1 {
			worked = m.binary(name("worked", v, period), func(plan *Plan) bool { return slices.Contains(plan.Ships[period], v) })
			m.MILP.AtMost(name("worked_at_berth", v, period), 0, worked.Times(1), berthed.Times(-1))
			m.MILP.AtLeast(name("least_cranes", v, period), 0, append(slices.Clone(cranes), worked.Times(-float64(least)))...)
		}
		m.MILP.AtMost(name("most_cranes", v, period), 0, append(cranes, worked.Times(-float64(most)))...) // (3.6)
	}
	m.MILP.AtLeast(name("stay", v), float64(first), stay...) // (3.2), (3.10)
	if p.Open {
		work = append(work, m.addOvertime(v, departure).Times(1))
	}
	m.MILP.AtLeast(name("work", v), ship.Work, work...) // (3.7)
	return departure
}

// addOvertime gives the work that a ship has left at an open horizon.
func (m *Model) addOvertime(v int, departure milp.Var) milp.Var {
	ship := &m.problem.Ships[v]
	_, end := m.problem.span(ship)
	pace := m.problem.overtime(ship)
	left := m.amount(name("left", v), func(plan *Plan) float64 { return max(plan.Departures[v]-float64(end), 0) * pace })
	unfinished := m.binary(name("unfinished", v), func(plan *Plan) bool { return plan.Departures[v] > float64(end) })
	m.MILP.AtMost(name("left_if_unfinished", v), 0, left.Times(1), unfinished.Times(-math.Max(ship.Work, 0)))
	m.MILP.AtLeast(name("overtime", v), 0, departure.Times(1), unfinished.Times(-float64(end)), left.Times(-1/pace))
	return left
}
