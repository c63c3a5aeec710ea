package craneplan

import "slices"

// A reach is the range in which a crane may stand, after subtracting one gap for each crane before
// it. For example, with a gap of 30 m, the third crane at 100 m counts as being at 40. The rules on
// gaps and crossing (3.9) then become one: no crane stands before an earlier one.
type reach struct{ from, to float64 }

func (r reach) empty() bool { return r.from > r.to+epsilon }

// nearest is the point of r that is nearest to at.
func (r reach) nearest(at float64) float64 {
	if at < r.from {
		return r.from
	}
	if at > r.to {
		return r.to
	}
	return at
}

// A rail is a problem with what every search needs to know of it worked out.
type rail struct {
	*Problem
	// free is each crane's reach while idle: up to the ends of the rail, or a crane that is down.
	free []reach
	jobs []job
}

// A job is a ship as the cranes see it.
type job struct {
	*Ship
	first, end  int
	least, most int
	// reach is by crane, and empty for one that cannot work the ship.
	reach []reach
	// paces[n] is the most that n cranes or fewer can do in a period.
	paces []float64
	// overtime is the pace at which it is taken to go on beyond an open horizon.
	overtime float64
}

func newRail(p *Problem) *rail {
	r := &rail{Problem: p, free: make([]reach, len(p.Cranes)), jobs: make([]job, len(p.Ships))}
	for i, crane := range p.Cranes {
		r.free[i] = reach{0, p.QuayM - p.GapM*float64(len(p.Cranes)-1)}
		if crane.Down {
			at := crane.Position - r.gaps(i)
			r.free[i] = reach{at, at}
		}
	}
	tighten(r.free)
	for v := range p.Ships {
		r.jobs[v] = r.newJob(&p.Ships[v])
	}
	return r
}

func (p *Problem) gaps(crane int) float64 { return p.GapM * float64(crane) }

func (r *rail) newJob(ship *Ship) job {
	j := job{Ship: ship, reach: make([]reach, len(r.Cranes)), overtime: r.overtime(ship)}
	j.first, j.end = r.span(ship)
	j.least, j.most = r.limits(ship)
	var rates []float64
	for i, free := range r.free {
		j.reach[i] = reach{max(free.from, ship.From-r.gaps(i)), min(free.to, ship.To-r.gaps(i))}
		if r.Cranes[i].Down {
			j.reach[i] = reach{1, 0}
		}
		if !j.reach[i].empty() {
			rates = append(rates, ship.Rates[i])
		}
	}
	j.most = min(j.most, len(rates))
	for j.most > 0 && r.gaps(j.most-1) > ship.To-ship.From+epsilon {
		j.most--
	}
	if j.most < j.least {
		j.most = 0
	}
	j.paces = fastest(rates)[:j.most+1]
	return j
}

// overtime is the pace of a ship's fastest cranes, whether or not they can reach it now.
func (p *Problem) overtime(ship *Ship) float64 {
	_, most := p.limits(ship)
	if pace := fastest(slices.Clone(ship.Rates))[most]; pace > 0 {
		return pace
	}
	return 1
}

// fastest sorts rates, and gives the sum of the n greatest for every n.
func fastest(rates []float64) []float64 {
	slices.Sort(rates)
	sums := make([]float64, len(rates)+1)
	for n := range rates {
		sums[n+1] = sums[n] + rates[len(rates)-1-n]
	}
	return sums
}

// tighten narrows each crane's reach to what its neighbours leave it.
func tighten(reaches []reach) {
	for i := 1; i < len(reaches); i++ {
		if reaches[i].from < reaches[i-1].from {
			reaches[i].from = reaches[i-1].from
		}
	}
	for i := len(reaches) - 2; i >= 0; i-- {
		if reaches[i].to > reaches[i+1].to {
			reaches[i].to = reaches[i+1].to
		}
	}
}

// clash reports whether crane i cannot work ship v while another crane, c, works ship w. Cranes
// that do not clash in pairs can all stand where they must at once.
func (r *rail) clash(i, v, c, w int) bool {
	if i > c {
		i, v, c, w = c, w, i, v
	}
	return r.jobs[v].reach[i].from > r.jobs[w].reach[c].to+epsilon
}

// period is the period of the plan in which a time falls, for a time less than two cycles.
func (r *rail) period(time int) int {
	if time >= r.Periods {
		return time - r.Periods
	}
	return time
}

// time is the reverse of period, for a ship: in a cycle, periods before its arrival come last.
func (r *rail) time(v, period int) int {
	if r.Cyclic && period < r.jobs[v].first {
		return period + r.Periods
	}
	return period
}

// present reports whether a ship may be worked in a period.
func (r *rail) present(v, period int) bool {
	time := r.time(v, period)
	return r.jobs[v].first <= time && time < r.jobs[v].end
}
