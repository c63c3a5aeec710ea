package craneplan

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// addTardiness is (3.11) to (3.13).
func (m *Model) addTardiness(departures []milp.Var) {
	tardiness := m.amount("tardiness", func(plan *Plan) float64 { return plan.Terms.Tardiness })
	for v, ship := range m.problem.Ships {
		m.MILP.AtMost(name("tardy", v), float64(ship.Due), departures[v].Times(1), tardiness.Times(-ship.window()))
	}
	m.MILP.Minimise(tardiness.Times(1))
}

// addFiveTerms is (3.24) and (3.26) to (3.32).
func (m *Model) addFiveTerms(departures []milp.Var) {
	p, w := m.problem, m.problem.Weights
	for v, ship := range p.Ships {
		late := m.amount(name("late", v), func(plan *Plan) float64 { return max(plan.Departures[v]-float64(ship.Due), 0) })
		m.MILP.AtMost(name("lateness", v), float64(ship.Due), departures[v].Times(1), late.Times(-1))
		m.MILP.Minimise(departures[v].Times(ship.weight()*w.Early), late.Times(ship.weight()*w.Late))
		m.MILP.Constant -= ship.weight() * w.Early * float64(ship.Due)
	}
	peak := m.MILP.Integer("peak", 0, float64(len(p.Cranes)))
	m.values = append(m.values, func(plan *Plan) float64 { return float64(plan.Terms.Peak) })
	m.MILP.Minimise(peak.Times(w.Peak))
	for period, byCrane := range m.works {
		working := []milp.Term{peak.Times(-1)}
		for i, byShip := range byCrane {
			working = append(working, slices.Concat(byShip...)...)
			if i > 0 {
				m.charge(name("apart", i, period), w.Apart, slices.Concat(byShip...), slices.Concat(byCrane[i-1]...), 0)
			}
			m.addStep(i, period)
		}
		m.MILP.AtMost(name("peak", period), 0, working...)
	}
	if !p.Cyclic && !p.Open {
		m.MILP.Minimise(scaled(w.Change, slices.Concat(slices.Concat(m.works[p.Periods-1]...)...))...)
	}
}

// addStep prices what a crane does between a period and the one before. For period 0 of a problem
// that is Placed, that is (3.35) to (3.38), and (4.3) and (4.4).
func (m *Model) addStep(i, period int) {
	p, w, at := m.problem, m.problem.Weights, []milp.Term{m.stands[period][i].Times(1)}
	if period == 0 && !p.Cyclic {
		if p.Placed {
			m.charge(name("travel", i, period), w.Travel/p.QuayM, at, nil, p.Cranes[i].Position)
		}
		for v, works := range m.works[0][i] {
			m.charge(name("change", i, v, period), w.Change, works, nil, oneIf(p.Placed && p.Cranes[i].Ship == v))
		}
		return
	}
	previous := (period + p.Periods - 1) % p.Periods
	m.charge(name("travel", i, period), w.Travel/p.QuayM, at, []milp.Term{m.stands[previous][i].Times(1)}, 0)
	for v, works := range m.works[period][i] {
		m.charge(name("change", i, v, period), w.Change, works, m.works[previous][i][v], 0)
	}
}

// charge adds price × |plus − minus − constant| to the objective.
func (m *Model) charge(name string, price float64, plus, minus []milp.Term, constant float64) {
	terms := slices.Concat(plus, scaled(-1, minus))
	if price == 0 || len(terms) == 0 {
		m.MILP.Constant += price * math.Abs(constant)
		return
	}
	size := m.amount(name, func(plan *Plan) float64 {
		sum := -constant
		for _, term := range terms {
			sum += term.Factor * m.values[term.Var](plan)
		}
		return math.Abs(sum)
	})
	m.MILP.AtMost(name+"_up", constant, append(slices.Clone(terms), size.Times(-1))...)
	m.MILP.AtLeast(name+"_down", constant, append(slices.Clone(terms), size.Times(1))...)
	m.MILP.Minimise(size.Times(price))
}
