package berth

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// state is how far a call has come. A ship passes through them in this order, and may skip inbound.
type state string

const (
	announced state = "announced"
	waiting   state = "waiting"
	inbound   state = "inbound"
	mooring   state = "mooring"
	alongside state = "alongside"
	unmooring state = "unmooring"
	departed  state = "departed"
)

type ship struct {
	*pb.Call
	options []*pb.BerthOption
	// barred are its terms at the berths that it fits and may not use.
	barred []*pb.BerthOption
	// readyAfter counts from its arrival, which gives prepared. It does not come in before its window either.
	readyAfter       time.Duration
	prepared, window core.Time
	noise            float64 // its manoeuvres take this many times as long as its terms say

	state     state
	until     core.Time // the end of mooring or unmooring
	berth     *berth
	position  float64
	unmooring time.Duration
	berthed   core.Time
	leaves    core.Time // as expected with its present cranes
	work      quay.Work
	cranes    int

	// staysUntil is the time before which its order does not let it leave.
	staysUntil core.Time

	setsOff core.Time // from the anchorage
	heldFor string
	// asked and granted are of the passage that it is to make next.
	asked, granted bool
}

func (s *ship) option(berth string) *pb.BerthOption {
	for _, option := range s.options {
		if option.Berth == berth {
			return option
		}
	}
	return nil
}

// past is what the ship had done before the run began.
func (s *ship) past() *pb.Underway { return cmp.Or(s.Underway, &pb.Underway{}) }

func (s *ship) slowed(manoeuvre int64) time.Duration {
	return core.Hours(time.Duration(manoeuvre).Hours() * s.noise)
}

// enter puts the ship in a state and records it.
func (s *ship) enter(next state, out *core.Output) {
	s.state = next
	berth := ""
	if s.berth != nil {
		berth, s.berth.changed = s.berth.Name, true
	}
	out.Sample("ship", s.Id, core.Text("state", string(next)), core.Text("name", s.Name), core.Text("berth", berth),
		core.Float("load", s.Load), core.Float("remaining", s.work.Remaining), core.Int("cranes", int64(s.cranes)))
	if s.berth != nil && s.berth.Continuous {
		out.Sample("ship", s.Id, core.Float("position_m", s.position), core.Float("length_m", s.LengthM))
	}
}

// fleet takes each ship from its announcement to its departure.
type fleet struct {
	manoeuvres manoeuvres
	began      core.Time
	// needsLeave says that an access model lets the ships in and out.
	needsLeave bool

	ships   map[string]*ship
	unready []*ship
	atQuay  []*ship // in the order in which they were given a berth
	inbound int     // how many of those are not there yet
	waiting int
	sampled *[2]int // the queue as last recorded
}

func (f *fleet) inState(id string, want ...state) (*ship, error) {
	s, known := f.ships[id]
	if !known {
		return nil, fmt.Errorf("no ship with id %q is expected or in port", id)
	}
	if !slices.Contains(want, s.state) {
		return nil, fmt.Errorf("%s is %s, not %s", quay.Label(s.Call), s.state, want[0])
	}
	return s, nil
}

func (f *fleet) announce(call *pb.Call, terms *pb.BerthTerms, barred []*pb.BerthOption, out *core.Output) error {
	delay, err := f.manoeuvres.addReadiness(terms, call)
	pinWindow(call, terms)
	s := &ship{
		Call: call, options: terms.Options, barred: barred, noise: f.manoeuvres.spread.Factor(call),
		readyAfter: time.Duration(terms.ReadyAfter) + delay, window: quay.Since(terms.Window, -core.Never),
		leaves: core.Never, staysUntil: -core.Never, work: quay.Work{Remaining: quay.Left(call)},
	}
	f.ships[call.Id] = s
	s.enter(announced, out)
	sdk.Send(out, terms)
	return err
}

func (f *fleet) arrive(now core.Time, s *ship, out *core.Output) {
	if s.Underway != nil {
		now = core.Time(s.Underway.Arrived)
	}
	f.waiting++
	s.prepared = now.Add(s.readyAfter)
	if _, pinned := quay.PinnedTime(s.Call); pinned || f.manoeuvres.sendsReady {
		f.unready = append(f.unready, s)
	}
	s.enter(waiting, out)
}

