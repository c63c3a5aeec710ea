package truck

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// recall takes back the jobs that a policy asks for, as far as they have not begun.
func (t *terminal) recall(recall *pb.Recall, out *core.Output) error {
	for _, id := range recall.Jobs {
		if id < 0 || id >= t.jobs.Next() {
			return fmt.Errorf("there is no job %d to take back", id)
		}
	}
	t.policyRecalls = true
	answer := &pb.Recalled{}
	for i := range t.quays {
		// Only the last job ordered at a quay crane can lose its vehicle and keep its place in line. An
		// earlier one is withdrawn, since the vehicles queued behind it may be the only ones that could carry it.
		q := &t.quays[i]
		for turn, j := range slices.Backward(slices.Clone(q.line)) {
			switch {
			case !slices.Contains(recall.Jobs, j.Id) || j.stops[0].vehicle < 0 || t.hasBegun(j) || t.isOnBrokenStackCrane(j):
			case turn >= q.ordered-1:
				t.cancel(j)
				answer.Jobs = append(answer.Jobs, j.Id)
			case t.cranesTakeBack:
				t.withdraw(j, out)
			}
		}
	}
	t.rearrange()
	sdk.Send(out, answer)
	return nil
}

func (t *terminal) hasBegun(j *job) bool { return j.pickedUp || t.isTransferring(&j.stops[0]) }

// isOnBrokenStackCrane reports whether a stack crane broke down with the container in its grip.
func (t *terminal) isOnBrokenStackCrane(j *job) bool { return j.Loading && t.isOnBrokenCrane(j) }

// isOnBrokenCrane reports whether the crane at a job's pickup broke down after it had begun on the container.
func (t *terminal) isOnBrokenCrane(j *job) bool {
	pickup := &j.stops[0]
	return t.health.CraneDown(pickup.place) && pickup.prepared != core.Never && pickup.begins < t.health.Places[pickup.place]
}

// cancel takes the vehicle off a job's remaining stops. rearrange must follow.
func (t *terminal) cancel(j *job) {
	if pickup := &j.stops[0]; pickup.vehicle >= 0 && j.stops[1].vehicle < 0 {
		t.vehicles[pickup.vehicle].promised--
	}
	if j.atQuay().vehicle >= 0 && slices.Contains(t.quays[j.Crane].line, j) {
		t.quays[j.Crane].ordered--
	}
	for i := range j.stops {
		if s := &j.stops[i]; s.vehicle >= 0 && (s.dropoff || !j.pickedUp) {
			t.callOff(s)
		}
		j.stops[i].vehicle, j.stops[i].held = -1, false
	}
}

// withdraw gives a job back to the crane model. rearrange must follow.
func (t *terminal) withdraw(j *job, out *core.Output) {
	t.cancel(j)
	q := &t.quays[j.Crane]
	if q.line[0] == j {
		t.recorder.dropsStop(int(j.Crane), t.now)
	}
	q.line = slices.DeleteFunc(q.line, func(other *job) bool { return other == j })
	t.jobs.Remove(j.Id)
	sdk.Send(out, &pb.Withdrawn{Job: j.Id})
}
