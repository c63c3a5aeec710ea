package transport

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Terminal is what a policy knows, and takes its orders. An order shows in it at once, and an
// impossible one ends the run. Times ahead are those expected once all orders so far are carried out.
type Terminal struct {
	view    transport.View
	seed    uint64
	out     *core.Output
	wake    core.Time
	refusal error
	// orders counts those of this step, and reason is that of the ones not sent yet.
	orders int
	reason string
}

// A Vehicle is a vehicle as its orders so far will leave it.
type Vehicle struct {
	// Free is when it ends its last stop, which is at Place. That may be past.
	Free  core.Time
	Place int
	// HeldUp says that it is down, or has a stop that waits for a machine that is.
	HeldUp bool
}

// A Crane is a quay crane or a stack crane as the orders so far will leave it.
type Crane struct {
	// Ready is when it can begin its next container. That may be past.
	Ready core.Time
	// For each container it prepares, meets the vehicle for the transfer, and finishes.
	Prepare, Transfer, Finish time.Duration
}

// Now is the simulated time.
func (t *Terminal) Now() core.Time { return t.view.Now }

// Seed is the run's seed, for [core.Stream].
func (t *Terminal) Seed() uint64 { return t.seed }

// QuayCranes counts the quay cranes, which are the first places.
func (t *Terminal) QuayCranes() int { return t.view.QuayCranes }

// Places counts the quay cranes and the stack cranes.
func (t *Terminal) Places() int { return t.view.Places }

// Vehicles counts the vehicles, in service or not.
func (t *Terminal) Vehicles() int { return len(t.view.Ahead().Vehicles) }

// Capacity is how many containers a vehicle carries at once.
func (t *Terminal) Capacity() int { return t.view.Capacity }

// Uneven reports whether the quay cranes have cycles from a distribution, twin lifts or stops, or
// the stack cranes are a yard's. The times
// ahead are then only a rough guide, and a vehicle that is just in time by them is often late.
func (t *Terminal) Uneven() bool { return t.view.Uneven }

// TiedTo gives the only quay crane that a vehicle serves now, if it is tied to one. The ties change as
// cranes start and finish, and with breakdowns. Candidates keeps to them.
func (t *Terminal) TiedTo(vehicle int) (quayCrane int, tied bool) {
	number := t.view.Ahead().Vehicles[vehicle].TiedTo
	return number - 1, number > 0
}

// Travel is the time to drive from one place to another.
func (t *Terminal) Travel(from, to int) time.Duration { return t.view.Travel(from, to) }

// Vehicle gives one of the vehicles.
func (t *Terminal) Vehicle(vehicle int) Vehicle {
	v := t.view.Ahead().Vehicles[vehicle]
	return Vehicle{Free: v.Free, Place: v.Place, HeldUp: v.HeldUp}
}

// Crane gives the crane at a place.
func (t *Terminal) Crane(place int) Crane {
	cycle := t.view.CycleAt(place)
	return Crane{Ready: t.view.Ahead().Ready[place], Prepare: cycle.Prepare, Transfer: cycle.Transfer, Finish: cycle.Finish}
}

// Jobs gives a quay crane's jobs that need a vehicle, in the order in which they must get one, up to
// the first that a breakdown holds up. The slice is the caller's own.
func (t *Terminal) Jobs(quayCrane int) []Job {
	var jobs []Job
	for _, job := range t.view.Open(quayCrane) {
		jobs = append(jobs, t.job(job))
	}
	return jobs
}

// NextJobs gives, again and again, the first job of the quay crane that is ready first. Each has at
// least one of the Candidates. If the loop's body orders nothing, NextJobs passes over that crane until
// the next decision. Its jobs can still be ordered.
//
// It ends early while the crane that is ready first has yet to announce its next job, or the vehicles
// would be promised to jobs that are needed later than that one.
func (t *Terminal) NextJobs() iter.Seq[Job] {
	return func(yield func(Job) bool) {
		for job := t.next(); job != nil; job = t.next() {
			before := t.orders
			if !yield(t.job(job)) {
				return
			}
			if t.orders == before {
				t.view.Postpone(int(job.Crane))
			}
		}
	}
}

// next is nil where no job can be ordered now.
func (t *Terminal) next() *transport.Job {
	for crane := t.view.NextCrane(); crane >= 0 && t.refusal == nil; crane = t.view.NextCrane() {
		job, vehicles := t.view.Queues[crane][0], t.view.Ahead().Vehicles
		switch {
		case job.Vehicle >= 0 || slices.ContainsFunc(vehicles, func(v transport.Vehicle) bool { return isAvailable(&v, crane) }):
			return job
		case slices.ContainsFunc(vehicles, func(v transport.Vehicle) bool { return v.HeldUp || v.Carried <= 0 }):
			t.view.Postpone(crane)
		default: // only after another policy's orders
			t.refuse("every vehicle has been sent for a container that must wait for this one")
		}
	}
	return nil
}

func isAvailable(v *transport.Vehicle, crane int) bool {
	return v.Carried <= 0 && !v.HeldUp && v.Serves(crane)
}

// Candidates gives the vehicles that can take a job, from the lowest number up, and when each would
// be at its pickup. A container that is already on a vehicle has only that one.
func (t *Terminal) Candidates(job Job) iter.Seq2[int, core.Time] {
	return func(yield func(int, core.Time) bool) {
		ahead, pickup, carrier := t.view.Ahead(), job.Pickup(), job.state.Vehicle
		if carrier >= 0 {
			yield(carrier, t.view.Now)
			return
		}
		vehicles, crane := ahead.Vehicles, int(job.Crane)
		for vehicle := range vehicles {
			if v := &vehicles[vehicle]; isAvailable(v, crane) && !yield(vehicle, max(v.Free, t.view.Now)+core.Time(t.view.Travel(v.Place, pickup))) {
				return
			}
		}
	}
}

// Remark puts a decision that orders nothing, such as keeping a vehicle back, in the decision log.
func (t *Terminal) Remark(reason string) { sdk.Send(t.out, &pb.Remark{Reason: reason}) }

// WakeAt asks for a decision at a later time, should nothing happen before. It holds until the next decision.
func (t *Terminal) WakeAt(at core.Time) {
	if at > t.Now() {
		t.wake = min(t.wake, at)
	}
}

func (t *Terminal) job(state *transport.Job) Job {
	return Job{Job: state.Job, state: state, view: &t.view}
}

// refuse keeps the first impossible order, since later ones may only follow from it.
func (t *Terminal) refuse(format string, args ...any) {
	if t.refusal == nil {
		t.refusal = fmt.Errorf(format, args...)
	}
}
