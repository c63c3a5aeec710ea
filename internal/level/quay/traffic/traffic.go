// Package traffic plays a call log into a run. It runs inside the host and is the only component
// that knows the future: the others learn of a ship when it is announced and when it arrives.
package traffic

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Patience is how long a run goes on after the last arrival, with ships in port and none of them
// berthing, being worked or leaving.
const Patience = 90 * 24 * time.Hour

// event is something that happens to the call at an index of the log.
type event struct {
	at    core.Time
	kind  eventKind
	index int
}

// Within an instant, events come in this order.
type eventKind int

const (
	announcement eventKind = iota
	arrival
	recordedBerthing
)

// Traffic is the component that announces ships and brings them to the anchorage.
type Traffic struct {
	calls   []calllog.Call
	events  []event // those still to come, in order
	inPort  int
	givesUp core.Time
	// resumed is when the run begins from an observed state, or nil.
	resumed *core.Time
	vacated []calllog.Vacated // until they have been played
}

// New announces each call the given notice before its ETA, or on arrival if that comes first. With
// replay, it also imposes the berthings that the log has recorded.
func New(calls []calllog.Call, notice time.Duration, replay bool) *Traffic {
	events := make([]event, 0, 2*len(calls))
	for i, call := range calls {
		events = append(events,
			event{min(core.At(call.ETA).Add(-notice), core.At(call.Arrival)), announcement, i},
			event{core.At(call.Arrival), arrival, i})
		if call.Alongside != nil {
			events = append(events, event{core.At(call.Alongside.Berthed), recordedBerthing, i})
		} else if replay && !call.Berthed.IsZero() {
			events = append(events, event{core.At(call.Berthed), recordedBerthing, i})
		}
	}
	slices.SortFunc(events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.kind, b.kind), cmp.Compare(a.index, b.index))
	})
	return &Traffic{calls: calls, events: events}
}

// Resume makes the run begin at a time at which ships may be in port. What they have done by then
// is played in its first instant.
func (t *Traffic) Resume(at core.Time, vacated []calllog.Vacated) {
	t.resumed, t.vacated = &at, vacated
}

// Rehearsal announces the calls all at once and lets none arrive, so that the models give their
// terms for every ship, or their objections, without a run.
func Rehearsal(calls []calllog.Call) *Traffic {
	t := &Traffic{calls: calls}
	for i := range calls {
		t.events = append(t.events, event{at: core.At(calls[0].Arrival), index: i})
	}
	return t
}

// First is when the run starts: as a rule, at the first announcement.
func (t *Traffic) First() core.Time {
	switch {
	case t.resumed != nil:
		return *t.resumed
	case len(t.events) == 0:
		return 0
	}
	return t.events[0].at
}

// Describe implements core.Component.
func (*Traffic) Describe() core.Spec {
	return core.Spec{
		Name:   "calls",
		Reads:  sdk.Topics(&pb.Berthed{}, &pb.Handled{}, &pb.Departed{}),
		Writes: sdk.Topics(&pb.Announced{}, &pb.Arrived{}, &pb.Imposed{}, &pb.Vacated{}),
	}
}

// Start implements core.Component.
func (*Traffic) Start(core.Setup) error { return nil }

// Step implements core.Component.
func (t *Traffic) Step(in core.Input, out *core.Output) error {
	for ; len(t.vacated) > 0; t.vacated = t.vacated[1:] {
		v := t.vacated[0]
		sdk.Send(out, &pb.Vacated{Berth: v.Berth, At: v.At.UnixNano(), PositionM: v.PositionM, LengthM: v.LengthM})
	}
	for _, message := range in.Inbox {
		t.givesUp = in.Now.Add(Patience)
		if _, left := message.Body.(*pb.Departed); left {
			t.inPort--
		}
	}
	for ; len(t.events) > 0 && t.events[0].at <= in.Now; t.events = t.events[1:] {
		e := t.events[0]
		switch call := &t.calls[e.index]; e.kind {
		case announcement:
			sdk.Send(out, &pb.Announced{Call: t.announcement(call, e.index)})
		case arrival:
			t.inPort++
			t.givesUp = in.Now.Add(Patience)
			sdk.Send(out, &pb.Arrived{Call: call.ID})
		case recordedBerthing:
			sdk.Send(out, imposed(call))
		}
	}
	switch {
	case len(t.events) > 0:
		out.Next, out.Busy = t.events[0].at, true
	case t.inPort > 0 && in.Now < t.givesUp:
		out.Next, out.Busy = t.givesUp, true
	}
	return nil
}

// Announcement is what may be known of a call beforehand: neither its arrival nor its records.
func Announcement(call *calllog.Call, index int) *pb.Call {
	known := &pb.Call{
		Id: call.ID, Name: call.Name, Service: call.Service, Index: int32(index), Eta: call.ETA.UnixNano(),
		Load: call.Load, LengthM: call.Length, MaxCranes: int32(call.MaxCranes), Numbers: call.Numbers, Texts: call.Texts,
		Holds: call.Holds,
	}
	known.Due = optional(call.Due)
	if plan := call.Plan; plan != (calllog.Plan{}) {
		known.Planned = &pb.PlannedStay{
			Berth: plan.Berth, PositionM: plan.Position, Berthing: optional(plan.Berthing), Departure: optional(plan.Departure),
			BerthPinned: plan.BerthPinned, TimePinned: plan.TimePinned,
		}
	}
	return known
}

func optional(t time.Time) *int64 {
	if t.IsZero() {
		return nil
	}
	return new(t.UnixNano())
}
