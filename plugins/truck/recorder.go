package truck

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// totalsPeriod is how often the totals are sampled.
const totalsPeriod = 15 * time.Minute

// recorder writes the trajectories: totals now and then, and each machine's every change of state if
// the scenario asks for that. Changes that lie ahead wait on an agenda until their time.
type recorder struct {
	everyMove bool
	// getsQuayCraneStatus is false for a crane model that reports breakdowns only inside CraneReady.
	getsQuayCraneStatus bool
	quay                int     // how many of the places are quay cranes
	places              int     // how many of them are sampled; a yard samples its own cranes
	inHand              []*stop // by quay crane
	ahead               agenda[change]
	states              states

	due                          core.Time
	unsampled                    bool
	containers                   int64
	craneWait, driving, emptyRun float64 // in hours; nanoseconds would overflow in a long run
}

func (r *recorder) open(t *terminal) {
	r.everyMove, r.quay, r.unsampled = sdk.Common(t.setup).EveryMove, t.layout.QuayCranes, true
	r.inHand, r.getsQuayCraneStatus = make([]*stop, r.quay), t.cranesTakeBack
	if r.places = t.layout.Places; t.yard.plan != nil {
		r.places = r.quay
	}
	r.states.open(&t.layout, t.vehicles)
	for place := range t.layout.Places {
		r.crane(t.now, place, idle)
	}
	for i := range t.vehicles {
		r.vehicle(t.now, &t.vehicles[i], t.vehicles[i].place, idle)
	}
}

func (r *recorder) crane(at core.Time, place int, to state) {
	if r.everyMove && place < r.places {
		r.ahead.push(at, change{machine: int32(place), state: to})
	}
}

func (r *recorder) vehicle(at core.Time, v *machine, place int, to state) {
	if r.everyMove {
		r.ahead.push(at, change{machine: int32(v.number), state: to, place: int32(place), carried: int8(v.carried)})
	}
}

func (r *recorder) drives(v *machine, s *stop) {
	r.vehicle(s.departs, v, s.place, driving)
	r.vehicle(s.arrives, v, s.place, waiting)
}

func (r *recorder) prepares(s *stop, down []*pb.Period) {
	if s.place < r.quay {
		r.inHand[s.place] = s
	}
	if r.everyMove && s.place < r.quay { // it finishes its last job sooner or later than was planned
		r.forget(s.place, s.begins, anyState)
	}
	r.crane(s.begins, s.place, handling)
	if s.place < r.quay && !r.getsQuayCraneStatus {
		for _, period := range down {
			r.crane(core.Time(period.Start), s.place, broken)
			r.crane(core.Time(period.End), s.place, handling)
		}
	}
	r.crane(s.prepared, s.place, waiting)
}

func (r *recorder) transfers(v *machine, s *stop) {
	r.vehicle(s.starts(), v, s.place, transferring)
	r.crane(s.starts(), s.place, transferring)
}

func (r *recorder) endsTransfer(v *machine, s *stop, now, finished core.Time) {
	r.vehicle(now, v, s.place, idle)
	r.crane(now, s.place, handling)
	r.crane(finished, s.place, idle)
	drive := hours(s.arrives - s.departs - core.Time(s.vehicleDown))
	if r.unsampled, r.driving = true, r.driving+drive; s.dropoff {
		r.containers++
	} else if v.carried == 1 {
		r.emptyRun += drive
	}
	if s.place < r.quay {
		r.craneWait += hours(s.starts() - s.prepared)
		r.inHand[s.place] = nil
	}
}

// delivers counts a container that reaches the stack by a recovery.
func (r *recorder) delivers() { r.unsampled, r.containers = true, r.containers+1 }

// forget drops a machine's changes after some time: those to one state, or with anyState all of them.
func (r *recorder) forget(machine int, after core.Time, to state) {
	r.ahead.removeAfter(after, func(c change) bool { return int(c.machine) == machine && (to == anyState || c.state == to) })
}

func (r *recorder) dropsTransfer(v *machine, s *stop, now core.Time) {
	r.forget(v.number, now, transferring)
	r.forget(s.place, now, transferring)
}

func (r *recorder) dropsStop(place int, now core.Time) {
	if place < r.quay {
		r.inHand[place] = nil
	}
	r.forget(place, now, anyState)
	r.crane(now, place, idle)
}

func (r *recorder) dropsDrive(v *machine, now core.Time) {
	r.forget(v.number, now, anyState)
	r.vehicle(max(now, v.ready), v, v.place, idle)
}

// setDown samples a machine again when it breaks down or is repaired.
func (r *recorder) setDown(now core.Time, status *pb.MachineStatus) {
	machine := status.GetPlace()
	if status.Vehicle != nil {
		machine = int32(r.states.places) + *status.Vehicle
	}
	m := &r.states.machines[machine]
	if m.down, m.inStop = status.Down, status.Stop != ""; r.everyMove {
		r.ahead.push(now, change{machine: machine, state: anyState})
	}
}

// waitedBy includes the waits that are going on, which would otherwise all fall on their last moment.
func (r *recorder) waitedBy(now core.Time) float64 {
	waited := r.craneWait
	for _, s := range r.inHand {
		if s != nil {
			waited += hours(max(0, min(now, s.starts())-s.prepared))
		}
	}
	return waited
}

func hours(span core.Time) float64 { return float64(span) / float64(time.Hour) }

// write samples what is due. The totals are also sampled whenever the work runs out.
func (r *recorder) write(t *terminal, out *core.Output) {
	for r.ahead.next() <= t.now {
		out.Samples = append(out.Samples, r.states.sample(r.ahead.pop()))
	}
	if r.unsampled && (t.now >= r.due || t.jobs.Empty()) {
		r.unsampled, r.due = false, t.now.Add(totalsPeriod)
		out.Sample("transport", "total", core.Int("containers", r.containers), core.Float("crane_wait_h", r.waitedBy(t.now)),
			core.Float("driving_h", r.driving), core.Float("empty_driving_h", r.emptyRun))
	}
}
