package transportlevel

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Audit follows each container from its announcement until it is dropped off.
type Audit struct {
	// Stacked and Fetched count the containers that vehicles have brought to the stack and taken from it.
	Stacked, Fetched int64

	quay                 *quaylevel.Audit
	quayCranes, capacity int
	boxes                transport.Window[box]
	vehicles, cranes     []auditedMachine
	recovery             time.Duration
	// withdrawn has the containers that are to be announced again, and whether each is for loading.
	withdrawn map[boxName]bool
}

// Audit implements twin.Level.
func (Level) Audit(earlier []twin.Audit) twin.Audit {
	return &Audit{quay: twin.Find[*quaylevel.Audit](earlier)}
}

// Check implements twin.Audit.
func (a *Audit) Check(now core.Time, body any) error {
	switch body := body.(type) {
	case *pb.Handover:
		return a.handover(now, body)
	case *pb.Job:
		return a.announce(body)
	case *pb.MachineStatus:
		return a.status(now, body)
	case *pb.Withdrawn:
		return a.withdraw(body.Job)
	case *pb.Recovered:
		return a.recovered(now, body)
	case *pb.QuayCycles:
		a.quayCranes = len(body.Ready)
	case *pb.Yard:
		a.open(now, body)
	}
	return nil
}

// Settled implements twin.Audit.
func (*Audit) Settled(core.Time) error { return nil }

// Close implements twin.Audit. Where ships' loads are counted in handovers, it is the quay's audit that finds a lost container.
func (a *Audit) Close() error {
	if left := len(a.withdrawn); left > 0 && a.boxes.Empty() && !a.quay.ByContainer() {
		return fmt.Errorf("%d containers were withdrawn and never announced again", left)
	}
	return nil
}

type boxName struct {
	ship   string
	number int64
}

type box struct {
	*pb.Job
	vehicle int32 // -1 until it is picked up
}

// An auditedMachine is a vehicle or a crane.
type auditedMachine struct {
	free core.Time
	// Its latest breakdown; repaired is Never while that lasts.
	broke, repaired core.Time
	carried         int    // by a vehicle
	line            []*box // a quay crane's jobs that it has yet to hand over
}

func (m *auditedMachine) wasDownAt(t core.Time) bool { return m.broke < t && t < m.repaired }

func (m *auditedMachine) hasBeenDownFor(span time.Duration, now core.Time) bool {
	return m.repaired == core.Never && now >= m.broke.Add(span)
}

func (a *Audit) open(now core.Time, layout *pb.Yard) {
	a.capacity, a.recovery, a.withdrawn = int(layout.Capacity), time.Duration(layout.Recovery), map[boxName]bool{}
	a.vehicles, a.cranes = make([]auditedMachine, len(layout.Vehicles)), make([]auditedMachine, a.quayCranes+len(layout.Ready))
	for _, machines := range [][]auditedMachine{a.vehicles, a.cranes} {
		for i := range machines {
			machines[i].free = now
		}
	}
}

func (a *Audit) announce(job *pb.Job) error {
	if job.Id != a.boxes.Next() || uint(job.Crane) >= uint(a.quayCranes) || job.Stack < 0 || a.quayCranes+int(job.Stack) >= len(a.cranes) {
		return fmt.Errorf("job %d is out of turn, or names a crane that does not exist", job.Id)
	}
	if len(a.withdrawn) > 0 {
		name := boxName{job.Ship, job.Number}
		if loading, again := a.withdrawn[name]; again && loading != job.Loading {
			return fmt.Errorf("job %d takes a withdrawn container the other way", job.Id)
		}
		delete(a.withdrawn, name)
	}
	b := a.boxes.Add()
	b.Job, b.vehicle, a.cranes[job.Crane].line = job, -1, append(a.cranes[job.Crane].line, b)
	return nil
}

func (a *Audit) status(now core.Time, status *pb.MachineStatus) error {
	machines, i := a.cranes, status.GetPlace()
	if status.Vehicle != nil {
		machines, i = a.vehicles, *status.Vehicle
	}
	if (status.Vehicle == nil) == (status.Place == nil) || uint(i) >= uint(len(machines)) {
		return errors.New("it must name one vehicle or crane that exists")
	}
	if m := &machines[i]; status.Down {
		m.broke, m.repaired = now, core.Never
	} else if m.repaired == core.Never {
		m.repaired = now
	}
	return nil
}

