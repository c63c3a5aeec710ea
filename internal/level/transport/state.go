package transport

import (
	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Job is a container in a View.
type Job struct {
	*pb.Job
	Announced core.Time
	// Vehicle is the one that has been ordered to pick it up, or -1.
	Vehicle int

	pickedUp bool
}

// A Stop is one cycle: a vehicle meets a crane, to pick a container up or drop it off.
type Stop struct {
	Job     *Job
	Vehicle int
	Dropoff bool
	// Ordered is when the vehicle and a stack crane are told of it.
	Ordered core.Time
}

// State is where a schedule leaves the machines.
type State struct {
	// Ready is when the crane at each place can begin its next cycle.
	Ready    []core.Time
	Vehicles []Vehicle
}

// Vehicle is a vehicle in a State.
type Vehicle struct {
	Free           core.Time
	Place, Carried int
	// HeldUp says that it is down, or has a stop that waits for a machine that is.
	HeldUp bool
	// TiedTo is the number, from 1, of the only quay crane that it serves. It is 0 for one that serves any.
	TiedTo int
}

// Serves reports whether the vehicle may be given a quay crane's jobs.
func (v *Vehicle) Serves(crane int) bool { return v.TiedTo == 0 || v.TiedTo == crane+1 }

// CopyFrom makes s the same as another state, in its own storage.
func (s *State) CopyFrom(other *State) {
	s.Ready, s.Vehicles = append(s.Ready[:0], other.Ready...), append(s.Vehicles[:0], other.Vehicles...)
}

// Prepared is when the crane at a place would be prepared for a job. A quay crane begins as soon as
// it knows the job, and a stack crane only once the stop is ordered.
func (s *State) Prepared(l *Layout, job *Job, place int, ordered core.Time) core.Time {
	switch {
	case place >= l.QuayCranes:
		return max(s.Ready[place], ordered) + core.Time(l.Stack.Prepare)
	case job.Cycle != nil:
		return max(s.Ready[place], job.Announced) + core.Time(job.Cycle.Prepare)
	}
	return max(s.Ready[place], job.Announced) + core.Time(l.Quay.Prepare)
}

// Arrives is when a vehicle would be at a place.
func (s *State) Arrives(l *Layout, vehicle, place int, ordered core.Time) core.Time {
	v := &s.Vehicles[vehicle]
	return max(v.Free, ordered) + core.Time(l.Travel(v.Place, place))
}

// Ends is when a stop's transfer would end if it came next: equations (4) and (5) of van Boetzelaer et al.
func (s *State) Ends(l *Layout, stop Stop) core.Time {
	place := l.PlaceOf(stop.Job.Job, stop.Dropoff)
	starts := max(s.Prepared(l, stop.Job, place, stop.Ordered), s.Arrives(l, stop.Vehicle, place, stop.Ordered))
	return starts + core.Time(l.CycleFor(stop.Job.Job, place).Transfer)
}

// Pass moves on past a stop whose transfer ends at the given time.
func (s *State) Pass(l *Layout, stop Stop, ends core.Time) {
	s.passAt(l, &stop, l.PlaceOf(stop.Job.Job, stop.Dropoff), ends)
}

func (s *State) passAt(l *Layout, stop *Stop, place int, ends core.Time) {
	v := &s.Vehicles[stop.Vehicle]
	s.Ready[place] = ends + core.Time(l.CycleFor(stop.Job.Job, place).Finish)
	if v.Free, v.Place = ends, place; stop.Dropoff {
		v.Carried--
	} else {
		v.Carried++
	}
}

// GreedyVehicle is the choice of van Boetzelaer et al., section V-A: of the empty vehicles that can
// be at the pickup in time, the one that comes last, and otherwise the one that comes first. Ties go
// to the lowest number. Among uneven cranes it is always the one that comes first. It is -1 if each is
// loaded, held up or tied to another crane.
func (s *State) GreedyVehicle(l *Layout, job *Job, ordered core.Time) int {
	place := l.PlaceOf(job.Job, false)
	prepared := s.Prepared(l, job, place, ordered)
	if l.Uneven {
		prepared = ordered
	}
	best, least := -1, core.Never
	for v := range s.Vehicles {
		// Any vehicle that is late misses by more than one that is early.
		const late = 1 << 61
		miss := prepared - s.Arrives(l, v, place, ordered)
		if miss < 0 {
			miss = late - miss
		}
		if s.Vehicles[v].Carried > 0 || s.Vehicles[v].HeldUp || !s.Vehicles[v].Serves(int(job.Crane)) {
			miss = core.Never
		}
		if miss < least {
			best, least = v, miss
		}
	}
	return best
}
