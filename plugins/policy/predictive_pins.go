package policy

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
)

// mostPinned is how many of the next ships with a pinned time are planned, whatever the horizon.
const mostPinned = 8

// withPinned adds to a horizon the ships for which places are kept. Pins may keep all its ships from
// a berth that is free, so it also adds the first ship that could have that.
func (o *predictive) withPinned(horizon []*quay.Ship) []*quay.Ship {
	if !o.HasPins() {
		return horizon
	}
	add := func(ship *quay.Ship) {
		if len(o.Working)+len(horizon) < berthplan.MostShips && !slices.Contains(horizon, ship) && o.canBeServed(ship) {
			horizon = append(slices.Clip(horizon), ship)
		}
	}
	kept := o.Reservations()
	for _, r := range kept[:min(len(kept), mostPinned)] {
		add(r.Ship)
	}
	canBerth := func(ship *quay.Ship) bool { return ship.Arrived && o.freeBerthFor(ship) != nil }
	if i := slices.IndexFunc(o.Waiting, canBerth); i >= 0 && !slices.ContainsFunc(horizon, canBerth) {
		add(o.Waiting[i])
	}
	return horizon
}

// addPins gives a ship without a berth its own pin, and the places that those of others keep it from.
func (o *predictive) addPins(s *berthplan.Ship, ship *quay.Ship) {
	if position, pinned := quay.PinnedPosition(ship.Call); pinned {
		s.PinnedM = &position
	}
	for _, r := range o.Reservations() {
		if r.Ship != ship {
			continue
		}
		at, _ := quay.PinnedTime(ship.Call)
		option, _ := ship.Terms(r.Berth)
		s.BerthBy, s.PinnedM = max(0, s.Arrival, o.hoursTo(at.Add(-time.Duration(option.Passage)))), &r.From
		for b, place := range o.places {
			if place.Berth != r.Berth {
				s.At[b].PerHour = nil
			}
		}
	}
	for _, berth := range o.Berths { // a berth's first place has its index
		for _, r := range o.KeptFrom(ship, berth, o.Now.Add(core.Hours(max(0, s.Arrival)))) {
			if pinned := slices.Index(o.ships, r.Ship); pinned >= 0 && (ship.Arrived || r.Until > core.Time(ship.Eta)) {
				s.KeptFrom = append(s.KeptFrom, berthplan.KeptPlace{For: pinned, Berth: berth.Index, Stretch: r.Stretch})
			}
		}
	}
}
