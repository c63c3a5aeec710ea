package dcsa

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

// An eventMaker turns the reports of one visit into events, in the order in which they were updated.
type eventMaker struct {
	call   string
	events []field.Event
	// plans are the latest reports of the berthings that are planned and not called off.
	plans []Report
	// off is when the visit was omitted or lost its last planned berthing. It is zero while it is on.
	off time.Time
}

func (v *visit) events(call string) []field.Event {
	m := eventMaker{call: call}
	for _, r := range v.reports {
		m.add(r)
	}
	if m.off.IsZero() || !v.began.IsZero() {
		return m.events
	}
	// A ship that is not coming to us may still come to the port.
	return slices.DeleteFunc(m.events, func(e field.Event) bool { return e.Type == field.Arrived && !e.Time.Before(m.off) })
}

func (m *eventMaker) add(r Report) {
	announcement := r.announcement(m.call)
	switch {
	case r.omits():
		m.cancel(r)
		return
	case r.Step == "":
	case r.isActual():
		m.events = append(m.events, r.actual(m.call))
	case r.Step == field.Berthed:
		announcement.ETA = m.plan(r)
	case r.callsOff() || r.Class == "REQ":
	case r.Step == field.Arrived && m.off.IsZero():
		announcement.ETA = r.Time
	case r.Step == field.Departed && r.Class == "PLN":
		announcement.Due = r.Time
	}
	m.events = append(m.events, announcement)
}

// plan takes a report of a berthing that is still to come, and gives the ETA that follows from it, if any.
func (m *eventMaker) plan(r Report) (eta time.Time) {
	if !r.callsOff() && (r.Class == "REQ" || r.Time.IsZero()) {
		return eta
	}
	m.plans = slices.DeleteFunc(m.plans, func(plan Report) bool { return plan.ServiceID == r.ServiceID })
	if !r.callsOff() {
		m.plans, m.off = append(m.plans, r), time.Time{}
	}
	if len(m.plans) == 0 {
		m.cancel(r)
		return eta
	}
	return m.plans[len(m.plans)-1].Time
}

func (m *eventMaker) cancel(r Report) {
	if m.off.IsZero() {
		m.off = r.Updated
	}
	m.plans, m.events = nil, append(m.events, r.event(m.call, field.Cancelled))
}
