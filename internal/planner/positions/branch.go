package positions

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A tree is a branch and bound over which ship of each pair lies nearer the start of the quay. Only
// pairs that clash in the cheapest positions so far are ever branched on.
type tree struct {
	ctx context.Context
	Problem
	pairs []pair
	net   *network

	best []float64 // nil until there is a plan
	cost float64
	// free, if not nil, marks the ships that may change sides. Other pairs keep those of best.
	free []bool
	// deadEnds counts, by ship, the dead ends that it had a part in.
	deadEnds    []float64
	work, limit int

	// Scratch for one node.
	clashes []clash
	pressed []int
	owner   []int // by strut, 1 + the counted clash that presses it
}

// A clash is a pair of ships in each other's way, and what it would cost to part them.
type clash struct {
	// sides are the two ways to part them, the cheaper first.
	sides [2]strut
	rise  [2]float64
	// pressed lists the struts whose forces either way changes.
	pressed []int
}

// mostClashes is how many clashes a node weighs, so that a long plan is worked from its start.
const mostClashes = 48

func newTree(ctx context.Context, p Problem) *tree {
	return &tree{ctx: ctx, Problem: p, pairs: p.pairs(), net: newNetwork(p), cost: math.Inf(1), deadEnds: make([]float64, len(p.Ships))}
}

// search looks for a better plan with about so much work, and gives a bound on those it may choose from.
func (t *tree) search(work int) (bound float64) {
	t.limit = t.work + work
	return min(t.visit(), t.cost)
}

// cutoff is the cost from which a plan is no better than the best.
func (t *tree) cutoff() float64 {
	if t.best == nil {
		return math.Inf(1)
	}
	return t.cost - 1e-9*max(1, math.Abs(t.cost))
}

func (t *tree) spent() bool { return t.work >= t.limit || t.ctx.Err() != nil }

// visit searches below the present state of the network, and leaves it as it was. It gives a bound on
// the plans that it had no time for, which is +Inf if there are none.
func (t *tree) visit() float64 {
	defer t.net.undo(t.net.mark())
	bound := t.net.cost
	for forced := true; forced; {
		if t.net.cost >= t.cutoff() {
			return math.Inf(1)
		}
		if t.spent() {
			return bound
		}
		if !t.weighClashes() {
			return math.Inf(1)
		}
		if len(t.clashes) == 0 {
			t.best, t.cost = slices.Clone(t.net.at[:len(t.Ships)]), t.net.cost
			return math.Inf(1)
		}
		rise := t.leastRise()
		if bound = max(bound, t.net.cost+rise); bound >= t.cutoff() {
			return math.Inf(1)
		}
		forced = t.force(rise)
	}
	left := math.Inf(1)
	for _, side := range t.worst().sides {
		before := t.net.mark()
		t.net.add(side, t.cutoff())
		left = min(left, t.visit())
		t.net.undo(before)
	}
	return max(bound, left)
}

// apart is the rule that one ship lies before another.
func (p Problem) apart(left, right int) strut {
	return strut{left: left, right: right, length: p.Ships[left].LengthM + p.GapM, strength: rigid}
}

// inOrder is the rule that a pair lies in the order that it has at some positions.
func (p Problem) inOrder(both pair, at []float64) strut {
	if i, j := both[0], both[1]; at[i]+p.Ships[i].LengthM/2 < at[j]+p.Ships[j].LengthM/2 {
		return p.apart(i, j)
	}
	return p.apart(both[1], both[0])
}

func (t *tree) collide(both pair) bool {
	i, j := both[0], both[1]
	ahead := t.net.at[j] - t.net.at[i]
	return ahead-(t.Ships[i].LengthM+t.GapM) < -toleranceM && -ahead-(t.Ships[j].LengthM+t.GapM) < -toleranceM
}

// weighClashes tries both ways out of each clash, and reports false at one that has none.
func (t *tree) weighClashes() bool {
	t.work += 1 + len(t.pairs)/100
	t.clashes, t.pressed = t.clashes[:0], t.pressed[:0]
	if t.free != nil && !t.keepSides() {
		return false
	}
	for _, both := range t.pairs {
		if !t.collide(both) {
			continue
		}
		c := t.weigh(both)
		if t.net.cost+c.rise[0] >= t.cutoff() {
			t.deadEnds[both[0]]++
			t.deadEnds[both[1]]++
			return false
		}
		if t.clashes = append(t.clashes, c); len(t.clashes) == mostClashes {
			break
		}
	}
	return true
}

// keepSides parts the pairs that are not free, and reports whether a better plan is still possible.
func (t *tree) keepSides() bool {
	for again := true; again && t.net.cost < t.cutoff(); {
		again = false
		for _, both := range t.pairs {
			if !t.free[both[0]] && !t.free[both[1]] && t.collide(both) {
				t.net.add(t.inOrder(both, t.best), t.cutoff())
				t.work, again = t.work+1, true
			}
		}
	}
	return t.net.cost < t.cutoff()
}

func (t *tree) weigh(both pair) clash {
	near := t.inOrder(both, t.net.at)
	c, before, first := clash{sides: [2]strut{near, t.apart(near.right, near.left)}}, t.net.mark(), len(t.pressed)
	for i, side := range c.sides {
		t.net.add(side, t.cutoff())
		c.rise[i] = t.net.cost - before.cost
		for _, change := range t.net.trail[before.trail:] {
			if change.isForce {
				t.pressed = append(t.pressed, change.index)
			}
		}
		t.net.undo(before)
	}
	if c.pressed, t.work = t.pressed[first:], t.work+2; c.rise[1] < c.rise[0] {
		c.sides[0], c.sides[1], c.rise[0], c.rise[1] = c.sides[1], c.sides[0], c.rise[1], c.rise[0]
	}
	return c
}

// leastRise is what all the clashes must cost at least. The rises of clashes that press no strut in
// common add up, since their forces can act at once; such clashes are counted, the dearest first.
func (t *tree) leastRise() (total float64) {
	slices.SortStableFunc(t.clashes, func(a, b clash) int { return cmp.Compare(b.rise[0], a.rise[0]) })
	t.owner = append(t.owner[:0], make([]int, len(t.net.struts))...)
	for i := range t.clashes {
		if c := &t.clashes[i]; !slices.ContainsFunc(c.pressed, func(strut int) bool { return t.owner[strut] != 0 }) {
			total += c.rise[0]
			for _, strut := range c.pressed {
				t.owner[strut] = i + 1
			}
		}
	}
	return total
}

// force parts each clash whose dearer way cannot lead to a better plan, and reports whether there was one.
func (t *tree) force(leastRise float64) (forced bool) {
	bound := t.net.cost + leastRise
	for i := range t.clashes {
		c, others := &t.clashes[i], bound
		var shared [mostClashes + 1]bool
		for _, strut := range c.pressed {
			if owner := t.owner[strut]; owner != 0 && !shared[owner] {
				shared[owner], others = true, others-t.clashes[owner-1].rise[0]
			}
		}
		if others+c.rise[1] >= t.cutoff() {
			t.net.add(c.sides[0], t.cutoff())
			forced = true
		}
	}
	return forced
}

// worst is the clash to branch on: one that is costly either way, between ships that have often led
// to dead ends.
func (t *tree) worst() *clash {
	var worst *clash
	most := -1.0
	for i := range t.clashes {
		c := &t.clashes[i]
		side := c.sides[0]
		score := (c.rise[0] + 1e-6) * (c.rise[1] + 1e-6) * (1 + t.deadEnds[side.left] + t.deadEnds[side.right])
		if score > most {
			worst, most = c, score
		}
	}
	return worst
}
