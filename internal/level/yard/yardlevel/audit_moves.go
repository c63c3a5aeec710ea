package yardlevel

import (
	"errors"
	"fmt"

	pb "github.com/quaytwin/quaytwin/proto"
)

// The errors in this file end a sentence that begins with the container.

func (a *audit) move(m *pb.YardMove) (err error) {
	c := a.containers.Get(m.Container)
	if m.Details != nil && (c == nil || !c.described) {
		if err := a.describe(m.Details); err != nil {
			return err
		}
		c = a.containers.Get(m.Container)
	}
	switch {
	case c == nil || !c.described:
		err = errors.New("is not in the terminal: it has left, or was never described")
	case m.Pile < none || int(m.Pile) >= len(a.ground.piles):
		err = fmt.Errorf("is moved at pile %d, which does not exist", m.Pile)
	default:
		err = a.moveByKind(c, m)
	}
	if err != nil {
		return fmt.Errorf("container %d %w", m.Container, err)
	}
	return nil
}

func (a *audit) moveByKind(c *followed, m *pb.YardMove) error {
	switch m.Kind {
	case pb.YardMoveKind_YARD_MOVE_KIND_START, pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP, pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND:
		return a.enter(c, m)
	case pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP, pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND:
		return a.leave(c, m)
	case pb.YardMoveKind_YARD_MOVE_KIND_REHANDLE:
		return a.rehandle(c, m)
	case pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE:
		err := a.ground.lift(c)
		if err == nil {
			c.stage = aside
			a.ground.piles[c.pile].aside++
		}
		return err
	case pb.YardMoveKind_YARD_MOVE_KIND_PUT_BACK:
		if c.stage != aside || m.Pile != c.pile {
			return fmt.Errorf("is put back on pile %d, and was not set aside from it", m.Pile)
		}
		a.ground.piles[c.pile].aside--
		return a.ground.put(c, m)
	}
	return fmt.Errorf("has a move of the unknown kind %d", m.Kind)
}

func (a *audit) enter(c *followed, m *pb.YardMove) error {
	atStart := m.Kind == pb.YardMoveKind_YARD_MOVE_KIND_START
	byVehicle := a.byVehicle && m.Kind == pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP
	switch {
	case c.stage >= stowed:
		return fmt.Errorf("is doubled: it comes in, and it %s", stageWords[c.stage])
	case m.Kind == pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND && !c.truckBrings:
		return errors.New("comes from the land, and no truck inside the terminal brings it")
	case byVehicle && c.stage != delivered:
		return errors.New("comes from a ship, and no vehicle has brought it")
	case m.Pile == none:
		if c.stage, c.truckBrings = atDepot, false; c.toShip == "" && !c.rolled && !c.truckTakes {
			a.containers.Delete(c.id)
		}
		return nil
	case m.Pile != c.ordered && !atStart:
		return c.disobeys(m.Pile)
	case byVehicle && a.ground.piles[m.Pile].zone != c.zone:
		return fmt.Errorf("is stowed in zone %d, and was brought to zone %d", a.ground.piles[m.Pile].zone, c.zone)
	}
	c.truckBrings = false
	a.ground.inBlock[a.ground.piles[m.Pile].block]++
	return a.ground.put(c, m)
}

func (c *followed) disobeys(pile int32) error {
	if c.ordered == none {
		return fmt.Errorf("goes to pile %d, and the policy has given it no place", pile)
	}
	return fmt.Errorf("goes to pile %d, and the policy ordered pile %d", pile, c.ordered)
}

func (a *audit) leave(c *followed, m *pb.YardMove) error {
	byLand := m.Kind == pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND
	byVehicle := a.byVehicle && !byLand
	switch {
	case byLand && !c.truckTakes:
		return errors.New("is lost: it goes to the land, and no truck inside the terminal has come for it")
	case byVehicle && !c.vehicleTakes:
		return errors.New("is lost: it goes to a ship, and no vehicle has taken it")
	case m.Pile != c.pile:
		return fmt.Errorf("is lifted from pile %d, and is not there", m.Pile)
	case c.stage != atDepot:
		if err := a.ground.lift(c); err != nil {
			return err
		}
		from := &a.ground.piles[c.pile]
		if a.ground.inBlock[from.block]--; byVehicle && from.zone != c.zone {
			return fmt.Errorf("lies in zone %d, and is handed over in zone %d", from.zone, c.zone)
		}
	}
	if c.stage, c.vehicleTakes = toShip, false; !byVehicle {
		a.containers.Delete(c.id)
	}
	return nil
}

func (a *audit) rehandle(c *followed, m *pb.YardMove) error {
	if err := a.ground.lift(c); err != nil {
		return err
	}
	switch {
	case m.Pile == none || a.ground.piles[m.Pile].zone != a.ground.piles[c.pile].zone:
		return errors.New("is rehandled out of its zone")
	case m.Pile != c.ordered:
		return c.disobeys(m.Pile)
	}
	return a.ground.put(c, m)
}
