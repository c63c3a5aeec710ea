package dcsa

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

const metresPerFoot = 0.3048

// steps says which step of a call a service's event is, by its type and event codes.
var steps = map[string]field.Type{
	"SEA_PASSAGE CMPL":          field.Arrived,
	"ANCHORAGE STRT":            field.Arrived,
	"PILOT_BOARDING_PLACE ARRI": field.Arrived,
	"BERTH ARRI":                field.Berthed,
	"BERTH STRT":                field.Berthed, // not in the standard's list, but in its own example
	"ALL_FAST ARRI":             field.Berthed,
	"CARGO_OPERATIONS STRT":     field.WorkStarted,
	"CARGO_OPERATIONS CMPL":     field.WorkEnded,
	"BERTH DEPA":                field.Departed,
}

// properties says where each field of our events comes from, to name it in a mistake.
var properties = map[string]string{
	"name":     "vessel.vesselName",
	"length_m": "vessel.lengthOverall", "service": "terminalCall.serviceCodeOrReference", "source": "portCallService",
}

// A translation turns one message into a report.
type translation struct {
	Reader
	message
	path   string
	latest time.Time

	feedback []Feedback
	mistakes []error
}

func (t *translation) refuse(property, format string, args ...any) {
	t.mistakes = append(t.mistakes, mistake.In(t.path+"."+property, format, args...))
}

func (t *translation) remark(severity, property, format string, args ...any) {
	t.feedback = append(t.feedback, Feedback{severity, fmt.Sprintf(format, args...), t.path + "." + property})
}

func (t *translation) time(property, text string) time.Time {
	if text == "" {
		t.refuse(property, "is missing")
		return time.Time{}
	}
	at, err := settings.ParseTime(text, t.Zone)
	if err != nil {
		t.refuse(property, "%v", err)
	}
	return at.UTC()
}

// read gives nil for a message that is of no use.
func (t *translation) read(raw []byte) (*Report, error) {
	if err := decode(t.path, raw, &t.message); err != nil {
		return nil, err
	}
	r := t.report()
	mayCancel := r.Code == "" && r.ServiceID != "" && r.callsOff() // a service that it names by its id alone
	switch {
	case len(t.mistakes) > 0:
		return nil, errors.Join(t.mistakes...)
	case r.Step == "" && r.Load == nil && !r.omits() && !mayCancel:
		t.remark("INFO", "portCallService", "left out: this service does not bear on the quay")
		return nil, nil
	}
	t.readShip(&r)
	t.readTimestamp(&r)
	t.check(r)
	switch {
	case t.isOtherPort(r.Port) && (t.Port != "" || !t.isNamedBy(r)):
		t.feedback = nil
		t.remark("INFO", "portCall", "left out: it is in another port than %s", t.portName())
	case t.isOtherTerminal(r.terminal()) && !r.PortOmitted:
		t.feedback = nil
		t.remark("INFO", "portCallService.serviceLocation", "left out: it is at another terminal than %s", t.Facility)
	case len(t.mistakes) > 0:
		return nil, errors.Join(t.mistakes...)
	}
	if len(t.mistakes) > 0 { // such as a ship too long for us: all that matters is where it is
		r.Name, r.Liner, r.LengthM = "", "", 0
		if t.Check(r.event(r.PortCall, field.Cancelled), t.latest) != nil {
			return nil, nil //nolint:nilerr // a faulty message about another terminal is passed over, not refused
		}
	}
	return &r, nil
}

// report reads what the message is about.
func (t *translation) report() Report {
	service := &t.Service
	r := Report{
		Updated:  t.time("eventUpdatedDateTime", t.Updated),
		PortCall: cmp.Or(t.PortCall.ID, t.TerminalCall.ID), Port: strings.ToUpper(cmp.Or(t.PortCall.Port, service.Location.Port)), PortOmitted: t.PortCall.Omitted,
		TerminalCall: t.TerminalCall.ID, Sequence: t.TerminalCall.Sequence, TerminalOmitted: t.TerminalCall.Omitted,
		ServiceID: service.ID, Facility: strings.ToUpper(service.Location.Facility.Code), Canceled: service.Canceled, Declined: service.Declined,
		Class: t.Timestamp.Classifier, Load: t.moves(),
	}
	if service.Type != "" {
		r.Code = service.Type + " " + service.Event
	}
	if r.Step = steps[r.Code]; service.Phase == "OUTB" && r.Step == field.Arrived {
		r.Step = ""
	}
	if i := slices.IndexFunc(t.Berths, func(berth string) bool { return strings.EqualFold(berth, service.Location.Name) }); i >= 0 {
		r.Berth = t.Berths[i]
	}
	return r
}

func (t *translation) readShip(r *Report) {
	if r.omits() {
		return
	}
	r.Name, r.Liner, r.LengthM = t.Vessel.Name, cmp.Or(t.TerminalCall.Service.Code, t.TerminalCall.ServiceName), t.Vessel.Length
	switch t.Vessel.Unit {
	case "FOT":
		r.LengthM *= metresPerFoot
	case "MTR", "":
	default:
		t.refuse("vessel.vesselSizeUnit", "is %.20q; it must be MTR or FOT", t.Vessel.Unit)
	}
	if r.LengthM < 0 {
		t.refuse("vessel.lengthOverall", "must not be negative")
	}
	if r.Load != nil && (*r.Load < 0 || *r.Load > field.MostLoad) {
		t.refuse("movesForecasts", "add up to %g; they must be from 0 to %d", *r.Load, field.MostLoad)
		r.Load = nil
	}
}

func (t *translation) readTimestamp(r *Report) {
	switch {
	case r.Step == "" || r.omits():
	case r.Class != "" && !slices.Contains([]string{"EST", "REQ", "PLN", "ACT"}, r.Class):
		t.refuse("timestamp.classifierCode", "is %.20q; it must be EST, REQ, PLN or ACT", r.Class)
	case r.callsOff() && r.Class != "ACT":
		t.remark("INFO", "portCallService", "its time is left out: the service is canceled or declined")
	case r.Class == "" || t.Timestamp.Time == "":
		t.remark("WARN", "timestamp", "has no classifierCode or no serviceDateTime, so no time is taken from this event")
	default:
		r.Time = t.time("timestamp.serviceDateTime", t.Timestamp.Time)
	}
	if r.Step == field.Berthed && r.isActual() && r.Berth == "" && len(t.Berths) > 1 {
		t.remark("WARN", "portCallService.serviceLocation.locationName", "is not one of the berths %s, so the twin chooses one", strings.Join(t.Berths, ", "))
	}
}

// check validates, for our terminal, the events that a report may become.
func (t *translation) check(r Report) {
	check := func(e field.Event, timeFrom, callFrom string) {
		if len(t.mistakes) > 0 {
			return
		}
		t.mistakes = mistake.Split(mistake.Map(t.Check(e, t.latest), func(m *mistake.Mistake) {
			m.Key = t.path + "." + cmp.Or(map[string]string{"time": timeFrom, "call": callFrom}[m.Key], properties[m.Key])
		}))
	}
	check(r.announcement(r.PortCall), "eventUpdatedDateTime", "portCall.portCallID")
	if r.isActual() {
		check(r.actual(r.PortCall), "timestamp.serviceDateTime", "portCall.portCallID")
	}
	if r.TerminalCall != "" { // it is part of the id of a second visit
		check(r.event(r.TerminalCall, field.Cancelled), "eventUpdatedDateTime", "terminalCall.terminalCallID")
	}
}
