package yard

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// fill adds imports to the containers that are there at the start, until each area has its share.
//
// The containers that are in a yard at some moment are not a fair sample of those that pass through:
// one that stays twice as long is twice as likely to be there. So each dwell is drawn in proportion
// to its length, and the start of the run falls anywhere in it.
func (m *model) fill() {
	if m.settings.StartFill == 0 {
		return
	}
	var teu [len(areaNames)]int
	for _, b := range m.starters {
		teu[b.Area] += b.teu()
	}
	for i, a := range m.areas {
		flow := m.dwells.imports
		if pb.YardArea(i) == pb.YardArea_YARD_AREA_EMPTY && m.dwells.empty != nil {
			flow = m.dwells.empty
		}
		dwell, areaLuck := byLength(flow), m.luck.named("fill "+areaNames[i])
		for n, left := uint64(0), int(m.settings.StartFill*float64(a.slots)+0.5)-teu[i]; left > 0; n++ {
			l := areaLuck.numbered(n)
			b := m.register(&pb.Container{Area: pb.YardArea(i), Forty: left > 1 && l.draw(drawSize) < m.settings.FortyShare}, l)
			stays := dwell(l.draw(drawDwell))
			came := m.start.Add(-time.Duration(l.draw(drawAge) * float64(stays)).Round(time.Second))
			b.Since, b.leaves, b.stage = int64(came), came.Add(stays), waiting
			m.starters, left = append(m.starters, b), left-b.teu()
		}
	}
}

// byLength gives the quantiles of a distribution of days in which each value is weighted by its size.
func byLength(d dist.Dist) func(p float64) time.Duration {
	const points = 2000
	values, sums, sum := make([]time.Duration, points), make([]float64, points), 0.0
	for i := range values {
		values[i] = days(d.Quantile((float64(i) + 0.5) / points))
		sum += values[i].Hours()
		sums[i] = sum
	}
	return func(p float64) time.Duration { return values[sort.SearchFloat64s(sums, p*sum)] }
}

// placeStarters stows the containers that have a slot in the table, from the ground up. The policy
// then places the others in the order in which they came. Those beyond an area's limit overflow,
// unless the table has them.
func (m *model) placeStarters() {
	const unslotted = 1 << 30
	rank := func(b *box) int {
		if b.row != nil && b.row.pile != yard.NoPile {
			return b.row.tier
		}
		return unslotted
	}
	slices.SortStableFunc(m.starters, func(a, b *box) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.Since, b.Since)) })
	var listed [len(areaNames)]int // the TEU of the table that have yet to be placed
	for _, b := range m.starters {
		if b.row != nil {
			listed[b.Area] += b.teu()
		}
	}
	for _, b := range m.starters {
		if b.entry = pb.YardMoveKind_YARD_MOVE_KIND_START; b.row != nil {
			listed[b.Area] -= b.teu()
		}
		switch a := &m.areas[b.Area]; {
		case rank(b) != unslotted:
			a.taken += b.teu()
			m.room.Keep(b.Container, b.row.pile)
			m.settle(b, b.row.pile)
		case b.row != nil || a.taken+listed[b.Area]+b.teu() <= a.limit:
			m.ask(b)
		default:
			m.settle(b, yard.NoPile)
		}
	}
	m.starters = nil
}
