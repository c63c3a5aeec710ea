package crane

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// progressPeriod is how often a ship's Progress is sent while its cranes stay the same.
const progressPeriod = 15 * time.Minute

// boxes counts the containers of a ship.
type boxes struct {
	total, exports, announced, done int64
	returned                        returned
	lifts
}

// remaining is the part of a ship's load that is still to be handled.
func (b *boxes) remaining(load float64) float64 {
	if b.revised {
		return float64(b.total - b.done)
	}
	return load * float64(b.total-b.done) / float64(max(1, b.total))
}

// shipWork gives the cranes to the ships as the quay policy orders: as a rail does on a continuous
// quay, and otherwise as a pool does. A crane is bound to its ship while it has jobs announced, so
// one that is wanted elsewhere first stops announcing them.
type shipWork struct {
	cycles *cycles
	rail
	leaving []bool // by crane

	newWanted transport.Slab[pb.LiftsWanted]
}

func (w *shipWork) start(setup core.Setup) error {
	w.leaving = make([]bool, w.cycles.settings.Count)
	w.settings = w.cycles.settings.railSettings
	w.settings.Spread = 0 // it is on each container, and not on the ship
	return w.startWith(setup, nil)
}

// begin finds out what kind of quay there is.
func (w *shipWork) begin(in core.Input, out *core.Output) error {
	w.begun, w.byContainer = true, true
	w.rates.onRail = slices.ContainsFunc(in.Inbox, func(message core.Message) bool {
		q, ok := message.Body.(*pb.Quay)
		return ok && len(q.Berths) == 1 && q.Berths[0].Continuous
	})
	if w.rates.onRail {
		return w.lay(in, out)
	}
	sdk.Send(out, &pb.Cranes{Names: names(w.cranes), MoveTime: int64(w.cycles.settings.MoveTime), ByContainer: true})
	return nil
}

func (w *shipWork) step(in core.Input, out *core.Output) error {
	if !w.begun {
		if err := w.begin(in, out); err != nil {
			return err
		}
	}
	changed, err := w.takeLifts(in.Inbox, out)
	if err != nil {
		return err
	}
	changed = changed || slices.ContainsFunc(in.Inbox, func(message core.Message) bool {
		switch message.Body.(type) {
		case *pb.Transferred, *pb.MachineStatus, *pb.LiftsGiven:
			return false
		}
		return true
	})
	for _, c := range w.cranes {
		changed = c.updateBreakdowns(in.Now, out) || changed
		changed = w.release(c, in.Now, out) || changed
	}
	if changed {
		if err := errors.Join(w.read(in.Inbox, out), w.readRailOrders(in)); err != nil {
			return err
		}
		w.declare(in.Inbox, out)
		w.awaitLifts(in.Inbox)
		w.finish(in.Now, out)
		w.reassign(in.Now, out)
	}
	w.man(in.Now)
	for _, j := range w.berthed {
		w.updateProgress(j, in.Now, out)
	}
	for _, c := range w.cranes {
		out.Busy = out.Busy || c.down && c.bound
		if c.sample(in.Now, out); w.rates.onRail {
			w.samplePosition(c, in.Now, out)
		}
	}
	return nil
}

// declare sends the numbers of imports and exports of each ship that has just been announced.
func (w *shipWork) declare(inbox []core.Message, out *core.Output) {
	for _, message := range inbox {
		if announced, ok := message.Body.(*pb.Announced); ok {
			call, b := announced.Call, w.jobs[announced.Call.Id].boxes
			b.exports = int64(math.Round(w.cycles.settings.LoadingShare * float64(b.total)))
			sdk.Send(out, &pb.Manifest{Call: call.Id, Eta: call.Eta, Imports: b.total - b.exports, Exports: b.exports})
		}
	}
}

