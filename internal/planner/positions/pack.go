package positions

import (
	"context"
	"math"
)

// A packer looks for any positions at all. With no cost to lead it, it narrows the range of each
// ship as pairs are put in order, and first orders the pairs that have little room and have often
// led to a dead end. It starts afresh now and then, to make use of what it has learnt.
type packer struct {
	ctx       context.Context
	size      []float64 // by ship: its length and the gap
	low, high []float64 // by ship: the range of its position
	pairs     []pair
	pairsOf   [][]int   // by ship
	first     []int     // by pair: which of its two lies first, or open
	deadEnds  []float64 // by pair: 1 + its dead ends

	narrowed    []narrowing // to be undone
	ordered     []int
	queue       []int // ships whose neighbours have yet to be narrowed
	work, limit int
}

// A narrowing is a ship's range as it was.
type narrowing struct {
	ship      int
	low, high float64
}

const open = -1

func newPacker(ctx context.Context, p Problem) *packer {
	k := &packer{ctx: ctx, pairs: p.pairs(), pairsOf: make([][]int, len(p.Ships))}
	for _, ship := range p.Ships {
		low, high := 0.0, p.QuayM-ship.LengthM
		if ship.Fixed != nil {
			low, high = max(low, *ship.Fixed), min(high, *ship.Fixed)
		}
		k.size, k.low, k.high = append(k.size, ship.LengthM+p.GapM), append(k.low, low), append(k.high, high)
	}
	for i, both := range k.pairs {
		k.first, k.deadEnds = append(k.first, open), append(k.deadEnds, 1)
		k.pairsOf[both[0]], k.pairsOf[both[1]] = append(k.pairsOf[both[0]], i), append(k.pairsOf[both[1]], i)
	}
	return k
}

// pack leaves the positions in low, if it finds them.
func (k *packer) pack(effort int) (found, impossible bool) {
	for ship := range k.size {
		if k.queue = append(k.queue, ship); k.low[ship] > k.high[ship]+toleranceM {
			return false, true
		}
	}
	if !k.propagate() {
		return false, true
	}
	for slice := 10 + 2*len(k.pairs); k.work < effort && k.ctx.Err() == nil; slice += slice / 8 {
		k.limit = min(k.work+slice, effort)
		if k.visit() {
			return true, false
		}
		if k.work < k.limit && k.ctx.Err() == nil {
			return false, true
		}
	}
	return false, false
}

func (k *packer) visit() bool {
	i := k.tightest()
	if i == open {
		return true
	}
	roomier := 0
	if k.room(i, 1) > k.room(i, 0) {
		roomier = 1
	}
	for _, first := range [2]int{roomier, 1 - roomier} {
		if k.work++; k.work >= k.limit || k.ctx.Err() != nil {
			break
		}
		narrowed, ordered := len(k.narrowed), len(k.ordered)
		k.order(i, first)
		if k.queue = append(k.queue, k.pairs[i][0]); k.propagate() && k.visit() {
			return true
		}
		k.undo(narrowed, ordered)
	}
	return false
}

// room is how far apart a pair can lie, beyond the gap, with one of them first.
func (k *packer) room(i, first int) float64 {
	left, right := k.pairs[i][first], k.pairs[i][1-first]
	return k.high[right] - k.low[left] - k.size[left]
}

// tightest gives the pair to order next, or open if all are in order.
func (k *packer) tightest() int {
	tightest, least := open, math.Inf(1)
	for i, both := range k.pairs {
		if k.first[i] == open {
			if ranges := k.high[both[0]] - k.low[both[0]] + k.high[both[1]] - k.low[both[1]]; ranges < least*k.deadEnds[i] {
				tightest, least = i, ranges/k.deadEnds[i]
			}
		}
	}
	return tightest
}

func (k *packer) order(i, first int) { k.first[i], k.ordered = first, append(k.ordered, i) }

// propagate narrows the ranges until they agree with every pair, and reports false if one is left empty.
func (k *packer) propagate() bool {
	defer func() { k.queue = k.queue[:0] }()
	for next := 0; next < len(k.queue); next++ { //nolint:intrange // the queue grows meanwhile
		for _, i := range k.pairsOf[k.queue[next]] {
			if !k.revise(i) {
				k.deadEnds[i]++
				return false
			}
		}
	}
	return true
}

func (k *packer) revise(i int) bool {
	if k.first[i] == open {
		switch {
		case k.room(i, 0) < -toleranceM:
			k.order(i, 1)
		case k.room(i, 1) < -toleranceM:
			k.order(i, 0)
		default:
			return true
		}
	}
	if k.room(i, k.first[i]) < -toleranceM {
		return false
	}
	left, right := k.pairs[i][k.first[i]], k.pairs[i][1-k.first[i]]
	if low := k.low[left] + k.size[left]; low > k.low[right]+toleranceM {
		k.narrow(right, low, k.high[right])
	}
	if high := k.high[right] - k.size[left]; high < k.high[left]-toleranceM {
		k.narrow(left, k.low[left], high)
	}
	return true
}

func (k *packer) narrow(ship int, low, high float64) {
	k.narrowed, k.queue = append(k.narrowed, narrowing{ship, k.low[ship], k.high[ship]}), append(k.queue, ship)
	k.low[ship], k.high[ship] = low, high
}

func (k *packer) undo(narrowed, ordered int) {
	for i := len(k.narrowed) - 1; i >= narrowed; i-- {
		was := k.narrowed[i]
		k.low[was.ship], k.high[was.ship] = was.low, was.high
	}
	for _, i := range k.ordered[ordered:] {
		k.first[i] = open
	}
	k.narrowed, k.ordered = k.narrowed[:narrowed], k.ordered[:ordered]
}
