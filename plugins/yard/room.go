package yard

import (
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// An area is the blocks for one kind of container, and the containers that wait for room in them.
type area struct {
	zones []int32
	// These are in TEU. taken includes the places that are kept, and those that have been asked for.
	slots, limit, taken int
	// queues and refused are by size, since there may be a place for a 20 and none for a 40. A size
	// that the policy has refused is not asked for again until a container has left.
	queues  [2][]*box
	refused [2]bool
	// trying is the one container of the queues for which the policy is being asked.
	trying *box
}

// first is the container that has waited longest and may yet find a place, or nil.
func (a *area) first() (first *box) {
	for size, queue := range a.queues {
		for len(queue) > 0 && queue[0].stage != waiting {
			queue[0], queue = nil, queue[1:]
		}
		if a.queues[size] = queue; len(queue) > 0 && !a.refused[size] && (first == nil || queue[0].since < first.since) {
			first = queue[0]
		}
	}
	return first
}

// findRoom starts to look for a place for a container that has come. It ends in settle.
func (m *model) findRoom(b *box, entry pb.YardMoveKind) {
	b.stage, b.entry, b.since = waiting, entry, m.now
	a := &m.areas[b.Area]
	if a.first() == nil && len(a.queues[b.teu()-1]) == 0 && a.taken+b.teu() <= a.limit {
		m.ask(b)
		return
	}
	m.hold(b)
	m.admit(a)
}

func (m *model) ask(b *box) {
	m.areas[b.Area].taken += b.teu()
	m.unanswered++
	b.asked, b.described = true, true
	wanted := m.messages.slotWanted.New()
	wanted.Container = b.Container
	sdk.Send(m.out, wanted)
}

// admit asks for a place for the first in an area's queues. Its answer brings on the next.
func (m *model) admit(a *area) {
	if b := a.first(); b != nil && a.trying == nil && a.taken+b.teu() <= a.limit {
		a.trying = b
		m.ask(b)
	}
}

func (m *model) answered(b *box, pile int32) {
	a := &m.areas[b.Area]
	if a.trying == b {
		a.trying = nil
	}
	if pile != yard.NoPile {
		m.room.Keep(b.Container, pile)
		m.settle(b, pile)
		m.admit(a)
		return
	}
	a.taken -= b.teu()
	switch {
	case b.entry == pb.YardMoveKind_YARD_MOVE_KIND_START || b.held && b.overflowsAt <= m.now:
		m.settle(b, yard.NoPile)
	case b.held:
		a.refused[b.teu()-1] = true
	default:
		a.refused[b.teu()-1] = true
		m.hold(b)
	}
	m.admit(a)
}

// hold makes a container wait for room, until it overflows. A ship's containers share one wait, or
// else each few of them would keep it for the whole of overflow_after again.
func (m *model) hold(b *box) {
	a := &m.areas[b.Area]
	a.queues[b.teu()-1] = append(a.queues[b.teu()-1], b)
	b.held, b.overflowsAt = true, m.now.Add(m.settings.OverflowAfter)
	if s := b.from; s == nil {
		m.trucksHeld++
	} else {
		if s.held == 0 {
			s.overflowsAt = m.now.Add(s.patience)
		}
		b.overflowsAt = s.overflowsAt
		s.held++
		m.liftsHeld++
		m.touch(s)
	}
	m.diary.Push(max(m.now, b.overflowsAt), func() {
		if b.stage == waiting && !b.asked {
			m.settle(b, yard.NoPile)
			a.refused[b.teu()-1] = false
			m.admit(a)
		}
	})
}

// settle sends a container on its way to a pile, or to the overflow depot.
func (m *model) settle(b *box, pile int32) {
	b.stage, b.pile = coming, pile
	switch s := b.from; {
	case b.entry == pb.YardMoveKind_YARD_MOVE_KIND_START:
		m.stow(b, m.zoneOf(b))
	case s != nil:
		if b.held {
			s.held--
			m.liftsHeld--
			s.patience = max(0, s.overflowsAt.Sub(m.now))
		}
		s.unplaced--
		s.placed, b.from = append(s.placed, b), nil
		m.touch(s)
	default:
		if b.held {
			m.trucksHeld--
		}
		m.truckHasPlace(b)
	}
}
