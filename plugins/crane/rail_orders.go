package crane

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// readRailOrders takes the orders that name single cranes.
func (r *rail) readRailOrders(in core.Input) error {
	for _, message := range in.Inbox {
		var err error
		switch order := message.Body.(type) {
		case *pb.CraneOrder:
			err = r.checkNames()
		case *pb.HoldOrder:
			err = r.obeyHold(order, in.Now)
		}
		if err != nil {
			return fmt.Errorf("refused an order from %s: %w", message.From, err)
		}
	}
	return nil
}

func (r *rail) inService(name string) (*crane, error) {
	i := slices.IndexFunc(r.cranes, func(c *crane) bool { return c.name == name })
	switch {
	case i < 0:
		return nil, fmt.Errorf("there is no crane %q", name)
	case r.cranes[i].down:
		return nil, fmt.Errorf("crane %s is down", name)
	}
	return r.cranes[i], nil
}

// checkNames refuses cranes that would have to pass each other. One that is only held up for now,
// by its own hold or by a crane that is down, goes to its ship when it can.
func (r *rail) checkNames() error {
	shipOf := make([]*job, len(r.cranes))
	for _, j := range r.berthed {
		for _, name := range j.named {
			c, err := r.inService(name)
			if err != nil {
				return err
			}
			if shipOf[c.index] != nil {
				return fmt.Errorf("it names crane %s twice", name)
			}
			shipOf[c.index] = j
		}
	}
	var last *job
	for i, j := range shipOf {
		if j != nil && last != nil && j.position+j.call.LengthM < last.position {
			return fmt.Errorf("crane %s would have to pass those of %s to reach %s", r.cranes[i].name, quay.Label(last.call), quay.Label(j.call))
		}
		if j != nil {
			last = j
		}
	}
	return nil
}

func (r *rail) obeyHold(order *pb.HoldOrder, now core.Time) error {
	c, err := r.inService(order.Crane)
	if err == nil && order.Call == "" {
		return c.recall(now)
	}
	j, hold := r.jobs[order.Call], int(order.Hold)
	switch {
	case err != nil:
		return err
	case j == nil || j.rates == nil:
		return fmt.Errorf("no ship with id %q is at the quay with load to be handled", order.Call)
	case hold < 0 || hold >= len(j.holds) || j.holds[hold].Remaining == 0:
		return fmt.Errorf("%s has no load in a hold %d", quay.Label(j.call), hold+1)
	case c.bound:
		return fmt.Errorf("crane %s must first finish hold %d of %s", c.name, c.hold+1, quay.Label(c.job.call))
	case j.boundTo(hold):
		return fmt.Errorf("hold %d of %s has a crane already", hold+1, quay.Label(j.call))
	case j.bound() >= int(j.terms.MaxCranes):
		return fmt.Errorf("%s takes at most %d cranes", quay.Label(j.call), j.terms.MaxCranes)
	}
	if t, _ := r.committed(now); !t.confine(c.index, j.stretch(hold)) {
		return fmt.Errorf("crane %s cannot get past the others to hold %d of %s", c.name, hold+1, quay.Label(j.call))
	}
	c.take(j, hold, now)
	c.bound = true
	return nil
}

// recall frees a crane from a hold that it has not begun.
func (c *crane) recall(now core.Time) error {
	if c.begun {
		return fmt.Errorf("crane %s must first finish hold %d of %s", c.name, c.hold+1, quay.Label(c.job.call))
	}
	if c.bound {
		c.leave(now)
	}
	return nil
}

// wanted is how many cranes the ship is to have besides those that are bound. An order is for cranes
// in service, but one that has broken down at a hold still takes up room on the ship.
func (j *job) wanted() int {
	inService := count(j.cranes, func(c *crane) bool { return c.bound && !c.down })
	return min(j.ordered-inService, int(j.terms.MaxCranes)-j.bound())
}

// bound counts the cranes that keep their holds on this ship.
func (j *job) bound() int { return count(j.cranes, func(c *crane) bool { return c.bound }) }

func (j *job) boundTo(hold int) bool {
	return slices.ContainsFunc(j.cranes, func(c *crane) bool { return c.bound && c.hold == hold })
}

// stretch is where a crane must stand to work a hold, or with noHold the ship.
func (j *job) stretch(hold int) quay.Stretch {
	if hold == noHold {
		return quay.Stretch{From: j.position, To: j.position + j.call.LengthM}
	}
	centre := quay.HoldCentre(j.call, j.position, hold)
	return quay.Stretch{From: centre, To: centre}
}

// take gives the crane a job, or none, in place of what it has.
func (c *crane) take(j *job, hold int, now core.Time) {
	if c.job != j && c.job != nil {
		c.leave(now)
	}
	if c.job != j {
		c.join(j, now, 0)
	}
	c.hold = hold
}
