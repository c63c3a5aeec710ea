package dcsa

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

// A Report is what one message says, before it is known whether that is about our terminal.
type Report struct {
	Updated time.Time `json:"updated"`

	PortCall        string `json:"port_call"`
	Port            string `json:"port,omitempty"`
	PortOmitted     bool   `json:"port_omitted,omitempty"`
	TerminalCall    string `json:"terminal_call,omitempty"`
	Sequence        int    `json:"sequence,omitempty"`
	TerminalOmitted bool   `json:"terminal_omitted,omitempty"`

	ServiceID string `json:"service_id,omitempty"`
	// Code is the service's type and event codes, and Step the step of a call that they mean, if any.
	Code     string     `json:"code,omitempty"`
	Step     field.Type `json:"step,omitempty"`
	Facility string     `json:"facility,omitempty"`
	// Berth is set where the location has the name of one of ours.
	Berth    string `json:"berth,omitempty"`
	Canceled bool   `json:"canceled,omitempty"`
	Declined bool   `json:"declined,omitempty"`
	// Class is EST, REQ, PLN or ACT. Time is zero where the message has no timestamp.
	Class string    `json:"class,omitempty"`
	Time  time.Time `json:"time,omitzero"`

	Name    string   `json:"name,omitempty"`
	Liner   string   `json:"liner,omitempty"`
	LengthM float64  `json:"length_m,omitempty"`
	Load    *float64 `json:"load,omitempty"`
}

func (r Report) omits() bool    { return r.PortOmitted || r.TerminalOmitted }
func (r Report) callsOff() bool { return r.Canceled || r.Declined }
func (r Report) isActual() bool { return r.Class == "ACT" && !r.Time.IsZero() }
func (r Report) isAtQuay() bool { return r.Step != "" && r.Step != field.Arrived }

// terminal is the code of the terminal that the report is about, if it says. The facility of an
// arrival is the anchorage or the pilot station.
func (r Report) terminal() string {
	if r.Step == field.Arrived && !r.TerminalOmitted {
		return ""
	}
	return r.Facility
}

// event gives an event of a call, dated by the message.
func (r Report) event(call string, kind field.Type) field.Event {
	return field.Event{Type: kind, Call: call, Time: r.Updated, Updated: r.Updated, Source: strings.TrimSpace(sourcePrefix + r.Code + " " + r.ServiceID)}
}

// announcement is what any message says of the ship.
func (r Report) announcement(call string) field.Event {
	e := r.event(call, field.Announced)
	e.Source = strings.TrimSpace(e.Source + " " + r.Class)
	e.Name, e.Service, e.LengthM = r.Name, r.Liner, r.LengthM
	if !r.callsOff() {
		e.Load = r.Load
	}
	return e
}

// actual is the step that has happened, or its retraction.
func (r Report) actual(call string) field.Event {
	e := r.event(call, r.Step)
	e.Time, e.Retracted = r.Time, r.Canceled
	if r.Step == field.Berthed {
		e.Berth = r.Berth
	}
	return e
}

// sourcePrefix begins the source of every event that comes from a message.
const sourcePrefix = "DCSA "

// Merge adds reports to those of a port call, each once, in an order that depends on them alone.
// Of two that were updated together, the one that calls a service off comes last.
func Merge(reports []Report, more ...Report) []Report {
	compare := func(a, b Report) int {
		if order := a.Updated.Compare(b.Updated); order != 0 {
			return order
		}
		return cmp.Compare(a.sortKey(), b.sortKey())
	}
	all := slices.Concat(reports, more)
	slices.SortFunc(all, compare)
	return slices.CompactFunc(all, func(a, b Report) bool { return compare(a, b) == 0 })
}

func (r Report) sortKey() string {
	text, _ := json.Marshal(r) // a report that has been read can be written
	if r.callsOff() {
		return "1" + string(text)
	}
	return "0" + string(text)
}