func (a *Audit) withdraw(id int64) error {
	b := a.boxes.Get(id)
	if b == nil || b.vehicle >= 0 {
		return fmt.Errorf("job %d is not in hand, or its container is on a vehicle", id)
	}
	crane := &a.cranes[b.Crane]
	crane.line = slices.DeleteFunc(crane.line, func(other *box) bool { return other == b })
	a.withdrawn[boxName{b.Ship, b.Number}] = b.Loading
	a.boxes.Remove(id)
	return nil
}

// recovered checks that a breakdown has stranded the container for the whole time of a recovery.
func (a *Audit) recovered(now core.Time, r *pb.Recovered) error {
	b := a.boxes.Get(r.Job)
	if b == nil || b.vehicle < 0 || b.vehicle != r.Vehicle {
		return fmt.Errorf("job %d is not on vehicle %d", r.Job, r.Vehicle+1)
	}
	v, crane := &a.vehicles[b.vehicle], &a.cranes[a.quayCranes+int(b.Stack)]
	if b.Loading {
		crane = &a.cranes[b.Crane]
	}
	if !v.hasBeenDownFor(a.recovery, now) && !crane.hasBeenDownFor(a.recovery, now) {
		return fmt.Errorf("job %d is recovered, and neither its vehicle nor the crane at its dropoff has been down for %v", r.Job, a.recovery)
	}
	v.carried--
	if b.vehicle = -1; b.Loading {
		a.Fetched--
	} else {
		a.Stacked++
		a.boxes.Remove(r.Job)
	}
	return nil
}

func (a *Audit) handover(now core.Time, h *pb.Handover) error {
	b := a.boxes.Get(h.Job)
	if b == nil || uint(h.Vehicle) >= uint(len(a.vehicles)) {
		return fmt.Errorf("job %d is not in hand, or vehicle %d does not exist", h.Job, h.Vehicle+1)
	}
	atQuay, place := b.Loading == h.Dropoff, a.quayCranes+int(b.Stack)
	if atQuay {
		place = int(b.Crane)
	}
	v, crane := &a.vehicles[h.Vehicle], &a.cranes[place]
	fault := ""
	switch {
	case int(h.Place) != place:
		fault = "is handed over at the wrong crane"
	case h.Dropoff && b.vehicle != h.Vehicle, !h.Dropoff && b.vehicle >= 0:
		fault = "is picked up twice, or dropped off by a vehicle that does not carry it"
	case !h.Dropoff && v.carried == a.capacity:
		fault = "is put on a vehicle that is full"
	case atQuay && crane.line[0] != b:
		fault = "is out of its quay crane's order"
	case h.Departed < int64(v.free) || h.Began < int64(crane.free):
		fault = "has a vehicle or a crane that was busy with another"
	case h.Arrived < h.Departed || h.Prepared < h.Began || h.Started < max(h.Arrived, h.Prepared) || h.Started > int64(now):
		fault = "is transferred before its vehicle and its crane are both ready"
	case v.wasDownAt(core.Time(h.Started)) || crane.wasDownAt(core.Time(h.Started)):
		fault = "is transferred by a machine that is down"
	}
	if fault != "" {
		return fmt.Errorf("job %d %s", h.Job, fault)
	}
	v.free, crane.free, b.vehicle = now, now, h.Vehicle
	if atQuay {
		crane.line = transport.DropFirst(crane.line)
	}
	if h.Dropoff {
		v.carried--
		a.boxes.Remove(h.Job)
	} else {
		v.carried++
	}
	switch {
	case !atQuay && h.Dropoff:
		a.Stacked++
	case !atQuay:
		a.Fetched++
	case a.quay.ByContainer() && !a.quay.CountHandover(b.Ship):
		return fmt.Errorf("job %d is for ship %q, which is not moored at the quay", h.Job, b.Ship)
	}
	return nil
}
