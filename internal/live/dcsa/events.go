package dcsa

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/live/field"
)

// A telling turns the reports of one visit into events, in the order in which they were updated.
type telling struct {
	call   string
	events []field.Event
	// plans are the latest reports of the berthings that are planned and not called off.
	plans []Report
	// off is when the visit was omitted or lost its last planned berthing. It is zero while it is on.
	off time.Time
}

func (v *visit) events(call string) []field.Event {
	t := telling{call: call}
	for _, r := range v.reports {
		t.tell(r)
	}
	if t.off.IsZero() || !v.began.IsZero() {
		return t.events
	}
	// A ship that is not coming to us may still come to the port.
	return slices.DeleteFunc(t.events, func(e field.Event) bool { return e.Type == field.Arrived && !e.Time.Before(t.off) })
}

func (t *telling) tell(r Report) {
	announcement := r.announcement(t.call)
	switch {
	case r.omits():
		t.cancel(r)
		return
	case r.Step == "":
	case r.isActual():
		t.events = append(t.events, r.actual(t.call))
	case r.Step == field.Berthed:
		announcement.ETA = t.plan(r)
	case r.callsOff() || r.Class == "REQ":
	case r.Step == field.Arrived && t.off.IsZero():
		announcement.ETA = r.Time
	case r.Step == field.Departed && r.Class == "PLN":
		announcement.Due = r.Time
	}
	t.events = append(t.events, announcement)
}

// plan takes a report of a berthing that is still to come, and gives the ETA that follows from it, if any.
func (t *telling) plan(r Report) (eta time.Time) {
	if !r.callsOff() && (r.Class == "REQ" || r.Time.IsZero()) {
		return eta
	}
	t.plans = slices.DeleteFunc(t.plans, func(plan Report) bool { return plan.ServiceID == r.ServiceID })
	if !r.callsOff() {
		t.plans, t.off = append(t.plans, r), time.Time{}
	}
	if len(t.plans) == 0 {
		t.cancel(r)
		return eta
	}
	return t.plans[len(t.plans)-1].Time
}

func (t *telling) cancel(r Report) {
	if t.off.IsZero() {
		t.off = r.Updated
	}
	t.plans, t.events = nil, append(t.events, r.event(t.call, field.Cancelled))
}
