package quay

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// PinGrace is how long after its pinned time a ship may be ready and still have its place kept.
	PinGrace = 2 * time.Hour
	// longestClaim ends the claim of a ship that is there and does not berth, as when a rule of the
	// user's refuses it. Otherwise it could keep out the very ships that the rule waits for.
	longestClaim = 48 * time.Hour
)

// PinnedTime is the time to which a call's berthing is pinned, if it is.
func PinnedTime(call *pb.Call) (at core.Time, pinned bool) {
	plan := call.GetPlanned()
	return core.Time(plan.GetBerthing()), plan.GetTimePinned() && plan.Berthing != nil
}

// PinnedPosition is where a call must lie on a continuous quay, if it is pinned there.
func PinnedPosition(call *pb.Call) (positionM float64, pinned bool) {
	plan := call.GetPlanned()
	return plan.GetPositionM(), plan.GetBerthPinned() && plan.PositionM != nil
}

// pins is what a View keeps of the pinned ships that have no berth yet.
type pins struct {
	count int
	// claims are the ships that have a place kept for them, or may yet, in order of their pinned time.
	claims []*Ship
	// reservations are worked out when they are first needed after a change.
	reservations []Reservation
	current      bool
}

func isPinned(ship *Ship) bool {
	return ship.GetPlanned().GetBerthPinned() || ship.GetPlanned().GetTimePinned()
}

func byPinnedTime(a, b *Ship) int {
	return cmp.Or(cmp.Compare(a.Planned.GetBerthing(), b.Planned.GetBerthing()), cmp.Compare(a.Index, b.Index))
}

func (p *pins) add(ship *Ship, now core.Time) {
	if isPinned(ship) {
		p.count++
	}
	// A run from an observed state may begin with a ship at anchor whose time is past.
	if at, pinned := PinnedTime(ship.Call); pinned && (now <= claimEnds(ship) || ship.Underway != nil && core.Time(ship.Underway.Arrived) <= at.Add(PinGrace)) {
		i, _ := slices.BinarySearchFunc(p.claims, ship, byPinnedTime)
		p.claims = slices.Insert(p.claims, i, ship)
	}
}

// berthed is told of every ship that gets a berth, since any may take a place that was kept.
func (p *pins) berthed(ship *Ship) {
	if p.current = false; isPinned(ship) {
		p.count, p.claims = p.count-1, without(p.claims, ship)
	}
}

// claimEnds is when a ship that is pinned to a time becomes one like any other.
func claimEnds(ship *Ship) core.Time {
	at, _ := PinnedTime(ship.Call)
	if ship.Arrived {
		return at.Add(longestClaim)
	}
	return at.Add(PinGrace)
}

// dropLapsed ends the claims that have run out, and reports whether there were any.
func (p *pins) dropLapsed(now core.Time) bool {
	before := len(p.claims)
	p.claims, p.current = slices.DeleteFunc(p.claims, func(ship *Ship) bool { return claimEnds(ship) < now }), false
	return len(p.claims) < before
}

// HasPins reports whether any ship without a berth is pinned.
func (v *View) HasPins() bool { return v.pins.count > 0 }

// NextLapse is when a place that is kept for a pinned ship may next be given up. No message says so,
// and so a policy must wake then.
func (v *View) NextLapse() core.Time {
	next := core.Never
	if len(v.Waiting) > 0 {
		for _, ship := range v.pins.claims {
			next = min(next, claimEnds(ship).Add(time.Nanosecond))
		}
	}
	return next
}

// awaitsReady reports whether a ship that has arrived joins the queue only with a Ready. A berth model
// that heeds a pinned time says so with a window in the ship's terms, which may be still to come.
func (v *View) awaitsReady(ship *Ship) bool {
	_, pinned := PinnedTime(ship.Call)
	return v.sendsReady || pinned && (ship.options == nil || ship.window != -core.Never)
}

// BerthOnTime berths the ships whose pinned time has come and whose place is free, and reports
// whether there were any. A planner calls it before it plans the others.
func (v *View) BerthOnTime(out *core.Output) (berthed bool) {
	for {
		kept := v.Reservations()
		i := slices.IndexFunc(kept, func(r Reservation) bool { return r.Ship.Arrived && r.Berth.Takes(r.Ship) })
		if i < 0 {
			return berthed
		}
		r, reason := kept[i], "pinned to this time"
		option, _ := r.Ship.Terms(r.Berth)
		if at, _ := PinnedTime(r.Ship.Call); v.Now.Add(time.Duration(option.Passage)).Sub(at) > time.Minute {
			reason = fmt.Sprintf("pinned to a time, and %.1f h behind it", v.Now.Add(time.Duration(option.Passage)).Sub(at).Hours())
		}
		position, _ := r.Berth.Room(r.Ship, r.From)
		v.OrderBerthAt(out, r.Ship, r.Berth, position, reason)
		berthed = true
	}
}
