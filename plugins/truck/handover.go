package truck

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// job is a container with its two stops: the pickup, then the dropoff.
type job struct {
	*pb.Job
	stops    [2]stop
	pickedUp bool
}

func (j *job) atQuay() *stop {
	if j.Loading {
		return &j.stops[1]
	}
	return &j.stops[0]
}

func (j *job) atStack() *stop {
	if j.Loading {
		return &j.stops[0]
	}
	return &j.stops[1]
}

// stop is a meeting of a vehicle and a crane. arrives and prepared are Never until they are known.
type stop struct {
	job            *job
	dropoff        bool
	place, vehicle int   // vehicle is -1 until the stop is ordered
	turn           int64 // in the order that all machines keep
	stage          stage
	held           bool // by a breakdown

	departs, arrives core.Time
	begins, prepared core.Time
	admitted         core.Time // when the stack had room or an export for it, or a breakdown ended
	transfer         time.Duration
	// How long breakdowns hold up the drive and the preparing.
	vehicleDown, craneDown int64
	next                   [2]*stop // in the rounds ofVehicle and ofStack
}

// stage is how far a stop's transfer has been arranged.
type stage uint8

const (
	apart       stage = iota
	needsStock        // both sides know their times, and the stack has yet to admit it
	onItsWay          // to a yard crane
	queued            // at a yard crane
	transferSet       // its end is on the agenda
)

func (s *stop) starts() core.Time { return max(s.arrives, s.prepared, s.admitted) }

// machine is a vehicle or a stack crane.
type machine struct {
	name string
	// number is that of a vehicle in a change.
	number int
	down   outage.Calendar
	ready  core.Time
	round  round
	// former is the stop that was its next one before rearrange rebuilt the rounds.
	former *stop
	// A vehicle has its number and a stack crane its place, as a MachineStatus gives them.
	vehicle, crane *int32
	isDown         bool
	// Of a vehicle: its last stop, the containers on it, and those on it at the end of its round.
	place, carried, promised int
}

// round is the stops that a machine has yet to make, linked through the stops themselves.
type round struct{ first, last *stop }

const (
	ofVehicle = iota
	ofStack
)

// add reports whether the stop is the only one, so that the machine can start on it at once.
func (r *round) add(s *stop, link int) bool {
	if r.first == nil {
		r.first, r.last = s, s
		return true
	}
	r.last.next[link], r.last = s, s
	return false
}

// advance reports whether there is a further stop.
func (r *round) advance(link int) bool {
	r.first = r.first.next[link]
	return r.first != nil
}

// Each random draw for a container has a number of its own, so that one draw never shifts another.
const (
	drawDriveToPickup = iota
	drawDriveToDropoff
	drawPrepare
	drawTransfer
	drawFinish
)

// drive sends a vehicle to its next stop.
func (t *terminal) drive(v *machine) {
	s, use := v.round.first, uint64(drawDriveToPickup)
	if s.dropoff {
		use = drawDriveToDropoff
	}
	s.departs = max(t.now, v.ready)
	arrives, down := v.down.After(s.departs, t.noise.Takes(t.layout.Travel(v.place, s.place), s.job.Job, use))
	s.arrives, s.vehicleDown = arrives, outage.Length(down)
	t.recorder.drives(v, s)
	t.startIfReady(s)
}

// prepare sets a stack crane to its next stop.
func (t *terminal) prepare(stack *machine) {
	s, begins := stack.round.first, max(t.now, stack.ready)
	prepared, down := stack.down.After(begins, t.noise.Takes(t.layout.Stack.Prepare, s.job.Job, drawPrepare))
	t.expect(s, begins, prepared, t.noise.Takes(t.layout.Stack.Transfer, s.job.Job, drawTransfer), down)
}

// expect notes when a stop's crane will be prepared.
func (t *terminal) expect(s *stop, begins, prepared core.Time, transfer time.Duration, down []*pb.Period) {
	s.begins, s.prepared, s.transfer, s.craneDown = begins, prepared, transfer, outage.Length(down)
	t.recorder.prepares(s, down)
	t.startIfReady(s)
}

// startIfReady starts the transfer when both sides are ready: equation (4) of van Boetzelaer et al.
func (t *terminal) startIfReady(s *stop) {
	atYard := t.yard.serves(s)
	switch {
	case s.arrives == core.Never || s.prepared == core.Never && !atYard || s.stage != apart || s.held || s.vehicle < 0:
	case t.health.Any() && (t.health.VehicleDown(s.vehicle) || t.health.CraneDown(s.place)):
		s.held = true
	case atYard:
		s.stage = onItsWay
		t.yard.arrivals.push(max(s.arrives, s.admitted), s)
	case t.stock.joined && s != s.job.atQuay():
		s.stage = needsStock
		t.stock.due.push(s.starts(), s)
	default:
		t.transfer(s)
	}
}

func (t *terminal) transfer(s *stop) {
	s.stage = transferSet
	t.transferEnds.push(s.starts().Add(s.transfer), s)
	t.recorder.transfers(&t.vehicles[s.vehicle], s)
}

// endTransfer ends a transfer. The vehicle goes on at once, and the crane finishes: equation (5).
func (t *terminal) endTransfer(s *stop, out *core.Output) {
	h, v := t.newHandovers.New(), &t.vehicles[s.vehicle]
	h.Job, h.Vehicle, h.Place, h.Dropoff = s.job.Id, int32(s.vehicle), int32(s.place), s.dropoff
	h.Departed, h.Arrived, h.Began, h.Prepared, h.Started = int64(s.departs), int64(s.arrives), int64(s.begins), int64(s.prepared), int64(s.starts())
	h.VehicleDown, h.CraneDown = s.vehicleDown, s.craneDown
	sdk.Send(out, h)
	t.giveUpAt = t.now.Add(maxStall)

	if v.place, v.ready = s.place, t.now; s.dropoff {
		v.carried--
		t.jobs.Remove(s.job.Id)
	} else {
		v.carried++
		s.job.pickedUp, s.stage = true, apart
	}
	switch {
	case s == s.job.atQuay():
		q := &t.quays[s.place]
		q.line, q.ordered = transport.DropFirst(q.line), q.ordered-1
		sdk.Send(out, q.transferred)
		t.recorder.endsTransfer(v, s, t.now, t.now.Add(t.layout.CycleFor(s.job.Job, s.place).Finish))
	case t.yard.serves(s):
		t.recorder.endsTransfer(v, s, t.now, t.now)
	default:
		if s.dropoff {
			t.stock.unreported++
		}
		stack := t.stackAt(s.place)
		stack.ready, _ = stack.down.After(t.now, t.noise.Takes(t.layout.Stack.Finish, s.job.Job, drawFinish))
		if t.recorder.endsTransfer(v, s, t.now, stack.ready); stack.round.advance(ofStack) {
			t.prepare(stack)
		}
	}
	if v.round.advance(ofVehicle) {
		if t.drive(v); t.layout.Uneven && t.yard.plan == nil {
			t.overtake(v.round.first)
		}
	}
}
