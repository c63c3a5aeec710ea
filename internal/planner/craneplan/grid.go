package craneplan

import "slices"

// A grid is a plan in the making: a row for each period, with running totals that let a change be
// priced in less time than the whole.
type grid struct {
	*rail
	rows [][]int
	// reaches follow from the rows. They are worked out only when travel is, and are stale until then.
	reaches [][]reach
	stale   []bool
	// before is the row ahead of period 0, and idle the one after the last, outside a cycle.
	before, idle []int
	totals
}

type totals struct {
	// done and leaves are by ship: the work that it gets, and the end of its last period of it.
	done   []float64
	leaves []int
	// busy counts the periods by how many cranes work in them.
	busy           []int
	changes, apart int
}

func (t *totals) copy(from *totals) {
	t.done, t.leaves, t.busy = append(t.done[:0], from.done...), append(t.leaves[:0], from.leaves...), append(t.busy[:0], from.busy...)
	t.changes, t.apart = from.changes, from.apart
}

func newGrid(p *Problem) *grid {
	cranes := len(p.Cranes)
	g := &grid{
		rail: newRail(p), stale: make([]bool, p.Periods), before: idleRow(cranes), idle: idleRow(cranes),
		totals: totals{done: make([]float64, len(p.Ships)), leaves: make([]int, len(p.Ships)), busy: make([]int, cranes+1)},
	}
	for range p.Periods {
		g.rows, g.reaches = append(g.rows, idleRow(cranes)), append(g.reaches, slices.Clone(g.free))
	}
	for v := range g.jobs {
		g.leaves[v] = g.jobs[v].first
	}
	if p.Placed {
		for i, crane := range p.Cranes {
			g.before[i] = crane.Ship
		}
	}
	g.busy[0], g.changes = p.Periods, cranes-count(g.before, Idle)
	return g
}

// set makes row that of a period, less the cranes of any ship that has too few.
func (g *grid) set(period int, row []int) {
	for _, v := range row {
		if v != Idle && g.jobs[v].least > 1 && count(row, v) < g.jobs[v].least {
			release(row, v)
		}
	}
	old, previous, next := g.rows[period], g.previous(period), g.next(period)
	g.busy[len(old)-count(old, Idle)]--
	g.busy[len(row)-count(row, Idle)]++
	g.apart += apart(row) - apart(old)
	for i, v := range row {
		was := old[i]
		if was == v {
			continue
		}
		old[i] = v
		if previous != nil {
			g.changes += changes(previous[i], v) - changes(previous[i], was)
		}
		if next != nil {
			g.changes += changes(v, next[i]) - changes(was, next[i])
		}
		if v != Idle {
			g.done[v] += g.jobs[v].Rates[i]
			g.leaves[v] = max(g.leaves[v], g.time(v, period)+1)
		}
		if was != Idle {
			g.done[was] -= g.jobs[was].Rates[i]
			for g.leaves[was] > g.jobs[was].first && !slices.Contains(g.rows[g.period(g.leaves[was]-1)], was) {
				g.leaves[was]--
			}
		}
	}
	g.stale[period] = true
}

// previous is the row ahead of a period: nil in a cycle of just that period.
func (g *grid) previous(period int) []int {
	switch {
	case period > 0:
		return g.rows[period-1]
	case !g.Cyclic:
		return g.before
	case g.Periods > 1:
		return g.rows[g.Periods-1]
	}
	return nil
}

// next is the row after a period: nil in a cycle of just that period, and at an open horizon.
func (g *grid) next(period int) []int {
	switch {
	case period+1 < g.Periods:
		return g.rows[period+1]
	case g.Cyclic && g.Periods > 1:
		return g.rows[0]
	case g.Cyclic || g.Open:
		return nil
	}
	return g.idle
}

// changes counts a crane's stop and start in going from one ship, or none, to another.
func changes(from, to int) int {
	switch {
	case from == to:
		return 0
	case from == Idle || to == Idle:
		return 1
	}
	return 2
}

// apart counts the neighbours of which just one works.
func apart(row []int) (n int) {
	for i := 1; i < len(row); i++ {
		if (row[i] == Idle) != (row[i-1] == Idle) {
			n++
		}
	}
	return n
}

func (g *grid) peak() int {
	n := len(g.busy) - 1
	for n > 0 && g.busy[n] == 0 {
		n--
	}
	return n
}

// needsWork reports whether a ship gets less work than it wants.
func (g *grid) needsWork(v int) bool { return g.done[v] < g.jobs[v].Work-epsilon }

func (g *grid) departure(v int) float64 {
	if j := &g.jobs[v]; g.needsWork(v) {
		return float64(j.end) + (j.Work-g.done[v])/j.overtime
	}
	return float64(g.leaves[v])
}

// cranePaths gives each crane's reach in each period.
func (g *grid) cranePaths() cranePaths {
	for period, stale := range g.stale {
		if stale {
			g.narrow(g.reaches[period], g.rows[period])
			g.stale[period] = false
		}
	}
	return cranePaths{g.Problem, g.reaches}
}

// load sets every row.
func (g *grid) load(rows [][]int) {
	for period, row := range rows {
		g.set(period, slices.Clone(row))
	}
}