func (f *fleet) receive(now core.Time, message core.Message, out *core.Output) (err error) {
	var s *ship
	switch body := message.Body.(type) {
	case *pb.Arrived:
		if s, err = f.inState(body.Call, announced); err == nil {
			f.arrive(now, s, out)
		}
	case *pb.PassageGranted:
		if s, err = f.inState(body.Call, inbound, unmooring); err == nil {
			s.granted, s.setsOff = true, now
		}
	case *pb.Progress:
		if s, err = f.inState(body.Call, alongside, mooring, inbound); err == nil {
			s.work, s.cranes = quay.Work{Remaining: body.Remaining, PerHour: body.PerHour, Since: now}, len(body.Working)
			s.leaves = max(s.staysUntil, s.work.Done().Add(s.unmooring))
			s.enter(s.state, out)
		}
	case *pb.Handled:
		if s, err = f.inState(body.Call, alongside); err == nil {
			s.work, s.cranes = quay.Work{}, 0
			s.until = max(now, s.staysUntil, quay.Since(s.past().WorkEnded, now).Add(s.unmooring))
			s.leaves = s.until
			s.enter(unmooring, out)
		}
	}
	if err != nil {
		return fmt.Errorf("refused %s from %s: %w", message.Topic, message.From, err)
	}
	return nil
}

// take gives a ship its berth.
func (f *fleet) take(s *ship, b *berth, isInbound bool, now core.Time, out *core.Output) {
	f.atQuay, f.inbound = append(f.atQuay, s), f.inbound+1
	if b.ships, s.berth = append(b.ships, s), b; isInbound {
		s.enter(inbound, out)
	} else {
		f.dock(now, s, out)
	}
	berthed := &pb.Berthed{Call: s.Id, Berth: b.Name, Inbound: isInbound}
	if b.Continuous {
		berthed.PositionM = new(s.position)
	}
	sdk.Send(out, berthed)
}

// dock ends a ship's wait.
func (f *fleet) dock(now core.Time, s *ship, out *core.Output) {
	f.waiting, f.inbound, s.berthed = f.waiting-1, f.inbound-1, quay.Since(s.past().Berthed, now)
	option := s.option(s.berth.Name)
	var moors time.Duration
	moors, s.unmooring = f.manoeuvres.forBerthingAt(s.berthed, s.slowed(option.Mooring), s.slowed(option.Unmooring))
	if s.until = s.berthed.Add(moors); s.past().Done > 0 { // it has been worked, so it is moored
		s.until = now
	}
	s.enter(mooring, out)
}

// advance ends the manoeuvres whose time has come, and records the queue.
func (f *fleet) advance(now core.Time, out *core.Output) {
	f.releaseReady(now, out)
	for _, s := range f.atQuay {
		if s.state == inbound {
			f.bringIn(now, s, out)
		}
		switch {
		case s.state == alongside || s.state == inbound:
		case s.until > now:
			out.WakeAt(s.until)
			out.Busy = true
		case s.state == mooring:
			s.enter(alongside, out)
			sdk.Send(out, &pb.Moored{Call: s.Id})
		case f.hasLeave(s, &pb.PassageRequest{Call: s.Id, Outbound: true, Lasts: s.option(s.berth.Name).Passage}, out):
			s.enter(departed, out)
			s.berth.ships = slices.DeleteFunc(s.berth.ships, func(other *ship) bool { return other == s })
			s.berth.noteLeft(now, s.position, s.LengthM)
			delete(f.ships, s.Id)
			sdk.Send(out, &pb.Departed{Call: s.Id})
		}
	}
	f.atQuay = slices.DeleteFunc(f.atQuay, func(s *ship) bool { return s.state == departed })
	if queue := [2]int{f.waiting, len(f.atQuay) - f.inbound}; f.sampled == nil || queue != *f.sampled {
		f.sampled = &queue
		out.Sample("queue", "anchorage", core.Int("waiting", int64(queue[0])), core.Int("alongside", int64(queue[1])))
	}
}
