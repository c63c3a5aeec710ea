package craneplan

import (
	"context"
	"math"
	"slices"
)

// Prove tries every plan that might beat the given one, period by period. If it gets through them in
// no more than effort rows, the plan that it gives is the best, and its Bound says so. Otherwise it
// gives the best that it met.
func Prove(ctx context.Context, p *Problem, plan Plan, effort int) Plan {
	if plan.Bound == plan.Objective {
		return plan
	}
	proof := &proof{grid: newGrid(p), weights: p.prices(), best: plan, effort: effort}
	if proof.explore(ctx, 0) {
		proof.best.Bound = proof.best.Objective
	}
	return proof.best
}

// A proof is a branch and bound. Its grid is idle in the periods that are not yet decided.
type proof struct {
	*grid
	weights Weights
	best    Plan
	effort  int
}

// explore goes on from a number of decided periods, and reports whether it got to the end.
func (p *proof) explore(ctx context.Context, decided int) bool {
	if p.effort--; p.effort < 0 || p.effort%1024 == 0 && ctx.Err() != nil {
		return false
	}
	if p.lowerBound(decided) >= p.best.Objective-epsilon {
		return true
	}
	if decided == p.Periods {
		p.best = p.plan()
		return true
	}
	defer p.set(decided, p.idle)
	return p.eachRow(decided, idleRow(len(p.Cranes)), 0, func(row []int) bool {
		p.set(decided, slices.Clone(row))
		return p.explore(ctx, decided+1)
	})
}

// eachRow visits every way to give work to the cranes from i onwards, until visit gives false.
func (p *proof) eachRow(period int, row []int, i int, visit func([]int) bool) bool {
	if i == len(row) {
		return visit(row)
	}
	for v := range p.jobs {
		if !p.present(v, period) || !p.available(row, i, v) {
			continue
		}
		row[i] = v
		if !p.eachRow(period, row, i+1, visit) {
			return false
		}
		row[i] = Idle
	}
	return p.eachRow(period, row, i+1, visit)
}

// lowerBound is an objective that no way of filling the other periods can beat.
func (p *proof) lowerBound(decided int) float64 {
	w, tardiness, cost := &p.weights, 0.0, 0.0
	for v := range p.jobs {
		j, departure := &p.jobs[v], p.soonestAfter(v, decided)
		if math.IsInf(departure, 1) {
			return departure
		}
		tardiness, cost = max(tardiness, (departure-float64(j.Due))/j.window()), cost+j.cost(w, departure)
	}
	if p.Weights == nil {
		return tardiness
	}
	return cost + w.Peak*float64(p.peak()) + w.Change*float64(p.changes-p.avoidable(decided)) +
		w.Apart*float64(p.apart) + w.Travel*p.cranePaths().travel()/p.QuayM
}

// avoidable counts the stops and starts that the undecided periods cause only by being idle.
func (p *proof) avoidable(decided int) (n int) {
	if decided == p.Periods {
		return 0
	}
	for i, v := range p.previous(decided) {
		switch {
		case v == Idle:
		case p.Open:
			n++
		case p.Cyclic && p.rows[0][i] == v:
			n += 2
		}
	}
	return n
}

// soonestAfter is a ship's departure if it has its fastest cranes in all undecided periods.
func (p *proof) soonestAfter(v, decided int) float64 {
	j := &p.jobs[v]
	left, leaves := j.Work-p.done[v], p.leaves[v]
	for time := j.first; time < j.end && left > epsilon; time++ {
		if p.period(time) >= decided {
			left, leaves = left-j.paces[j.most], max(leaves, time+1)
		}
	}
	switch {
	case left <= epsilon:
		return float64(leaves)
	case p.Open:
		return float64(j.end) + left/j.overtime
	}
	return math.Inf(1)
}
