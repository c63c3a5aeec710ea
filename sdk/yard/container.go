package yard

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Container is one that is in the yard or on its way there. Its fields may not be changed.
type Container struct {
	*pb.Container
	state *yard.Known
}

// Pile is where it stands. That is NoPile while it is on its way, or is set aside.
func (c Container) Pile() int { return int(c.state.Pile) }

// Arrived is when it was first stacked, from which its dwell counts. Until then it is [core.Never].
func (c Container) Arrived() core.Time { return c.state.Arrived }

// Booked is the time of its truck's appointment, or [core.Never] while there is none.
func (c Container) Booked() core.Time { return c.state.Booked }

// Called reports whether it is wanted now: its truck is inside, or its ship's crane has asked for it.
func (c Container) Called() bool { return c.state.Called }

// ShipETA is when ToShip is expected, or [core.Never] while no such ship has been announced.
func (c Container) ShipETA() core.Time {
	if c.state.Ship == nil {
		return core.Never
	}
	return c.state.Ship.ETA
}

// ShipBerthed is when ToShip got its berth, or [core.Never] until it has.
func (c Container) ShipBerthed() core.Time {
	if c.state.Ship == nil {
		return core.Never
	}
	return c.state.Ship.Berthed
}

// SameShipIn counts the containers for ToShip that are in a zone or on their way to it.
func (c Container) SameShipIn(zone int) int {
	if ship := c.state.Ship; ship != nil && ship.InZone != nil {
		return int(ship.InZone[zone])
	}
	return 0
}

// A Request is a container that needs a place. It is coming into the yard, or it is in the way.
type Request struct {
	Container
	inWayOf *yard.Known
}

// InWayOf gives the container that the crane is digging for, if this one is in its way. It must then
// stay in its zone.
func (r Request) InWayOf() (wanted Container, rehandle bool) {
	if r.inWayOf == nil {
		return Container{}, false
	}
	return Container{r.inWayOf.Container, r.inWayOf}, true
}

func (r Request) asked() yard.Request { return yard.Request{Container: r.state, InWayOf: r.inWayOf} }
