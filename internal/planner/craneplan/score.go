package craneplan

import (
	"math"
	"slices"
)

// A score ranks plans: by the work left that had to be done, then by tardiness where that is the
// objective, and then by the five terms.
type score struct{ undone, tardiness, cost float64 }

func (s score) better(than score) bool {
	switch {
	case math.Abs(s.undone-than.undone) > epsilon:
		return s.undone < than.undone
	case math.Abs(s.tardiness-than.tardiness) > epsilon:
		return s.tardiness < than.tardiness
	}
	return s.cost < than.cost-epsilon
}

// prices are the problem's weights, or those that break ties between equally tardy plans.
func (p *Problem) prices() Weights {
	if p.Weights != nil {
		return *p.Weights
	}
	w := ThesisWeights()
	w.Late = w.Early
	return w
}

// scoreWithoutTravel is the grid's score but for travel, which takes longest to work out.
func (g *grid) scoreWithoutTravel(w *Weights) (s score) {
	for v := range g.jobs {
		j, departure := &g.jobs[v], g.departure(v)
		s.cost += j.cost(w, departure)
		if late := departure - float64(j.Due); late > 0 && g.Weights == nil {
			s.tardiness = max(s.tardiness, late/j.window())
		}
		if !g.Open && g.needsWork(v) {
			s.undone += 1 + departure - float64(j.end)
		}
	}
	s.cost += w.Peak*float64(g.peak()) + w.Change*float64(g.changes) + w.Apart*float64(g.apart)
	return s
}

func (g *grid) score(w *Weights) score {
	s := g.scoreWithoutTravel(w)
	s.cost += w.Travel * g.cranePaths().travel() / g.QuayM
	return s
}

// objective is the part of a score that the problem asks to be least.
func (p *Problem) objective(s score) float64 {
	switch {
	case s.undone > 0:
		return math.Inf(1)
	case p.Weights == nil:
		return s.tardiness
	}
	return s.cost
}

// plan gives the grid as a Plan.
func (g *grid) plan() Plan {
	w := g.prices()
	plan := Plan{
		Objective: g.objective(g.score(&w)),
		Positions: g.cranePaths().positions(),
		Terms:     Terms{TravelM: g.cranePaths().travel(), Peak: g.peak(), Changes: g.changes, Apart: g.apart},
	}
	for _, row := range g.rows {
		plan.Ships = append(plan.Ships, slices.Clone(row))
	}
	for v, j := range g.jobs {
		plan.Departures = append(plan.Departures, g.departure(v))
		plan.Terms.add(j.Ship, g.departure(v))
	}
	plan.Bound = rounded(g.bound(), plan.Objective)
	return plan
}

// add counts in a ship's departure.
func (t *Terms) add(ship *Ship, departure float64) {
	late := departure - float64(ship.Due)
	t.Early, t.Late = t.Early+max(-late, 0), t.Late+max(late, 0)
	t.Tardiness = max(t.Tardiness, late/ship.window())
}

// rounded returns the objective if the bound differs from it only by rounding, and otherwise the
// bound.
func rounded(bound, objective float64) float64 {
	if math.Abs(bound-objective) <= 10*epsilon {
		return objective
	}
	return bound
}
