package yardlevel

import (
	"fmt"

	pb "github.com/quaytwin/quaytwin/proto"
)

// A visit is the containers that a truck inside the terminal brings and takes, or 0.
type visit struct{ brings, takes int64 }

func (a *audit) announce(job *pb.Job) error {
	c := a.containers.Get(job.Container)
	switch {
	case job.Container < 1:
		return fmt.Errorf("job %d names no container of the yard", job.Id)
	case job.Loading && (c == nil || c.stage < stowed):
		return fmt.Errorf("job %d is to load container %d, which is not in the yard", job.Id, job.Container)
	case job.Loading && c.toShip != job.Ship:
		return fmt.Errorf("job %d loads container %d on ship %q, and it is for ship %q", job.Id, c.id, job.Ship, c.toShip)
	case job.Loading:
	case c == nil:
		c = a.follow(job.Container)
	case c.stage != expected:
		return fmt.Errorf("container %d is doubled: job %d is to discharge it, and it %s", c.id, job.Id, stageWords[c.stage])
	case c.described && c.fromShip != job.Ship:
		return fmt.Errorf("job %d discharges container %d from ship %q, and it is on ship %q", job.Id, c.id, job.Ship, c.fromShip)
	}
	c.zone, a.jobs[job.Id] = job.Stack, job
	return nil
}

// handover leaves the vehicle and the place to the transport level's audit.
func (a *audit) handover(h *pb.Handover) error {
	job := a.jobs[h.Job]
	if job == nil {
		return fmt.Errorf("job %d is not in hand", h.Job)
	}
	c := a.containers.Get(job.Container)
	if c == nil {
		return fmt.Errorf("job %d carries container %d, which has left the terminal", h.Job, job.Container)
	}
	if h.Dropoff {
		delete(a.jobs, h.Job)
	}
	switch {
	case job.Loading && h.Dropoff && c.stage == toShip:
		a.containers.Delete(c.id)
	case job.Loading && !h.Dropoff:
		c.vehicleTakes = c.stage != toShip // One that was recovered has been lifted already.
		a.handed = append(a.handed, c.id)
	case !job.Loading && !h.Dropoff && c.stage == expected:
		c.stage = toYard
	case !job.Loading && h.Dropoff && c.stage == toYard:
		c.stage, a.handed = delivered, append(a.handed, c.id)
	default:
		return fmt.Errorf("container %d is doubled: job %d hands it over, and it %s", c.id, h.Job, stageWords[c.stage])
	}
	return nil
}

// recovered sets a discharged container down at its zone, where the crane stows it when it can.
func (a *audit) recovered(id int64) {
	job := a.jobs[id]
	if c := a.containers.Get(job.GetContainer()); job != nil && c != nil && !job.Loading {
		c.stage = delivered
		delete(a.jobs, id)
	}
}

func (a *audit) admit(truck *pb.TruckInside) error {
	if truck.Brings != 0 {
		c := a.follow(truck.Brings)
		if c.stage != expected || c.truckBrings {
			return fmt.Errorf("container %d is doubled: truck %d brings it, and it has come already", c.id, truck.Visit)
		}
		c.truckBrings = true
	}
	if truck.Takes != 0 { // It may have to wait for a container that has not come yet.
		c := a.follow(truck.Takes)
		if c.truckTakes {
			return fmt.Errorf("truck %d comes for container %d, and so has another", truck.Visit, c.id)
		}
		c.truckTakes = true
	}
	a.visits[truck.Visit] = visit{truck.Brings, truck.Takes}
	return nil
}

func (a *audit) release(id int64) error {
	v, inside := a.visits[id]
	if !inside {
		return fmt.Errorf("truck %d is not inside the terminal", id)
	}
	delete(a.visits, id)
	if c := a.containers.Get(v.brings); c != nil && c.truckBrings {
		return fmt.Errorf("container %d is lost: truck %d has brought it, and it was never stowed", c.id, id)
	}
	if c := a.containers.Get(v.takes); c != nil {
		return fmt.Errorf("truck %d leaves without container %d, which %s", id, c.id, stageWords[c.stage])
	}
	return nil
}
