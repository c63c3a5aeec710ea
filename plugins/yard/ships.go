package yard

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// fleet is the ships from their announcement until they leave.
type fleet struct {
	hasShips  bool
	ships     map[string]*ship
	manifests []*pb.Manifest // not yet booked
	// open are the ships that have not begun to load, by ETA.
	open []*ship
	// shipless are the containers that have missed their ship, and have no other yet.
	shipless []*box
	// touched are the ships that may have lifts to be given in this step.
	touched []*ship
}

type ship struct {
	call *pb.Call
	eta  core.Time
	luck luck

	// It discharges the containers of aboard, and then so many imports, which are made as they are needed.
	aboard  []*box
	imports int64
	// Of those that have been turned to, unplaced have no place yet, held are waiting for room, and placed can be lifted.
	unplaced, held int
	placed         []*box
	// patience is how much longer its containers wait for room, which while some do is until overflowsAt.
	patience    time.Duration
	overflowsAt core.Time

	// loads are in the order of loading once it is closed. The first few, up to sorted, are one class.
	loads  []*box
	sorted int

	wanted                         int
	begun, closed, done, isTouched bool
}

func (m *model) liftsWanted(wanted *pb.LiftsWanted) error {
	s := m.ships[wanted.Call]
	if s == nil {
		return fmt.Errorf("lifts are wanted for the call %q, which is not in port", wanted.Call)
	}
	s.wanted += int(wanted.Count)
	m.touch(s)
	return nil
}

func (m *model) touch(s *ship) {
	if !s.isTouched {
		s.isTouched, m.touched = true, append(m.touched, s)
	}
}

func (m *model) giveLifts() {
	for i := 0; i < len(m.touched); i++ { //nolint:intrange // serving one ship can add another
		s := m.touched[i]
		s.begun = true
		for s.unplaced+len(s.placed) < s.wanted && s.discharges() {
			s.unplaced++
			m.findRoom(m.nextDischarge(s), pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP)
		}
		if s.unplaced == s.held && !s.done { // or else the policy is about to answer
			m.giveLiftsOf(s)
		}
		s.isTouched = false
	}
	m.touched = m.touched[:0]
}

func (s *ship) discharges() bool { return len(s.aboard) > 0 || s.imports > 0 }

func (m *model) nextDischarge(s *ship) (b *box) {
	if len(s.aboard) > 0 {
		b, s.aboard = s.aboard[0], s.aboard[1:]
	} else {
		b = m.newBox(s.luck.numbered(2 * uint64(s.imports)))
		b.FromShip = s.call.Id
		s.imports--
	}
	b.from = s
	return b
}

// giveLiftsOf gives the discharges that have a place, and loads for as many as have none.
func (m *model) giveLiftsOf(s *ship) {
	lifts := make([]*pb.Lift, 0, min(s.wanted, len(s.placed)+len(s.loads)))
	give := func(b *box, loading bool) {
		lift := m.messages.lifts.New()
		lift.Container, lift.Loading, lift.Zone = b.Id, loading, m.zoneOf(b)
		lifts = append(lifts, lift)
		s.wanted--
	}
	for ; s.wanted > 0 && len(s.placed) > 0; s.placed = s.placed[1:] {
		give(s.placed[0], false)
	}
	if s.wanted > 0 {
		m.close(s)
	}
	for s.wanted > 0 && len(s.loads) > 0 {
		give(m.nextLoad(s), true)
	}
	s.done = s.closed && !s.discharges() && s.unplaced+len(s.placed)+len(s.loads) == 0
	if len(lifts) > 0 || s.done {
		sdk.Send(m.out, &pb.LiftsGiven{Call: s.call.Id, Lifts: lifts, Last: s.done})
	}
}

func byClass(a, b *box) int {
	return cmp.Or(cmp.Compare(b.Port, a.Port), cmp.Compare(b.WeightClass, a.WeightClass))
}

// close settles a ship's load: what is not in the yard by now rolls over.
func (m *model) close(s *ship) {
	if s.closed {
		return
	}
	s.closed = true
	m.open = slices.DeleteFunc(m.open, func(other *ship) bool { return other == s })
	m.rollOver(s, func(b *box) bool { return b.stage != stowed })
	slices.SortFunc(s.loads, func(a, b *box) int { return cmp.Or(byClass(a, b), cmp.Compare(a.luck, b.luck)) })
}

// nextLoad puts each class in order as its turn comes, with the least buried first.
func (m *model) nextLoad(s *ship) *box {
	if s.sorted == 0 {
		for s.sorted < len(s.loads) && byClass(s.loads[0], s.loads[s.sorted]) == 0 {
			s.loads[s.sorted].buried = int32(m.above(s.loads[s.sorted]))
			s.sorted++
		}
		slices.SortFunc(s.loads[:s.sorted], func(a, b *box) int { return cmp.Or(cmp.Compare(a.buried, b.buried), cmp.Compare(a.luck, b.luck)) })
	}
	b := s.loads[0]
	s.loads[0], s.loads = nil, s.loads[1:]
	s.sorted--
	return b
}

// departed also sees to a ship that has left without asking for all its lifts.
func (m *model) departed(call string) {
	if s := m.ships[call]; s != nil {
		m.close(s)
		m.rollOver(s, func(*box) bool { return true })
		delete(m.ships, call)
	}
}
