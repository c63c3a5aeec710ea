package quay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A Hold is one of a ship's holds as it was when it was asked for.
type Hold struct {
	// Remaining is the load that is still in it.
	Remaining float64
	// PositionM is where a crane stands to work it, once the ship has its place.
	PositionM float64
	// Crane is the one that works it or has been sent to it, or "".
	Crane string
	// Begun says that the crane has started, and so keeps the hold to its end.
	Begun bool
}

// HoldStates gives its holds, from its position on. It has none unless it is worked hold by hold.
func (s Ship) HoldStates() []Hold {
	rail := s.view.Rail
	if rail == nil || rail.ByContainer {
		return nil
	}
	holds := make([]Hold, len(s.Holds))
	for i, left := range s.state.HoldsLeft {
		holds[i] = Hold{Remaining: left, PositionM: quay.HoldCentre(s.Call, s.state.Position, i)}
	}
	for crane, holding := range rail.Holding {
		if holding.Ship == s.state {
			holds[holding.Hold].Crane, holds[holding.Hold].Begun = rail.Names[crane], holding.Started
		}
	}
	return holds
}

// CanWork reports whether SendToHold is possible now: the crane is in service and free, and can get to
// the hold, which has load and no crane, and the ship has a berth and room for another crane.
func (t *Terminal) CanWork(crane string, ship Ship, hold int) bool {
	return t.checkHold(crane, ship, hold) == nil
}

// SendToHold sends a crane on a rail to a hold, counted from 0, which it then works to the end.
func (t *Terminal) SendToHold(crane string, ship Ship, hold int, reason string) {
	if err := t.checkHold(crane, ship, hold); err != nil {
		t.refuse("crane %q cannot be sent to hold %d (from 0) of %s: %w", crane, hold, quay.Label(ship.Call), err)
		return
	}
	t.view.OrderHold(t.out, ship.state, hold, slices.Index(t.view.CraneNames, crane), reason)
}

// RecallCrane takes back a crane's order to a hold that it has not begun.
func (t *Terminal) RecallCrane(crane, reason string) {
	i, rail := slices.Index(t.view.CraneNames, crane), t.view.Rail
	if i < 0 || rail == nil || rail.Holding[i].Ship == nil || rail.Holding[i].Started {
		t.refuse("crane %q is not on its way to a hold, so it cannot be recalled", crane)
		return
	}
	t.view.RecallCrane(t.out, i, reason)
}

func (t *Terminal) checkHold(crane string, ship Ship, hold int) error {
	i, rail, holds := slices.Index(t.view.CraneNames, crane), t.view.Rail, ship.HoldStates()
	switch {
	case ship.state.Berth == nil:
		return errors.New("the ship has no berth")
	case hold < 0 || hold >= len(holds) || holds[hold].Remaining == 0:
		return errors.New("the ship has no load in such a hold")
	case i < 0 || rail.Down[i]:
		return errors.New("no such crane is in service")
	case rail.Holding[i].Ship != nil:
		return errors.New("the crane has a hold already")
	case holds[hold].Crane != "":
		return fmt.Errorf("crane %q has that hold", holds[hold].Crane)
	}
	within, at := rail.Range(i, ship.state.Berth.LengthM), holds[hold].PositionM
	if at < within.From-quay.Tolerance || at > within.To+quay.Tolerance {
		return fmt.Errorf("the hold is at %g m, and the crane can get from %g to %g m", at, within.From, within.To)
	}
	if manned := slices.DeleteFunc(holds, func(h Hold) bool { return h.Crane == "" }); len(manned) >= ship.state.MaxCranes {
		return fmt.Errorf("the ship takes at most %d cranes", ship.state.MaxCranes)
	}
	return nil
}
