package craneplan

import "math"

// bound is an objective that no plan can beat: +Inf if there can be no plan.
func (r *rail) bound() float64 {
	if !r.Open && !r.enoughCranes(func(j *job) int { return j.end }) {
		return math.Inf(1)
	}
	if r.Weights == nil {
		return r.tardinessBound()
	}
	// Each ship has the rail to itself, but for the price of the busiest period.
	bound := math.Inf(1)
	for peak := range len(r.Cranes) + 1 {
		sum := r.Weights.Peak * float64(peak)
		for v := range r.jobs {
			sum += r.costAlone(&r.jobs[v], peak)
		}
		bound = min(bound, sum)
	}
	return bound
}

// soonest is the earliest that a ship can leave with n cranes: +Inf if it cannot, and must.
func (r *rail) soonest(j *job, n int) float64 {
	left := j.Work - j.paces[n]*float64(j.end-j.first)
	switch {
	case j.Work <= epsilon:
		return float64(j.first)
	case left <= epsilon:
		return float64(j.first) + math.Ceil((j.Work-epsilon)/j.paces[n])
	case r.Open:
		return float64(j.end) + left/j.overtime
	}
	return math.Inf(1)
}

// costAlone is the least that a ship's departure, starts and stops cost with up to peak cranes.
func (r *rail) costAlone(j *job, peak int) float64 {
	changes := 2.0 // each of its cranes starts and stops, unless the horizon hides that
	if r.Open {
		changes--
	}
	if r.Placed {
		changes--
	}
	least := math.Inf(1)
	for n := range min(peak, j.most) + 1 {
		departure := r.soonest(j, n)
		if math.IsInf(departure, 1) {
			continue
		}
		least = min(least, j.cost(r.Weights, departure)+r.Weights.Change*changes*float64(n))
		if r.Cyclic && j.end-j.first == r.Periods { // cranes that never leave it
			least = min(least, j.cost(r.Weights, float64(j.end)))
		}
	}
	return least
}

// tardinessBound starts from the worst ship on its own, and rises from one possible tardiness to the
// next until there are cranes enough to meet the deadlines that it sets.
func (r *rail) tardinessBound() (bound float64) {
	for v := range r.jobs {
		j := &r.jobs[v]
		bound = max(bound, (r.soonest(j, j.most)-float64(j.Due))/j.window())
	}
	if r.Open || math.IsInf(bound, 1) {
		return bound
	}
	deadline := func(j *job) int { return j.Due + int(bound*j.window()+epsilon) }
	for !r.enoughCranes(func(j *job) int { return min(j.end, deadline(j)) }) {
		next := math.Inf(1)
		for v := range r.jobs {
			j := &r.jobs[v]
			next = min(next, float64(deadline(j)+1-j.Due)/j.window())
		}
		bound = next
	}
	return bound
}

// enoughCranes reports whether, from any arrival to any deadline, the cranes have as many periods
// as the ships need within that time.
func (r *rail) enoughCranes(deadline func(*job) int) bool {
	working := 0
	for _, crane := range r.Cranes {
		if !crane.Down {
			working++
		}
	}
	needs, ends := make([]int, len(r.jobs)), make([]int, len(r.jobs))
	for v := range r.jobs {
		j := &r.jobs[v]
		if ends[v] = deadline(j); j.Work <= epsilon {
			continue
		}
		if math.IsInf(r.soonest(j, j.most), 1) {
			return false
		}
		needs[v] = int(math.Ceil((j.Work - epsilon) / j.paces[1]))
	}
	for a := range r.jobs {
		from := r.jobs[a].first
		for _, to := range ends {
			need := 0
			for v := range r.jobs {
				j := &r.jobs[v]
				outside := max(from-j.first, 0) + max(ends[v]-to, 0)
				need += max(needs[v]-outside*j.most, 0)
			}
			if to > from && need > working*min(to-from, r.Periods) {
				return false
			}
		}
	}
	return true
}
