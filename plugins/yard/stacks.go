package yard

import (
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// stacks is where the containers are.
type stacks struct {
	room  *yard.Room
	piles [][]*box // each from the ground up
	areas [len(areaNames)]area
	// content is by block. It includes the containers that are set aside.
	content []struct{ containers, teu int }
	// unanswered counts the containers for which the policy owes a SlotOrder.
	unanswered int
	// liftsHeld and trucksHeld count the containers that are waiting for room.
	liftsHeld, trucksHeld int
}

func newStacks(plan *pb.YardPlan, maxFill float64) stacks {
	s := stacks{room: yard.NewRoom(plan), content: make([]struct{ containers, teu int }, len(plan.Blocks))}
	for _, block := range plan.Blocks {
		tiers := int(block.Tiers)
		for pile := range slices.Chunk(make([]*box, slotsIn(block)), tiers) {
			s.piles = append(s.piles, pile[:0])
		}
		s.areas[block.Area].slots += slotsIn(block)
	}
	for i := range s.areas {
		s.areas[i].limit = int(math.Ceil(maxFill*float64(s.areas[i].slots) - 1e-9))
	}
	for z, zone := range s.room.Zones {
		s.areas[zone.Block.Area].zones = append(s.areas[zone.Block.Area].zones, int32(z))
	}
	return s
}

func slotsIn(block *pb.YardBlock) int { return int(block.Bays * block.Rows * block.Tiers) }

// pileName counts from 1, as a table does.
func (s *stacks) pileName(pile int32) string {
	place := s.room.Places[pile]
	return fmt.Sprintf("block %s, bay %d, row %d", s.room.Blocks[place.Block].Name, place.Bay+1, place.Row+1)
}

// zoneOf is where a container is handed over. Those of the overflow depot are spread over their area.
func (s *stacks) zoneOf(b *box) int32 {
	if b.pile == yard.NoPile {
		zones := s.areas[b.Area].zones
		return zones[uint64(b.luck)%uint64(len(zones))]
	}
	return s.room.Places[b.pile].Zone
}

// above counts the containers on top of one. It is 0 for one that is on no pile.
func (s *stacks) above(b *box) int {
	if b.pile == yard.NoPile {
		return 0
	}
	pile := s.piles[b.pile]
	if tier := slices.Index(pile, b); tier >= 0 {
		return len(pile) - 1 - tier
	}
	return 0
}

// push puts a container on its pile, and gives its tier.
func (s *stacks) push(b *box) int {
	s.piles[b.pile] = append(s.piles[b.pile], b)
	return len(s.piles[b.pile]) - 1
}

// pop takes the container off the top of a pile, and gives the tier that it had.
func (s *stacks) pop(pile int32) int {
	tier := len(s.piles[pile]) - 1
	s.piles[pile][tier] = nil
	s.piles[pile] = s.piles[pile][:tier]
	return tier
}

func (s *stacks) count(b *box, change int) {
	content := &s.content[s.room.Places[b.pile].Block]
	content.containers += change
	content.teu += change * b.teu()
}

func (m *model) sendMove(b *box, kind pb.YardMoveKind, tier int, crane int32) {
	move := m.messages.moves.New()
	move.Container, move.Kind, move.Pile, move.Tier, move.Crane = b.Id, kind, b.pile, int32(tier), crane
	if !b.described {
		move.Details, b.described = b.Container, true
	}
	sdk.Send(m.out, move)
}

// stow puts a container in the place that is kept for it, or in the overflow depot.
func (m *model) stow(b *box, crane int32) {
	tier := 0
	if b.pile != yard.NoPile {
		tier = m.push(b)
		m.count(b, 1)
	}
	b.stage, b.since = stowed, m.now
	m.sendMove(b, b.entry, tier, crane)
	if b.outbound {
		return
	}
	m.wantPickup(b)
	if b.pile == yard.NoPile {
		m.forget(b)
	}
}

// takeOut takes a container off the top of its pile, or out of the overflow depot, for good.
func (m *model) takeOut(b *box, kind pb.YardMoveKind, crane int32) {
	m.sampleExit(b)
	m.forget(b)
	if b.pile == yard.NoPile {
		m.sendMove(b, kind, 0, crane)
		return
	}
	m.sendMove(b, kind, m.pop(b.pile), crane)
	m.room.Free(b.Container, b.pile)
	m.count(b, -1)
	m.pickups++
	a := &m.areas[b.Area]
	a.taken -= b.teu()
	a.refused = [2]bool{}
	m.admit(a)
}

func (m *model) forget(b *box) {
	m.boxes.Delete(b.Id)
	if b.row != nil {
		m.unfinished--
	}
}
