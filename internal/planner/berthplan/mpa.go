package berthplan

import (
	"cmp"
	"slices"
)

// MPA is the model predictive allocation of Cahyono et al., section III-B: the best berthing order
// and crane splits for the problem's ships. It visits at most budget nodes of the search tree once
// it has a plan, and says if that cut it short. The problem may have no move time.
//
// The search is a branch and bound with limited discrepancy: it first follows the rule of least work
// first, and then allows more and more deviations from it. So a search that is cut short has still
// tried other first moves.
func MPA(p *Problem, budget int) Plan {
	root := newTerminal(p)
	m := &mpa{relaxation: newRelaxation(p), budget: budget, bestCost: never, like: alikeBerths(p), linear: isLinear(p)}
	for deviations := 0; ; deviations += 1 + deviations/3 {
		m.limited = false
		m.visit(root, 0, deviations)
		if !m.limited || m.cutShort {
			break
		}
	}
	t := root.recording()
	for _, step := range m.best {
		step.apply(t)
	}
	plan := t.result()
	plan.CutShort = m.cutShort
	return plan
}

type mpa struct {
	*relaxation
	like   []bool // for each berth, whether it is just like the one before it
	linear bool

	levels            []*level
	best              []choice
	bestCost          float64
	budget            int
	limited, cutShort bool
}

// A choice gives a berth to a ship, or else splits the cranes and waits for the next event.
type choice struct {
	berth, ship int
	cranes      []int // by berth; nil for a berthing
	until       float64
}

func (c choice) apply(t *terminal) {
	if c.cranes == nil {
		t.place(c.berth, c.ship)
		return
	}
	t.share(c.cranes)
	t.advance(c.until)
}

// level is the storage for one depth of the search, and the choice being tried there.
type level struct {
	choice
	after             terminal
	least, split, ids []int
}

func (m *mpa) visit(t *terminal, depth, deviations int) {
	if t.unserved == 0 {
		m.keepIfBest(t, depth)
		return
	}
	if m.best != nil && m.bound(t) >= m.bestCost*(1-1e-12) {
		return
	}
	if depth == len(m.levels) {
		m.levels = append(m.levels, &level{least: make([]int, len(t.slots)), split: make([]int, len(t.slots))})
	}
	if berth := t.berthToGive(); berth >= 0 {
		m.giveBerth(t, berth, depth, deviations)
	} else {
		m.splitCranes(t, depth, deviations)
	}
}

func (m *mpa) keepIfBest(t *terminal, depth int) {
	if t.total() >= m.bestCost*(1-1e-12) {
		return
	}
	m.bestCost, m.best = t.total(), make([]choice, depth)
	for i, l := range m.levels[:depth] {
		m.best[i] = l.choice
		m.best[i].cranes = slices.Clone(l.cranes)
	}
}

// try follows a choice, and reports whether later choices at this depth are worth offering.
func (m *mpa) try(t *terminal, c choice, depth, deviations int) bool {
	if deviations < 0 {
		m.limited = true
		return false
	}
	if m.budget--; m.budget < 0 && m.best != nil {
		m.cutShort = true
		return false
	}
	l := m.levels[depth]
	l.choice = c
	l.after.resetTo(t)
	c.apply(&l.after)
	m.visit(&l.after, depth+1, deviations)
	return true
}

func (m *mpa) giveBerth(t *terminal, berth, depth, deviations int) {
	l := m.levels[depth]
	l.ids = l.ids[:0]
	for ship := range t.p.Ships {
		if t.canTake(berth, ship) {
			l.ids = append(l.ids, ship)
		}
	}
	soonestDone := func(a, b int) int { return cmp.Or(cmp.Compare(m.doneAlone(t, a), m.doneAlone(t, b)), a-b) }
	slices.SortFunc(l.ids, soonestDone)
	ships := l.ids
	// Two like berths that are given at once could swap their ships, so one of the ways will do.
	if depth > 0 && m.like[berth] {
		if last := m.levels[depth-1].choice; last.cranes == nil && last.berth == berth-1 {
			after, _ := slices.BinarySearchFunc(ships, last.ship, soonestDone)
			ships = ships[after:]
		}
	}
	for rank, ship := range ships {
		if !m.try(t, choice{berth: berth, ship: ship}, depth, deviations-min(rank, 1)) {
			return
		}
	}
}

func (m *mpa) splitCranes(t *terminal, depth, deviations int) {
	l := m.levels[depth]
	working, spare, until := t.minimums(l.least, l.ids[:0])
	l.ids = working
	slices.SortFunc(working, func(a, b int) int { return cmp.Or(cmp.Compare(m.workLeft(t, a), m.workLeft(t, b)), a-b) })
	c, room := choice{cranes: l.split, until: until}, 0
	for _, b := range working {
		room += t.maxCranes(b) - l.least[b]
	}
	forced := len(working) < 2 || spare == 0 || room <= spare

	// First the splits that favour one ship, and fill up the others in order.
	for rank := range max(1, len(working)) {
		copy(l.split, l.least)
		left := spare
		if rank > 0 {
			left = topUp(l.split, working[rank], t.maxCranes(working[rank]), left)
		}
		for _, b := range working {
			left = topUp(l.split, b, t.maxCranes(b), left)
		}
		if !m.try(t, c, depth, deviations-min(rank, 1)) || forced {
			return
		}
	}
	if m.linear && allHere(t) {
		return
	}
	copy(l.split, l.least)
	everySplit(t, l.split, working, spare, func() bool { return m.try(t, c, depth, deviations-2) })
}

// everySplit adds all the spare cranes to the berths in every way, until visit returns false.
func everySplit(t *terminal, cranes, berths []int, spare int, visit func() bool) bool {
	if len(berths) == 0 {
		return spare > 0 || visit()
	}
	b, least := berths[0], cranes[berths[0]]
	defer func() { cranes[b] = least }()
	for more := min(spare, t.maxCranes(b)-least); more >= 0; more-- {
		if cranes[b] = least + more; !everySplit(t, cranes, berths[1:], spare-more, visit) {
			return false
		}
	}
	return true
}
