package truck

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// recoverStranded ends the jobs that have waited long enough for a broken machine, and gives the
// time at which the next will have. rearrange must follow.
func (t *terminal) recoverStranded(out *core.Output) (next core.Time) {
	next = core.Never
	for _, j := range t.jobs.All() {
		switch due := t.recoveryOf(j); {
		case due > t.now:
			next = min(next, due)
		case j.pickedUp:
			t.unload(j, out)
		default:
			t.withdraw(j, out)
		}
	}
	return next
}

// recoveryOf is when a job is given up, or Never. A container that is on no machine need not wait.
func (t *terminal) recoveryOf(j *job) core.Time {
	h, pickup, dropoff := &t.health, &j.stops[0], &j.stops[1]
	switch {
	case t.isTransferring(pickup) || t.isTransferring(dropoff):
		return core.Never
	case j.pickedUp && (t.cranesTakeBack || !j.Loading):
		return min(h.Vehicles[pickup.vehicle], h.BrokeAt(dropoff.place)).Add(t.settings.Recovery)
	case !t.cranesTakeBack:
		return core.Never
	}
	otherStack := h.CraneDown(len(t.quays)+int(j.Stack)) && slices.Contains(h.Places[len(t.quays):], core.Never)
	switch {
	case h.BrokeAt(int(j.Crane)) == core.Never && !otherStack:
		return core.Never
	case t.isOnBrokenCrane(j):
		return h.Places[pickup.place].Add(t.settings.Recovery)
	}
	return t.now
}

// unload takes a container off its vehicle and puts it in the stack, once there is room for it.
func (t *terminal) unload(j *job, out *core.Output) {
	if !j.Loading && t.stock.joined && !t.hasRoom() {
		return
	}
	t.yard.leave(j.atStack())
	vehicle := j.stops[0].vehicle
	t.vehicles[vehicle].carried--
	t.giveUpAt = t.now.Add(maxStall)
	sdk.Send(out, &pb.Recovered{Job: j.Id, Vehicle: int32(vehicle)})
	if j.Loading {
		t.stock.exports++
		t.withdraw(j, out)
		return
	}
	t.stock.imports++
	t.stock.unreported++
	t.recorder.delivers()
	t.cancel(j)
	t.jobs.Remove(j.Id)
}