// release frees a crane that has finished its last job and will announce no other, and reports that.
func (w *shipWork) release(c *crane, now core.Time, out *core.Output) bool {
	l := &w.cycles.lines[c.index]
	if !c.bound || len(l.jobs) > 0 || (w.has(c.index) && slices.Contains(c.job.working, c)) {
		return false
	}
	free := l.free
	if c.down { // what it has not finished with is recovered
		free = min(free, l.brokeAt.Add(w.cycles.recovery))
	}
	if free > now {
		out.WakeAt(free)
		out.Busy = true
		return false
	}
	if c.bound, c.begun = false, false; c.down {
		c.leave(now)
	}
	return true
}

func (w *shipWork) reassign(now core.Time, out *core.Output) {
	if w.rates.onRail {
		posts, room := w.preferredPosts(now)
		w.arrange(now, out)
		for i, c := range w.cranes {
			w.leaving[i] = posts[i].job != c.job || !room.confine(i, quay.Stretch{From: c.trip.To, To: c.trip.To})
		}
		return
	}
	clear(w.leaving)
	for _, j := range w.berthed {
		inService := slices.DeleteFunc(slices.Clone(j.cranes), func(c *crane) bool { return c.down })
		for _, c := range slices.Backward(inService[min(j.ordered, len(inService)):]) {
			if w.leaving[c.index] = c.bound; !c.bound {
				c.leave(now)
			}
		}
	}
	w.fill(now, w.cycles.settings.MoveTime)
}

// preferredPosts gives the posts that the cranes would have if none were bound, and the room that they leave.
func (w *shipWork) preferredPosts(now core.Time) ([]post, *track) {
	bound := slices.DeleteFunc(slices.Clone(w.cranes), func(c *crane) bool { return !c.bound || c.down })
	bind := func(to bool) {
		for _, c := range bound {
			c.bound, c.begun = to, to
		}
	}
	bind(false)
	defer bind(true)
	room, _ := w.committed(now)
	posts := w.choosePosts(room, now)
	for i, p := range posts {
		if c := w.cranes[i]; c.bound {
			posts[i].job = c.job
		} else if p.job != nil {
			room.confine(i, p.job.stretch(noHold))
		}
	}
	return posts, room
}

// updateProgress gives the cranes that can work their next jobs, and says how far the ship has come. The rate
// that it reports is the one to be expected.
func (w *shipWork) updateProgress(j *job, now core.Time, out *core.Output) {
	if j.changedCranes(now) || j.boxes.unreported || (now >= j.reported.Add(progressPeriod) && len(j.working) > 0) {
		j.reported, j.boxes.unreported = now, false
		progress := &pb.Progress{Call: j.call.Id, Working: names(j.working), Waiting: names(j.waiting)}
		progress.Remaining = j.boxes.remaining(j.call.Load)
		if len(j.working) > 0 {
			progress.PerHour = j.rates.PerHour[min(len(j.working), int(j.terms.MaxCranes))-int(j.terms.MinCranes)]
		}
		sdk.Send(out, progress)
	}
	for _, c := range j.working {
		if w.cycles.refill(c.index, w, now, out); len(w.cycles.lines[c.index].jobs) > 0 {
			c.bound, c.begun = true, true
		}
	}
	if w.cycles.hasYard {
		w.askForLifts(j, out)
	}
	j.wakeForCranes(now, out)
}

func (w *shipWork) has(crane int) bool {
	b := w.cranes[crane].job.boxes
	hasNew := len(b.given) > 0 || !w.cycles.hasYard && b.announced < b.total
	return !w.leaving[crane] && (hasNew || len(b.returned) > 0) && w.cycles.stacks > 0
}

func (w *shipWork) putBack(job *pb.Job) { w.jobs[job.Ship].boxes.returned.add(job) }

// take follows the yard. Without one it discharges a ship first and then loads it, to and from stacks at random.
func (w *shipWork) take(next *pb.Job) {
	j, c := w.cranes[next.Crane].job, w.cycles
	if j.boxes.returned.take(next) {
		return
	}
	j.boxes.announced++
	next.Ship, next.Number = j.call.Id, j.boxes.announced
	if c.hasYard {
		j.boxes.take(next)
		return
	}
	next.Loading = j.boxes.total-next.Number < j.boxes.exports
	next.Stack = int32(c.noise.Draw(next, drawStack) * float64(c.stacks))
}
