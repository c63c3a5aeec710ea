package ledger

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Transport keeps the books on single containers. It holds only those that are in hand.
type Transport struct {
	Vehicles, StackCranes int
	// Containers counts those that have been dropped off.
	Containers int
	// OnMove, unless it is nil, is given each of them.
	OnMove func(*results.Move) error

	zone       *time.Location
	finish     core.Time // what a quay crane needs after a transfer
	start, end core.Time
	jobs       transport.Window[container]
	withdrawn  int64    // jobs
	carried    []int    // by vehicle
	lastAtQuay []cycled // by quay crane
	shipsDone  map[string]core.Time

	// Sums of nanoseconds, which as integers would overflow in a long run.
	cycling, waiting, driving, drivingEmpty, transferring float64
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

func (t *Transport) open(now core.Time, cranes *pb.QuayCycles, zone *time.Location) {
	t.zone, t.finish, t.start, t.end = zone, core.Time(cranes.GetCycle().GetFinish()), now, now
	t.lastAtQuay, t.shipsDone = make([]cycled, len(cranes.Ready)), map[string]core.Time{}
}

func (t *Transport) announce(job *pb.Job) { t.jobs.Add().Job = job }

// handover relies on the audit to have checked it.
func (t *Transport) handover(now core.Time, h *pb.Handover) error {
	c, drive := t.jobs.Get(h.Job), float64(h.Arrived-h.Departed-h.VehicleDown)
	t.end, t.driving, t.transferring = now, t.driving+drive, t.transferring+float64(int64(now)-h.Started)
	if t.carried[h.Vehicle] == 0 {
		t.drivingEmpty += drive
	}
	if int(h.Place) < len(t.lastAtQuay) {
		c.craneWait = h.Started - h.Prepared
		t.waiting, t.cycling = t.waiting+float64(c.craneWait), t.cycling+float64(now+t.finish-core.Time(h.Began+h.CraneDown))
		if last := &t.lastAtQuay[h.Place]; last.ship != c.Ship {
			t.closeShip(last)
		}
		t.lastAtQuay[h.Place] = cycled{c.Ship, now + t.finish}
	}
	if !h.Dropoff {
		t.carried[h.Vehicle]++
		c.pickedUp = now
		return nil
	}
	t.carried[h.Vehicle]--
	return t.deliver(now, c, h.Vehicle)
}

// recovered delivers a discharged container. One for loading has yet to be carried again.
func (t *Transport) recovered(now core.Time, r *pb.Recovered) error {
	t.carried[r.Vehicle]--
	if c := t.jobs.Get(r.Job); !c.Loading {
		return t.deliver(now, c, r.Vehicle)
	}
	return nil
}

func (t *Transport) withdraw(job int64) {
	t.jobs.Remove(job)
	t.withdrawn++
}

func (t *Transport) deliver(now core.Time, c *container, vehicle int32) error {
	t.end = now
	t.Containers++
	t.jobs.Remove(c.Id)
	if t.OnMove == nil {
		return nil
	}
	return t.OnMove(c.move(now, int(vehicle), t.zone))
}

func (t *Transport) closeShip(last *cycled) {
	if last.ready != 0 {
		t.shipsDone[last.ship] = max(t.shipsDone[last.ship], last.ready)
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

// Undone is the error of a run that has ended with containers in hand.
func (t *Transport) Undone() error {
	if t.jobs.Empty() {
		return nil
	}
	return fmt.Errorf("the run ended with %d announced containers not delivered: the transport policy ordered no more stops after %s",
		t.jobs.Next()-int64(t.Containers)-t.withdrawn, t.end.In(t.zone).Format(time.RFC3339))
}

func (l *Ledger) addTransportKPIs(kpis map[string]float64) {
	t := &l.Transport
	if t.Vehicles == 0 {
		return
	}
	const hour = float64(time.Hour)
	if len(l.Calls) == 0 { // each ship is there from the start until its last quay crane is ready
		for i := range t.lastAtQuay {
			t.closeShip(&t.lastAtQuay[i])
		}
		turnaround := 0.0
		for _, ship := range slices.Sorted(maps.Keys(t.shipsDone)) {
			turnaround += t.shipsDone[ship].Sub(t.start).Hours()
		}
		kpis[quaylevel.Turnaround.Key], kpis[quaylevel.CraneHours.Key], kpis[quaylevel.Makespan.Key] = turnaround, t.cycling/hour, t.end.Sub(t.start).Hours()
		kpis[quaylevel.CostTotal.Key] = l.cost(t.cycling/hour, turnaround)
	}
	kpis[transportlevel.Containers.Key] = float64(t.Containers)
	kpis[transportlevel.MovesPerHour.Key] = share(float64(t.Containers), t.cycling/hour)
	kpis[transportlevel.CraneWait.Key], kpis[transportlevel.CraneWaitShare.Key] = t.waiting/hour, share(t.waiting, t.cycling)
	kpis[transportlevel.EmptyDriving.Key] = share(t.drivingEmpty, t.driving)
	start, end := l.Span()
	kpis[transportlevel.VehicleUtilisation.Key] = share(t.driving+t.transferring, float64(t.Vehicles)*float64(end.Sub(start)))
}
