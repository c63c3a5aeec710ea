package qp

// An epoch is at least so many iterations, and this share of all before it.
const shortestEpoch, epochShare = 100, 0.36

// epoch runs from one restart to the next. Epochs grow with the search, as the method needs.
func (s *search) epoch(o Options) {
	s.sift()
	s.layOut()
	length := min(s.iterationsLeft(o), max(shortestEpoch, int(epochShare*float64(s.Iterations))))
	k := 0
	for ; k < length-1 && !o.interrupted(); k++ {
		s.iterate(float64(k+1)/float64(k+2), 1/float64(k+2), 0)
	}
	s.iterate(0.5, 0, 0.5) // halfway to the reflection is the plain step, which is within all bounds
	s.Iterations += k + 1
	for i, a := range s.arcs {
		s.X[s.arcColumns[i]] = clamp(a.x, a.upper)
	}
	for _, c := range s.generalColumns {
		s.X[c.column] = clamp(c.x, c.upper)
	}
	for _, r := range s.rows {
		s.Y[r.index] = max(s.y[r.index], r.floor)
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

// iterate takes one primal-dual step and moves to keep·reflection + pull·anchor + stay·the old point.
func (s *search) iterate(keep, pull, stay float64) {
	y, reflectedActivity, arcs, generalColumns, entries, rows := s.y, s.reflectedActivity[:len(s.y)], s.arcs, s.generalColumns, s.entries, s.rows
	step := 0.5 / s.Weight
	for j := range arcs {
		a := &arcs[j]
		x, from, to := a.x, a.from, a.to
		reflected := 2*clamp(x-step*(a.cost+y[from]-y[to]), a.upper) - x
		a.x = keep*reflected + pull*a.anchor + stay*x
		reflectedActivity[from] += reflected
		reflectedActivity[to] -= reflected
	}
	start := int32(0)
	for j := range generalColumns {
		o := &generalColumns[j]
		own, slope := entries[start:o.end], o.cost
		for _, entry := range own {
			slope += float64(entry.Value) * y[entry.Row]
		}
		reflected := 2*clamp((o.x-o.step*slope)*o.shrink, o.upper) - o.x
		o.x, start = keep*reflected+pull*o.anchor+stay*o.x, o.end
		for _, entry := range own {
			reflectedActivity[entry.Row] += float64(entry.Value) * reflected
		}
	}
	for j := range rows {
		r := &rows[j]
		i := r.index
		dual := y[i] + r.step*(reflectedActivity[i]-r.limit)
		if dual < r.floor {
			dual = r.floor
		}
		y[i], reflectedActivity[i] = keep*(2*dual-y[i])+pull*r.anchor+stay*y[i], 0
	}
}
