package transport

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// NoGang is the stop of a quay crane that has work, and no gang on duty.
const NoGang = "no gang"

// Breakdowns is which machines are down. A quay crane that has stopped between two lifts counts as down.
type Breakdowns struct {
	// Vehicles and Places have the time at which each vehicle and crane broke down, or Never for one that works.
	Vehicles, Places []core.Time
	// Stops has, for each place, the kind of stop that its crane is in. It is empty for one that works or is broken.
	Stops []string

	quayCranes, down int
}

// NewBreakdowns starts with every machine in service.
func NewBreakdowns(l *Layout, vehicles int) Breakdowns {
	never := []core.Time{core.Never}
	return Breakdowns{Vehicles: slices.Repeat(never, vehicles), Places: slices.Repeat(never, l.Places), Stops: make([]string, l.Places), quayCranes: l.QuayCranes}
}

// Note takes in a breakdown or a repair.
func (b *Breakdowns) Note(status *pb.MachineStatus, now core.Time) {
	machines, i := b.Places, status.GetPlace()
	if status.Vehicle != nil {
		machines, i = b.Vehicles, *status.Vehicle
	}
	switch wasDown := machines[i] != core.Never; {
	case status.Down && !wasDown:
		machines[i], b.down = now, b.down+1
	case !status.Down && wasDown:
		machines[i], b.down = core.Never, b.down-1
	case status.Down && status.Vehicle == nil && b.Stops[i] != "": // it breaks down during a stop
		machines[i] = now
	}
	if status.Vehicle == nil {
		b.Stops[i] = status.Stop
	}
}

// BrokeAt is when the crane at a place broke down, or Never if it works or has only stopped.
func (b *Breakdowns) BrokeAt(place int) core.Time {
	if b.Stops[place] != "" {
		return core.Never
	}
	return b.Places[place]
}

// Any reports whether a machine is down.
func (b *Breakdowns) Any() bool { return b.down > 0 }

// VehicleDown reports whether a vehicle is down.
func (b *Breakdowns) VehicleDown(vehicle int) bool { return b.Vehicles[vehicle] != core.Never }

// CraneDown reports whether the crane at a place is down.
func (b *Breakdowns) CraneDown(place int) bool { return b.Places[place] != core.Never }

// Holdups is the vehicles and cranes that can make no further stop until a repair or a recovery.
type Holdups struct {
	Vehicles, Places []bool
	quayCranes       int
}

// Start begins with the machines that are down themselves.
func (h *Holdups) Start(b *Breakdowns) {
	h.Vehicles, h.Places, h.quayCranes = h.Vehicles[:0], h.Places[:0], b.quayCranes
	for vehicle := range b.Vehicles {
		h.Vehicles = append(h.Vehicles, b.VehicleDown(vehicle))
	}
	for place := range b.Places {
		h.Places = append(h.Places, b.CraneDown(place))
	}
}

// Pass is given the stops in their common order, and reports whether this one is held up. Such a stop
// holds up the later ones of its vehicle and its quay crane. A stack crane goes on with its other stops.
func (h *Holdups) Pass(vehicle, place int) (held bool) {
	if !h.Vehicles[vehicle] && !h.Places[place] {
		return false
	}
	if h.Vehicles[vehicle] = true; place < h.quayCranes {
		h.Places[place] = true
	}
	return true
}

// PutLast moves the stops that are held up to the end of the common order. No other stop follows one
// of them on its vehicle or at its quay crane, so only stack cranes see a change, and there is still
// one order that every machine keeps.
func PutLast[T any](stops []T, held func(T) bool) {
	var last []T
	first := slices.DeleteFunc(stops, func(stop T) bool {
		if held(stop) {
			last = append(last, stop)
		}
		return held(stop)
	})
	copy(stops[len(first):], last)
}
