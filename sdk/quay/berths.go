package quay

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A Berth is a berth as it was when it was asked for.
type Berth struct {
	Name string
	// LengthM is 0 where any ship fits.
	LengthM float64
	// A Continuous berth takes as many ships as fit, with GapM between them.
	Continuous bool
	GapM       float64
	// Opens is now for a berth that is open, and Closes is when it next closes after that. Either may be [core.Never].
	Opens, Closes core.Time
	// Ships are those alongside, with those that are mooring or about to leave.
	Ships []Ship
}

// Berths gives every berth, in the scenario's order.
func (t *Terminal) Berths() []Berth {
	berths := make([]Berth, len(t.view.Berths))
	for i, b := range t.view.Berths {
		opens := quay.OpenFrom(b.Berth, t.Now())
		berths[i] = Berth{
			Name: b.Name, LengthM: b.LengthM, Continuous: b.Continuous, GapM: b.GapM,
			Opens: opens, Closes: quay.ClosesAfter(b.Berth, opens), Ships: t.ships(b.Ships),
		}
	}
	return berths
}

// FreeBerths names the berths that can take a ship now: those that it prefers first, then those that it
// gets to soonest, and else in the scenario's order. A place on a continuous quay does not count if a broken crane keeps the others from it.
// Nor does any place where the ship is expected to be in the way of one that is pinned to a time.
func (t *Terminal) FreeBerths(ship Ship) []string {
	var names []string
	for _, berth := range t.view.FreeBerths(ship.state) {
		names = append(names, berth.Name)
	}
	return names
}

// FirstToFit gives the earliest arrival of the waiting ships that have a free berth. Unlike a search
// through Waiting, it stays quick however many ships wait.
func (t *Terminal) FirstToFit() (ship Ship, found bool) {
	first := t.queue.FirstToFit(&t.view)
	return t.ship(first), first != nil && t.refusal == nil
}

// Room finds the free position for a ship that is nearest to nearM, of those at which cranes can reach
// it. It finds none unless the berth is among the ship's FreeBerths. At a berth that is not continuous it is 0.
func (t *Terminal) Room(ship Ship, berth string, nearM float64) (positionM float64, found bool) {
	b := t.view.BerthNamed(berth)
	if b == nil || !b.Free() || !ship.state.Fits(b) {
		return 0, false
	}
	return b.Room(ship.state, nearM)
}

// Berth sends a waiting ship to one of its FreeBerths. On a continuous quay it takes the free place
// nearest the call's preferred_m, or the start of the quay. The reason goes to the decision log.
func (t *Terminal) Berth(ship Ship, berth, reason string) {
	positionM, found := t.Room(ship, berth, ship.Numbers[quay.PreferredColumn])
	if !found && ship.isWaiting() {
		t.refuse("berth %q is not among the free berths of %s, which are %q", berth, quay.Label(ship.Call), t.FreeBerths(ship))
		return
	}
	t.BerthAt(ship, berth, positionM, reason)
}

// BerthAt is Berth to a position on a continuous quay: that of the ship's end nearest the start of the
// quay. Any other berth takes no notice of the position.
func (t *Terminal) BerthAt(ship Ship, berth string, positionM float64, reason string) {
	switch b := t.view.BerthNamed(berth); {
	case !ship.isWaiting():
		t.refuse("%s is not waiting for a berth", quay.Label(ship.Call))
	case b == nil || !b.TakesAt(ship.state, positionM):
		t.refuse("berth %q has no room for %s at %g m", berth, quay.Label(ship.Call), positionM)
	default:
		if !b.Continuous {
			positionM = 0
		}
		t.queue.Remove(ship.state)
		t.view.OrderBerthAt(t.out, ship.state, b, positionM, reason)
	}
}
