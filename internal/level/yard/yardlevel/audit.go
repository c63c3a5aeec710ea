package yardlevel

import (
	"errors"
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/byid"
	pb "github.com/quaytwin/quaytwin/proto"
)

// audit follows each container from the ship or truck that brings it to the one that takes it away.
// It forgets a container that has left.
type audit struct {
	ground *ground // nil in a run with no yard
	// byVehicle says that ships' containers come and go as jobs. Those of a table simply appear.
	byVehicle  bool
	containers byid.Map[followed]
	jobs       map[int64]*pb.Job
	visits     map[int64]visit
	// handed has the containers that a vehicle has given to a yard crane, or taken from one, in this instant.
	handed []int64
}

// A stage is how far a container has come.
type stage int8

const (
	expected  stage = iota // on its ship or its truck
	toYard                 // on a vehicle
	delivered              // at its zone, and not yet stowed
	stowed
	aside
	atDepot
	toShip // lifted, and not yet on board
)

var stageWords = [...]string{
	"has not come yet", "is on a vehicle", "has been brought to the yard and was never stowed", "is in the yard",
	"has been set aside and was never put back", "is at the overflow depot", "has been lifted for its ship and is not on board",
}

// none is the pile of a container that has no place, or is at the overflow depot.
const none = -1

// followed is what the audit knows of a container.
type followed struct {
	id               int64
	fromShip, toShip string
	// pile is where it lies, and ordered where the policy has said that it is to go. zone is that of its job.
	pile, ordered, zone int32
	area                pb.YardArea
	stage               stage
	described, forty    bool
	// rolled says that it is for a ship, though toShip may not name one yet.
	rolled bool
	// What is there to bring it or to take it.
	truckBrings, truckTakes, vehicleTakes bool
}

// Audit implements twin.Level.
func (Level) Audit([]twin.Audit) twin.Audit { return &audit{} }

// Check implements twin.Audit.
func (a *audit) Check(_ core.Time, body any) error {
	if a.ground == nil {
		return a.awaitPlan(body)
	}
	switch body := body.(type) {
	case *pb.Handover:
		return a.handover(body)
	case *pb.Job:
		return a.announce(body)
	case *pb.YardMove:
		return a.move(body)
	case *pb.SlotWanted:
		return a.describe(body.Container)
	case *pb.SlotOrder:
		return a.order(body)
	case *pb.TruckInside:
		return a.admit(body)
	case *pb.TruckServed:
		return a.release(body.Visit)
	case *pb.YardCount:
		return a.ground.checkCount(body.Containers)
	case *pb.Rolled:
		c := a.follow(body.Container)
		c.toShip, c.rolled = body.ToShip, true
	case *pb.Recovered:
		a.recovered(body.Job)
	case *pb.Withdrawn:
		delete(a.jobs, body.Job)
	case *pb.QuayCycles:
		a.byVehicle = true
	case *pb.YardPlan:
		return errors.New("the yard has a plan already")
	}
	return nil
}

func (a *audit) awaitPlan(body any) (err error) {
	switch body := body.(type) {
	case *pb.QuayCycles:
		a.byVehicle = true
	case *pb.YardPlan:
		a.jobs, a.visits = map[int64]*pb.Job{}, map[int64]visit{}
		a.ground, err = newGround(body)
	case *pb.YardMove, *pb.YardCount:
		err = errors.New("no YardPlan has come before it")
	}
	return err
}

// Settled checks that the yard has made a move for each of the instant's handovers.
func (a *audit) Settled(core.Time) error {
	for _, id := range a.handed {
		switch c := a.containers.Get(id); {
		case c == nil:
		case c.stage == delivered:
			return c.lost()
		case c.vehicleTakes:
			return fmt.Errorf("container %d is doubled: a vehicle has taken it, and it %s", id, stageWords[c.stage])
		}
	}
	a.handed = a.handed[:0]
	return nil
}

// Close checks that no container is left between two places. Many may still be in the yard.
func (a *audit) Close() error {
	for _, c := range a.containers.All() {
		if c.stage != expected && c.stage != stowed && c.stage != atDepot {
			return c.lost()
		}
	}
	return nil
}

func (c *followed) lost() error {
	return fmt.Errorf("container %d is lost: it %s", c.id, stageWords[c.stage])
}

// follow gives the record of a container, which it starts if there is none.
func (a *audit) follow(id int64) *followed {
	if c := a.containers.Get(id); c != nil {
		return c
	}
	return a.containers.Put(id, followed{id: id, pile: none, ordered: none, zone: none})
}

func (a *audit) describe(details *pb.Container) error {
	if details.GetId() < 1 {
		return errors.New("it needs a container with an id of at least 1")
	}
	switch c := a.follow(details.Id); {
	case c.stage >= stowed:
		return fmt.Errorf("container %d is doubled: it is on its way in, and it %s", c.id, stageWords[c.stage])
	case !c.described:
		c.described, c.forty, c.area, c.fromShip, c.toShip = true, details.Forty, details.Area, details.FromShip, details.ToShip
	case c.forty != details.Forty || c.area != details.Area:
		return fmt.Errorf("container %d has changed its size or its area", c.id)
	}
	return nil
}

// order notes a pile. Whether the container fits there is checked when it arrives.
func (a *audit) order(order *pb.SlotOrder) error {
	c := a.containers.Get(order.Container)
	if c == nil {
		return fmt.Errorf("no place was wanted for container %d", order.Container)
	}
	c.ordered = order.Pile
	return nil
}
