package truck

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// tallyPeriod is how often the totals are sampled.
const tallyPeriod = 15 * time.Minute

// diary writes the trajectories: totals now and then, and each machine's every change of state if
// the scenario asks for that. Changes that lie ahead wait on an agenda until their time.
type diary struct {
	everyMove bool
	// hearsOfQuayCranes is false for a crane model that gives breakdowns only as part of its preparing.
	hearsOfQuayCranes bool
	places            []string
	quay              int     // how many of the places are quay cranes
	inHand            []*stop // by quay crane
	ahead             agenda[core.Sample]
	// By machine: whether it is down, which hides any other state, and the latest such other state.
	down   map[string]bool
	latest map[string]core.Sample

	due                          core.Time
	unsampled                    bool
	containers                   int64
	craneWait, driving, emptyRun float64 // in hours; nanoseconds would overflow in a long run
}

func (d *diary) open(t *terminal) {
	d.everyMove, d.quay, d.unsampled = sdk.Common(t.setup).EveryMove, t.layout.QuayCranes, true
	d.inHand, d.down, d.latest = make([]*stop, d.quay), map[string]bool{}, map[string]core.Sample{}
	d.hearsOfQuayCranes = t.cranesTakeBack
	for place := range t.layout.Places {
		d.places = append(d.places, t.layout.PlaceName(place))
		d.crane(t.now, place, "idle")
	}
	for i := range t.vehicles {
		d.vehicle(t.now, &t.vehicles[i], t.vehicles[i].place, "idle")
	}
}

func (d *diary) crane(at core.Time, place int, state string) {
	if !d.everyMove {
		return
	}
	kind := "stack_crane"
	if place < d.quay {
		kind = "quay_crane"
	}
	d.ahead.push(at, core.Sample{Kind: kind, ID: d.places[place], Fields: []core.Field{core.Text("state", state)}})
}

func (d *diary) vehicle(at core.Time, v *machine, place int, state string) {
	if d.everyMove {
		fields := []core.Field{core.Text("state", state), core.Text("place", d.places[place]), core.Int("carried", int64(v.carried))}
		d.ahead.push(at, core.Sample{Kind: "vehicle", ID: v.name, Fields: fields})
	}
}

func (d *diary) drives(v *machine, s *stop) {
	d.vehicle(s.departs, v, s.place, "driving")
	d.vehicle(s.arrives, v, s.place, "waiting")
}

func (d *diary) prepares(s *stop, down []*pb.Period) {
	if s.place < d.quay {
		d.inHand[s.place] = s
	}
	if d.everyMove && s.place < d.quay { // it finishes its last job sooner or later than was planned
		d.forget(d.places[s.place], s.begins, "")
	}
	d.crane(s.begins, s.place, "handling")
	if s.place < d.quay && !d.hearsOfQuayCranes {
		for _, period := range down {
			d.crane(core.Time(period.Start), s.place, "down")
			d.crane(core.Time(period.End), s.place, "handling")
		}
	}
	d.crane(s.prepared, s.place, "waiting")
}

func (d *diary) transfers(v *machine, s *stop) {
	d.vehicle(s.starts(), v, s.place, "transferring")
	d.crane(s.starts(), s.place, "transferring")
}

func (d *diary) parts(v *machine, s *stop, now, finished core.Time) {
	d.vehicle(now, v, s.place, "idle")
	d.crane(now, s.place, "handling")
	d.crane(finished, s.place, "idle")
	drive := hours(s.arrives - s.departs - core.Time(s.vehicleDown))
	if d.unsampled, d.driving = true, d.driving+drive; s.dropoff {
		d.containers++
	} else if v.carried == 1 {
		d.emptyRun += drive
	}
	if s.place < d.quay {
		d.craneWait += hours(s.starts() - s.prepared)
		d.inHand[s.place] = nil
	}
}

// delivers counts a container that reaches the stack by a recovery.
func (d *diary) delivers() { d.unsampled, d.containers = true, d.containers+1 }

// forget drops a machine's changes after some time: those to one state, or with "" all of them.
func (d *diary) forget(machine string, after core.Time, state string) {
	d.ahead.entries = slices.DeleteFunc(d.ahead.entries, func(e entry[core.Sample]) bool {
		return e.at > after && e.thing.ID == machine && (state == "" || e.thing.Fields[0].Text == state)
	})
}

func (d *diary) dropsTransfer(v *machine, s *stop, now core.Time) {
	d.forget(v.name, now, "transferring")
	d.forget(d.places[s.place], now, "transferring")
}

func (d *diary) dropsStop(place int, now core.Time) {
	if place < d.quay {
		d.inHand[place] = nil
	}
	d.forget(d.places[place], now, "")
	d.crane(now, place, "idle")
}

func (d *diary) dropsDrive(v *machine, now core.Time) {
	d.forget(v.name, now, "")
	d.vehicle(max(now, v.ready), v, v.place, "idle")
}

// setDown samples a machine again when it breaks down or is repaired.
func (d *diary) setDown(now core.Time, machine string, down bool) {
	d.down[machine] = down
	if d.everyMove {
		d.ahead.push(now, core.Sample{ID: machine})
	}
}

// shown gives a change of state as it is sampled. One without fields stands for the machine's latest.
func (d *diary) shown(sample core.Sample) core.Sample {
	if sample.Fields == nil {
		sample = d.latest[sample.ID]
	}
	if d.latest[sample.ID] = sample; d.down[sample.ID] {
		sample.Fields = slices.Concat([]core.Field{core.Text("state", "down")}, sample.Fields[1:])
	}
	return sample
}

// waitedBy includes the waits that are going on, which would otherwise all fall on their last moment.
func (d *diary) waitedBy(now core.Time) float64 {
	waited := d.craneWait
	for _, s := range d.inHand {
		if s != nil {
			waited += hours(max(0, min(now, s.starts())-s.prepared))
		}
	}
	return waited
}

func hours(span core.Time) float64 { return float64(span) / float64(time.Hour) }

// write samples what is due. The totals are also sampled whenever the work runs out.
func (d *diary) write(t *terminal, out *core.Output) {
	for d.ahead.next() <= t.now {
		out.Samples = append(out.Samples, d.shown(d.ahead.pop()))
	}
	if d.unsampled && (t.now >= d.due || t.jobs.Empty()) {
		d.unsampled, d.due = false, t.now.Add(tallyPeriod)
		out.Sample("transport", "total", core.Int("containers", d.containers), core.Float("crane_wait_h", d.waitedBy(t.now)),
			core.Float("driving_h", d.driving), core.Float("empty_driving_h", d.emptyRun))
	}
}
