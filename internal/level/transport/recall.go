package transport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Recall takes back the jobs that a new breakdown holds up, as far as they have not been picked up. It
// reports whether the answer is still to come. Until then the policy must give no orders.
func (v *View) Recall(out *core.Output) (waiting bool) {
	if !v.mustRecall {
		return v.recalling
	}
	v.mustRecall, v.recalling = false, true
	v.Ahead()
	recall := &pb.Recall{Reason: "a breakdown holds them up"}
	if slices.ContainsFunc(v.down.Stops, func(stop string) bool { return stop != "" }) {
		recall.Reason = "a crane's stop or a breakdown holds them up"
	}
	for _, stop := range v.pending {
		if stop.held && !stop.Job.pickedUp && !slices.Contains(recall.Jobs, stop.Job.Id) {
			recall.Jobs = append(recall.Jobs, stop.Job.Id)
		}
	}
	sdk.Send(out, recall)
	return true
}

// Open is the first part of a quay crane's queue: the jobs that no breakdown would hold up if they
// were ordered now. While every machine works, that is all of them.
func (v *View) Open(crane int) []*Job {
	queue := v.Queues[crane]
	if !v.down.Any() {
		return queue
	}
	if v.isBlocked(crane) {
		return nil
	}
	if i := slices.IndexFunc(queue, v.hasStackDown); i >= 0 {
		return queue[:i]
	}
	return queue
}

// Postpone makes NextCrane pass over a quay crane until the next step.
func (v *View) Postpone(crane int) { v.postponed = append(v.postponed, crane) }

// IsPostponed reports whether Postpone has been called for a quay crane in this step.
func (v *View) IsPostponed(crane int) bool { return slices.Contains(v.postponed, crane) }

// isBlocked reports whether a breakdown holds up a quay crane's next job. Some machine must be down.
func (v *View) isBlocked(crane int) bool {
	v.Ahead()
	queue := v.Queues[crane]
	return v.holdups.Places[crane] || !v.hasVehicleFor(crane) || len(queue) > 0 && v.hasStackDown(queue[0])
}

func (v *View) hasVehicleFor(crane int) bool {
	return slices.ContainsFunc(v.ahead.Vehicles, func(vehicle Vehicle) bool { return !vehicle.HeldUp && vehicle.Serves(crane) })
}

func (v *View) hasStackDown(job *Job) bool { return v.down.CraneDown(v.QuayCranes + int(job.Stack)) }

// findHoldups marks the stops and the vehicles that are held up, as the vehicles' model does.
func (v *View) findHoldups() {
	v.holdups.Start(&v.down)
	v.anyHeld = false
	for _, stop := range v.pending {
		if stop.held { // it could not be made any sooner
			stop.Ordered = v.Now
		}
		stop.held = v.holdups.Pass(stop.Vehicle, stop.place)
		v.anyHeld = v.anyHeld || stop.held
	}
	PutLast(v.pending, func(stop *pending) bool { return stop.held })
	for i, held := range v.holdups.Vehicles {
		v.ahead.Vehicles[i].HeldUp = held
	}
}

// hear takes in the messages that follow from breakdowns.
func (v *View) hear(body any) error {
	switch body := body.(type) {
	case *pb.MachineStatus:
		if body.Place != nil && !body.Down {
			v.resume(int(*body.Place))
		}
		v.down.Note(body, v.Now)
		v.mustRecall = v.down.Any() && (v.mustRecall || body.Down)
	case *pb.Recalled:
		v.recalling = false
		for _, id := range body.Jobs {
			if err := v.takeBack(id, v.requeue); err != nil {
				return err
			}
		}
	case *pb.Withdrawn:
		return v.takeBack(body.Job, v.forget)
	case *pb.Recovered:
		v.seen.Vehicles[body.Vehicle].Carried--
		return v.takeBack(body.Job, func(job *Job) {
			if job.Loading { // it is withdrawn next
				v.requeue(job)
			}
		})
	default:
		return nil
	}
	v.stale, v.Disrupted = true, true
	return nil
}

// resume expects a crane to be prepared at once after a repair, and to begin a whole cycle after a stop.
func (v *View) resume(place int) {
	begins := v.Now
	if v.down.Stops[place] == "" {
		begins -= core.Time(v.CycleAt(place).Prepare)
	}
	v.seen.Ready[place] = max(v.seen.Ready[place], begins)
}

// takeBack cancels a job's stops, and passes the job on.
func (v *View) takeBack(id int64, then func(*Job)) error {
	job := v.find(id)
	if i := slices.IndexFunc(v.pending, func(stop *pending) bool { return stop.Job.Id == id }); i >= 0 {
		job = v.pending[i].Job
	}
	if job == nil {
		return fmt.Errorf("job %d has been taken back, and is not in hand", id)
	}
	if job.Vehicle >= 0 {
		isOfJob, round := func(stop *pending) bool { return stop.Job == job }, v.rounds[job.Vehicle]
		if len(round) > 0 && isOfJob(round[0]) { // the vehicle has set off, and finishes that drive
			place, vehicle := v.PlaceOf(job.Job, round[0].Dropoff), &v.seen.Vehicles[job.Vehicle]
			vehicle.Free, vehicle.Place = v.seen.Arrives(&v.Layout, job.Vehicle, place, round[0].Ordered), place
		}
		v.rounds[job.Vehicle], v.pending = slices.DeleteFunc(round, isOfJob), slices.DeleteFunc(v.pending, isOfJob)
	}
	delete(v.carried, id)
	job.Vehicle, v.stale, v.Disrupted = -1, true, true
	then(job)
	return nil
}

func (v *View) requeue(job *Job) {
	queue := v.Queues[job.Crane]
	if i, queued := slices.BinarySearchFunc(queue, job, func(a, b *Job) int { return cmp.Compare(a.Id, b.Id) }); !queued {
		v.Queues[job.Crane] = slices.Insert(queue, i, job)
		v.unordered++
	}
}

func (v *View) forget(job *Job) {
	if i := slices.Index(v.Queues[job.Crane], job); i >= 0 {
		v.Queues[job.Crane] = slices.Delete(v.Queues[job.Crane], i, i+1)
		v.unordered--
	}
	v.announced[job.Crane]--
}
