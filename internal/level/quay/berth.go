package quay

import (
	"math"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// PreferredColumn is the column of the call log that holds a ship's preferred position.
const PreferredColumn = "preferred_m"

// Tolerance is the distance in metres below which two positions are the same.
const Tolerance = 1e-6

// Berth is a berth in a View.
type Berth struct {
	*pb.Berth
	Index int
	Open  bool
	// Ships holds one ship at most, unless the berth is continuous or recorded berthings are imposed.
	Ships []*Ship
	// Reach is nil unless a crane on the rail of a continuous berth is down.
	Reach *Reach
	// Left is when a ship last left it.
	Left core.Time

	view      *View
	rail      *Rail
	announced *pb.Berth // as the berth model gave it, while Closed holds a closure more
}

// setOpen follows a BerthStatus. A closure that the berth's hours do not have, such as a further
// model's, joins them with no end for as long as it lasts, because planners go by the hours.
func (b *Berth) setOpen(open bool, now core.Time) {
	if b.Open = open; b.announced != nil {
		b.Berth, b.announced = b.announced, nil
	}
	if !open && OpenFrom(b.Berth, now) == now {
		b.Berth, b.announced = proto.CloneOf(b.Berth), b.Berth
		b.Closed = append(b.Closed, &pb.Period{Start: int64(now), End: int64(core.Never)})
	}
}

// ClearAt is when the changeover after its last ship ends.
func (b *Berth) ClearAt() core.Time { return b.Left.Add(time.Duration(b.Changeover)) }

// Free reports whether the berth may be able to take a ship now.
func (b *Berth) Free() bool { return b.Open && (b.Continuous || len(b.Ships) == 0) }

// Takes reports whether the berth can take this ship now.
func (b *Berth) Takes(ship *Ship) bool {
	if !b.Free() || !ship.Fits(b) {
		return false
	}
	_, found := b.Room(ship, 0)
	return found
}

// Room finds the free place for a ship that is nearest a position, of those at which cranes can
// reach it and it would not run into a pin. At a berth that is not continuous, that is 0.
func (b *Berth) Room(ship *Ship, near float64) (position float64, found bool) {
	var kept []Reservation
	if b.view != nil {
		kept = b.view.KeptFrom(ship, b, b.view.Now)
	}
	if !b.Continuous {
		return 0, len(b.Ships)+len(kept) == 0
	}
	taken := b.taken()
	for _, r := range kept {
		taken = append(taken, r.Stretch)
	}
	return b.RoomBeside(taken, ship, near)
}

// RoomBeside is Room at a continuous berth of which the given stretches are taken. A ship that is pinned
// to a position has room only there, whatever cranes can reach.
func (b *Berth) RoomBeside(taken []Stretch, ship *Ship, near float64) (position float64, found bool) {
	if at, pinned := PinnedPosition(ship.Call); pinned {
		return at, FitsAt(b.LengthM, b.GapM, taken, ship.LengthM, at)
	}
	if b.Reach == nil {
		return Room(b.LengthM, b.GapM, taken, ship.LengthM, near)
	}
	return b.Reach.Room(b.LengthM, b.GapM, taken, b.rail.Hull(ship), near)
}

// TakesAt reports whether the berth can take this ship at a position now, whatever cranes can reach.
func (b *Berth) TakesAt(ship *Ship, position float64) bool {
	if !b.Free() || !ship.Fits(b) {
		return false
	}
	if at, pinned := PinnedPosition(ship.Call); pinned && b.Continuous && math.Abs(at-position) > Tolerance {
		return false
	}
	return !b.Continuous || FitsAt(b.LengthM, b.GapM, b.taken(), ship.LengthM, position)
}

// hasRoom reports whether the berth is open with room for a length, whatever cranes can reach.
func (b *Berth) hasRoom(lengthM float64) bool {
	if !b.Free() || !b.Continuous {
		return b.Free()
	}
	_, found := Room(b.LengthM, b.GapM, b.taken(), lengthM, 0)
	return found
}

func (b *Berth) taken() []Stretch {
	taken := make([]Stretch, len(b.Ships))
	for i, other := range b.Ships {
		taken[i] = Stretch{other.Position, other.Position + other.LengthM}
	}
	return taken
}

// Stranded reports whether a ship at this berth has work that must wait for a crane's repair.
func (b *Berth) Stranded(ship *Ship) bool {
	if b.Reach == nil || ship.Handled {
		return false
	}
	hull := b.rail.Hull(ship)
	holds, cranes := b.Reach.service(hull, ship.Position)
	return hull.MaxCranes < ship.MaxCranes || holds < len(hull.Holds) || cranes == 0 && hull.MinCranes > 0
}

// TakesBeforeRepair reports whether a ship would have room once all had left that are not Stranded.
func (b *Berth) TakesBeforeRepair(ship *Ship) bool {
	if b.Reach == nil {
		return true
	}
	var taken []Stretch
	for i, stretch := range b.taken() {
		if b.Stranded(b.Ships[i]) {
			taken = append(taken, stretch)
		}
	}
	_, found := b.RoomBeside(taken, ship, 0)
	return found
}

// A Stretch is a part of a quay, in metres.
type Stretch struct{ From, To float64 }

// FitsAt reports whether a ship at a position is on the quay, and keeps the gap to what is taken.
func FitsAt(quayM, gapM float64, taken []Stretch, lengthM, position float64) bool {
	nearest, found := Room(quayM, gapM, taken, lengthM, position)
	return found && math.Abs(nearest-position) <= Tolerance
}

// Room finds the position nearest to near at which a ship keeps the gap to what is taken. That is
// near itself, an end of the quay, or just clear of another ship.
func Room(quayM, gapM float64, taken []Stretch, lengthM, near float64) (position float64, found bool) {
	consider := func(at float64) {
		if at < -Tolerance || at+lengthM > quayM+Tolerance || (found && math.Abs(at-near) >= math.Abs(position-near)) {
			return
		}
		for _, other := range taken {
			if at < other.To+gapM-Tolerance && other.From < at+lengthM+gapM-Tolerance {
				return
			}
		}
		position, found = max(0, at), true
	}
	consider(max(0, min(near, quayM-lengthM)))
	for _, other := range taken {
		consider(other.From - gapM - lengthM)
		consider(other.To + gapM)
	}
	return position, found
}
