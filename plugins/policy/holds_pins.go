package policy

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// reservationOf is the index of a ship's reservation, or -1.
func reservationOf(v *quay.View, ship *quay.Ship) int {
	return slices.IndexFunc(v.Reservations(), func(r quay.Reservation) bool { return r.Ship == ship })
}

// addPins gives a ship without a berth its pinned position, and the place and period that are kept for it.
func (p *holds) addPins(problem *holdplan.Problem, planned *holdplan.Ship, ship *quay.Ship) {
	planned.PinnedM, planned.PinnedBerthing = nil, nil
	if position, pinned := quay.PinnedPosition(ship.Call); pinned {
		planned.PinnedM = &position
	}
	i := reservationOf(&p.view, ship)
	if i < 0 {
		return
	}
	r := p.view.Reservations()[i]
	period := math.Floor(problem.Periods(r.ClearBy.In(time.UTC))) // rounded down, so that the place is clear in time
	planned.Arrival, planned.PinnedBerthing = min(planned.Arrival, period), new(int(period))
	if there := *planned; planned.PinnedM == nil {
		if there.PinnedM = &r.From; p.faultsOfPin(there) == nil {
			*planned = there
		}
	}
}

// checkPin refuses a pinned position at which the ship cannot be worked.
func (p *holds) checkPin(ship *quay.Ship) error {
	position, pinned := quay.PinnedPosition(ship.Call)
	if !pinned || ship.Berth != nil {
		return nil
	}
	planned := p.settings.Ship(p.terminal, ship, p.view.Berths[0], p.terminal.Origin)
	planned.PinnedM = &position
	return p.faultsOfPin(planned)
}

func (p *holds) faultsOfPin(ship holdplan.Ship) error {
	alone := *p.terminal
	alone.Ships = []holdplan.Ship{ship}
	return errors.Join(alone.CheckPins()...)
}
