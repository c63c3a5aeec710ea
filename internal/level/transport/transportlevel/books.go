package transportlevel

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// books follow single containers. They hold only those that are in hand.
type books struct {
	run                   twin.Run
	earlier               []twin.Books
	vehicles, stackCranes int
	containers            int // that have been dropped off
	instants              int

	finish     core.Time // what a quay crane needs after a transfer
	start, end core.Time
	jobs       transport.Window[container]
	withdrawn  int64    // jobs
	carried    []int    // by vehicle
	lastAtQuay []cycled // by quay crane
	uneven     bool
	stopBegan  []core.Time // by quay crane; Never unless it is in a stop
	shipsDone  map[string]core.Time

	// Sums of nanoseconds, which as integers would overflow in a long run.
	cycling, waiting, stopped, driving, drivingEmpty, transferring float64
}

type container struct {
	*pb.Job
	pickedUp  core.Time
	craneWait int64
}

// cycled is when a quay crane was last ready after a container of a ship.
type cycled struct {
	ship  string
	ready core.Time
}

// Books implements twin.Level.
func (Level) Books(run twin.Run, earlier []twin.Books) twin.Books {
	twin.HeapFloor()
	return &books{run: run, earlier: earlier}
}

// Stepped implements core.Observer.
func (b *books) Stepped(now core.Time, out *core.Output) (err error) {
	for i := 0; i < len(out.Messages) && err == nil; i++ {
		switch body := out.Messages[i].Body.(type) {
		case *pb.Handover:
			err = b.handover(now, body)
		case *pb.Recovered:
			err = b.recovered(now, body)
		case *pb.Withdrawn:
			b.withdraw(body.Job)
		case *pb.QuayCraneStatus:
			b.noteStop(now, body)
		case *pb.Job:
			b.jobs.Add().Job = body
		case *pb.QuayCycles:
			b.open(now, body)
		case *pb.Yard:
			b.stackCranes, b.vehicles, b.carried = len(body.Ready), len(body.Vehicles), make([]int, len(body.Vehicles))
		}
	}
	return err
}

// Settled implements core.Observer.
func (*books) Settled(core.Time) error { return nil }

func (b *books) open(now core.Time, cranes *pb.QuayCycles) {
	b.finish, b.start, b.end = core.Time(cranes.GetCycle().GetFinish()), now, now
	b.lastAtQuay, b.shipsDone = make([]cycled, len(cranes.Ready)), map[string]core.Time{}
	b.uneven, b.stopBegan = cranes.Uneven, slices.Repeat([]core.Time{core.Never}, len(cranes.Ready))
}

// noteStop counts a stop as part of the crane's time on its ship. Time without a gang is not.
func (b *books) noteStop(now core.Time, status *pb.QuayCraneStatus) {
	if uint(status.Crane) >= uint(len(b.stopBegan)) { // the vehicles' model is about to refuse it
		return
	}
	began := &b.stopBegan[status.Crane]
	if *began < now {
		b.stopped, b.cycling = b.stopped+float64(now-*began), b.cycling+float64(now-*began)
	}
	if *began = core.Never; status.Stop != "" && status.Stop != transport.NoGang {
		*began = max(now, b.lastAtQuay[status.Crane].ready)
	}
}

// handover relies on the audit to have checked it.
func (b *books) handover(now core.Time, h *pb.Handover) error {
	c, drive := b.jobs.Get(h.Job), float64(h.Arrived-h.Departed-h.VehicleDown)
	b.end, b.driving, b.transferring = now, b.driving+drive, b.transferring+float64(int64(now)-h.Started)
	if b.carried[h.Vehicle] == 0 {
		b.drivingEmpty += drive
	}
	if int(h.Place) < len(b.lastAtQuay) {
		c.craneWait = h.Started - h.Prepared
		ready, began := now+b.finish, core.Time(h.Began)
		if c.Cycle != nil {
			ready = now + core.Time(c.Cycle.Finish)
		}
		if c.Twin { // the crane finishes only once
			began = max(began, b.lastAtQuay[h.Place].ready)
		}
		b.waiting, b.cycling = b.waiting+float64(c.craneWait), b.cycling+float64(ready-began-core.Time(h.CraneDown))
		if last := &b.lastAtQuay[h.Place]; last.ship != c.Ship {
			b.closeShip(last)
		}
		b.lastAtQuay[h.Place] = cycled{c.Ship, ready}
	}
	if !h.Dropoff {
		b.carried[h.Vehicle]++
		c.pickedUp = now
		return nil
	}
	b.carried[h.Vehicle]--
	return b.deliver(now, c, h.Vehicle)
}

// recovered delivers a discharged container. One for loading has yet to be carried again.
func (b *books) recovered(now core.Time, r *pb.Recovered) error {
	b.carried[r.Vehicle]--
	if c := b.jobs.Get(r.Job); !c.Loading {
		return b.deliver(now, c, r.Vehicle)
	}
	return nil
}

func (b *books) withdraw(job int64) {
	b.jobs.Remove(job)
	b.withdrawn++
}

func (b *books) deliver(now core.Time, c *container, vehicle int32) error {
	b.end = now
	b.containers++
	b.jobs.Remove(c.Id)
	if b.run.Moves == nil {
		return nil
	}
	return b.run.Moves(c.move(now, int(vehicle), b.run.Zone))
}

func (b *books) closeShip(last *cycled) {
	if last.ready != 0 {
		b.shipsDone[last.ship] = max(b.shipsDone[last.ship], last.ready)
	}
}

func (c *container) move(now core.Time, vehicle int, zone *time.Location) *results.Move {
	m := &results.Move{
		Job: int(c.Id), Ship: c.Ship, Number: int(c.Number), Kind: "discharge", Crane: int(c.Crane) + 1, Stack: int(c.Stack) + 1,
		Vehicle: vehicle + 1, AtQuay: c.pickedUp.In(zone), AtStack: now.In(zone), CraneWaitS: time.Duration(c.craneWait).Seconds(),
	}
	if c.Loading {
		m.Kind, m.AtQuay, m.AtStack = "load", m.AtStack, m.AtQuay
	}
	return m
}
