package quay

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Terminal is what a policy knows, and takes its orders. An order shows in it at once, and an
// impossible one ends the run. The slices that it gives are the caller's own, to sort or to keep.
type Terminal struct {
	view    quay.View
	queue   quay.Queue
	seed    uint64
	out     *core.Output
	wake    core.Time
	refusal error
}

// Now is the simulated time.
func (t *Terminal) Now() core.Time { return t.view.Now }

// Seed is the run's seed, for [core.Stream].
func (t *Terminal) Seed() uint64 { return t.seed }

// Expected gives the ships that are announced, and not here or not ready yet, in order of announcement.
func (t *Terminal) Expected() []Ship { return t.ships(t.view.Expected) }

// Waiting gives the ships at the anchorage that are ready to come in, in the order in which they were.
func (t *Terminal) Waiting() []Ship { return t.ships(t.view.Waiting) }

// Working gives the ships that have a berth and load to be handled, in berthing order.
func (t *Terminal) Working() []Ship { return t.ships(t.view.Working) }

// Closed reports whether the weather lets no ship in or out.
func (t *Terminal) Closed() bool { return t.view.Closed }

// GangsAt is how many cranes the roster lets work at a time, which is known a week ahead or more.
// It does not foresee the wind. Where more cranes are ordered, the others stand by.
func (t *Terminal) GangsAt(at core.Time) int {
	gangs := t.view.Fleet
	for _, shift := range t.view.Roster {
		if shift.Start <= int64(at) {
			gangs = int(shift.Gangs)
		}
	}
	return gangs
}

// Remark puts a decision that orders nothing, such as keeping a berth free, in the decision log. The
// ship is the one that it is about, or Ship{} for none.
func (t *Terminal) Remark(ship Ship, reason string) {
	sdk.Send(t.out, &pb.Remark{Call: ship.GetId(), Reason: reason})
}

// WakeAt asks for a decision at a later time, should nothing happen before. It holds until the next decision.
func (t *Terminal) WakeAt(at core.Time) {
	if at > t.Now() {
		t.wake = min(t.wake, at)
	}
}

func (t *Terminal) ship(state *quay.Ship) Ship {
	if state == nil {
		return Ship{}
	}
	return Ship{Call: state.Call, state: state, view: &t.view}
}

func (t *Terminal) ships(states []*quay.Ship) []Ship {
	ships := make([]Ship, len(states))
	for i, state := range states {
		ships[i] = t.ship(state)
	}
	return ships
}

// refuse keeps the first impossible order, since later ones may only follow from it.
func (t *Terminal) refuse(format string, args ...any) {
	if t.refusal == nil {
		t.refusal = fmt.Errorf(format, args...)
	}
}
