package audit

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
)

// yard follows each container from its announcement until it is dropped off.
type yard struct {
	quayCranes, capacity int
	boxes                transport.Window[box]
	vehicles, cranes     []machine
	recovery             time.Duration
	// withdrawn has the containers that are to be announced again, and whether each is for loading.
	withdrawn map[boxName]bool
}

type boxName struct {
	ship   string
	number int64
}

type box struct {
	*pb.Job
	vehicle int32 // -1 until it is picked up
}

type machine struct {
	free core.Time
	// Its latest breakdown; repaired is Never while that lasts.
	broke, repaired core.Time
	carried         int    // by a vehicle
	line            []*box // a quay crane's jobs that it has yet to hand over
}

func (m *machine) wasDownAt(t core.Time) bool { return m.broke < t && t < m.repaired }

func (m *machine) hasBeenDownFor(span time.Duration, now core.Time) bool {
	return m.repaired == core.Never && now >= m.broke.Add(span)
}

func (y *yard) open(now core.Time, layout *pb.Yard) {
	y.capacity, y.recovery, y.withdrawn = int(layout.Capacity), time.Duration(layout.Recovery), map[boxName]bool{}
	y.vehicles, y.cranes = make([]machine, len(layout.Vehicles)), make([]machine, y.quayCranes+len(layout.Ready))
	for _, machines := range [][]machine{y.vehicles, y.cranes} {
		for i := range machines {
			machines[i].free = now
		}
	}
}

func (y *yard) announce(job *pb.Job) error {
	if job.Id != y.boxes.Next() || uint(job.Crane) >= uint(y.quayCranes) || job.Stack < 0 || y.quayCranes+int(job.Stack) >= len(y.cranes) {
		return fmt.Errorf("job %d is out of turn, or names a crane that does not exist", job.Id)
	}
	if len(y.withdrawn) > 0 {
		name := boxName{job.Ship, job.Number}
		if loading, again := y.withdrawn[name]; again && loading != job.Loading {
			return fmt.Errorf("job %d takes a withdrawn container the other way", job.Id)
		}
		delete(y.withdrawn, name)
	}
	b := y.boxes.Add()
	b.Job, b.vehicle, y.cranes[job.Crane].line = job, -1, append(y.cranes[job.Crane].line, b)
	return nil
}

func (y *yard) status(now core.Time, status *pb.MachineStatus) error {
	machines, i := y.cranes, status.GetPlace()
	if status.Vehicle != nil {
		machines, i = y.vehicles, *status.Vehicle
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

func (y *yard) withdraw(id int64) error {
	b := y.boxes.Get(id)
	if b == nil || b.vehicle >= 0 {
		return fmt.Errorf("job %d is not in hand, or its container is on a vehicle", id)
	}
	crane := &y.cranes[b.Crane]
	crane.line = slices.DeleteFunc(crane.line, func(other *box) bool { return other == b })
	y.withdrawn[boxName{b.Ship, b.Number}] = b.Loading
	y.boxes.Remove(id)
	return nil
}

// recovered checks that a breakdown has stranded the container for the whole time of a recovery.
func (a *Audit) recovered(now core.Time, r *pb.Recovered) error {
	y := &a.yard
	b := y.boxes.Get(r.Job)
	if b == nil || b.vehicle < 0 || b.vehicle != r.Vehicle {
		return fmt.Errorf("job %d is not on vehicle %d", r.Job, r.Vehicle+1)
	}
	v, crane := &y.vehicles[b.vehicle], &y.cranes[y.quayCranes+int(b.Stack)]
	if b.Loading {
		crane = &y.cranes[b.Crane]
	}
	if !v.hasBeenDownFor(y.recovery, now) && !crane.hasBeenDownFor(y.recovery, now) {
		return fmt.Errorf("job %d is recovered, and neither its vehicle nor the crane at its dropoff has been down for %v", r.Job, y.recovery)
	}
	v.carried--
	if b.vehicle = -1; b.Loading {
		a.inland.fetched--
	} else {
		a.inland.stacked++
		y.boxes.Remove(r.Job)
	}
	return nil
}

func (a *Audit) handover(now core.Time, h *pb.Handover) error {
	y := &a.yard
	b := y.boxes.Get(h.Job)
	if b == nil || uint(h.Vehicle) >= uint(len(y.vehicles)) {
		return fmt.Errorf("job %d is not in hand, or vehicle %d does not exist", h.Job, h.Vehicle+1)
	}
	atQuay, place := b.Loading == h.Dropoff, y.quayCranes+int(b.Stack)
	if atQuay {
		place = int(b.Crane)
	}
	v, crane := &y.vehicles[h.Vehicle], &y.cranes[place]
	fault := ""
	switch {
	case int(h.Place) != place:
		fault = "is handed over at the wrong crane"
	case h.Dropoff && b.vehicle != h.Vehicle, !h.Dropoff && b.vehicle >= 0:
		fault = "is picked up twice, or dropped off by a vehicle that does not carry it"
	case !h.Dropoff && v.carried == y.capacity:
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
		crane.line = slices.Delete(crane.line, 0, 1)
	}
	if h.Dropoff {
		v.carried--
		y.boxes.Remove(h.Job)
	} else {
		v.carried++
	}
	switch {
	case !atQuay && h.Dropoff:
		a.inland.stacked++
	case !atQuay:
		a.inland.fetched++
		return a.inland.checkStack()
	case a.byContainer:
		s := a.ships[b.Ship]
		if s == nil || s.stage != moored {
			return fmt.Errorf("job %d is for ship %q, which is not moored at the quay", h.Job, b.Ship)
		}
		s.handovers++
	}
	return nil
}
