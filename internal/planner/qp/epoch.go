package qp

import "math"

// An epoch is at least so many iterations, and this share of all before it.
const shortestEpoch, epochShare = 100, 0.36

// epoch runs from one restart to the next. Epochs grow with the search, as the method needs.
func (s *search) epoch(o Options) {
	s.sift()
	s.layOut()
	length := min(s.iterationsLeft(o), max(shortestEpoch, int(epochShare*float64(s.Iterations))))
	k := 0
	for ; k < length-1 && !o.interrupted(); k++ {
		s.iterate(float64(k+1)/float64(k+2), 1/float64(k+2))
	}
	s.anchorHere()
	s.iterate(0.5, 0.5) // halfway to the reflection is the plain step, which is within all bounds
	s.Iterations += k + 1
	for i := range s.arcs {
		s.X[s.arcColumns[i]] = clamp(s.arcs[i].x, s.arcs[i].upper)
	}
	for i := range s.generals {
		s.X[s.generalColumns[i]] = clamp(s.generals[i].x, s.generals[i].upper)
	}
	for i, r := range s.rowOf {
		if r != nil {
			s.Y[i] = max(r.y, r.floor)
		}
	}
}

// clamp is quicker than min and max, which must mind NaN.
func clamp(x, upper float64) float64 {
	if x < 0 {
		return 0
	}
	if x > upper {
		return upper
	}
	return x
}

// iterate takes one primal-dual step and moves to keep·reflection + pull·anchor.
func (s *search) iterate(keep, pull float64) {
	stepArcs(s.arcs, 0.5/s.Weight, keep, pull)
	stepGenerals(s.generals, keep, pull)
	stepRows(s.rows, keep, pull)
}

// staysAtZero reports whether a step would leave the variable, and so its rows, as they are. That
// goes for about half of them.
func (v *variable) staysAtZero(slope float64) bool {
	return math.Float64bits(v.x)|math.Float64bits(v.anchor) == 0 && slope >= 0
}

// moveToward takes the result of the plain step, and gives the reflection in it of the old point.
func (v *variable) moveToward(stepped, keep, pull float64) (reflected float64) {
	reflected = 2*clamp(stepped, v.upper) - v.x
	v.x = keep*reflected + pull*v.anchor
	return reflected
}

func stepArcs(arcs []arc, step, keep, pull float64) {
	for i := range arcs {
		a := &arcs[i]
		from, to := a.from, a.to
		slope := a.cost + from.y - to.y
		if a.staysAtZero(slope) {
			continue
		}
		reflected := a.moveToward(a.x-step*slope, keep, pull)
		from.activity += reflected
		to.activity -= reflected
	}
}

func stepGenerals(generals []general, keep, pull float64) {
	for i := range generals {
		g := &generals[i]
		a, b, c := &g.terms[0], &g.terms[1], &g.terms[2]
		slope := g.cost + a.value*a.row.y + b.value*b.row.y + c.value*c.row.y
		for _, t := range g.moreTerms {
			slope += t.value * t.row.y
		}
		if g.staysAtZero(slope) {
			continue
		}
		reflected := g.moveToward((g.x-g.step*slope)*g.shrink, keep, pull)
		a.row.activity += a.value * reflected
		b.row.activity += b.value * reflected
		c.row.activity += c.value * reflected
		for _, t := range g.moreTerms {
			t.row.activity += t.value * reflected
		}
	}
}

func stepRows(rows []workingRow, keep, pull float64) {
	for i := range rows {
		r := &rows[i]
		dual := r.y + r.step*(r.activity-r.limit)
		if dual < r.floor {
			dual = r.floor
		}
		r.y, r.activity = keep*(2*dual-r.y)+pull*r.anchor, 0
	}
}
