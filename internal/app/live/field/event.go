// Package field reads the events that a terminal reports, and works out what they say of its ships
// and cranes. What they say depends on which events have come, and never on their order or number.
package field

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"time"
)

// Type is what an event reports.
type Type string

// The types of event.
const (
	Announced   Type = "announced"
	ETAChanged  Type = "eta_changed"
	Arrived     Type = "arrived"
	Berthed     Type = "berthed"
	Progress    Type = "progress"
	WorkStarted Type = "work_started"
	WorkEnded   Type = "work_ended"
	Departed    Type = "departed"
	Cancelled   Type = "cancelled"
	CraneDown   Type = "crane_down"
	CraneUp     Type = "crane_up"
	// Tick only says what time it is.
	Tick Type = "tick"
)

// An Event is one report from the field.
type Event struct {
	Type  Type      `json:"type"            key:"type" need:"true" doc:"what happened, such as arrived" oneof:"announced,eta_changed,arrived,berthed,work_started,progress,work_ended,departed,cancelled,crane_down,crane_up,tick"`
	Time  time.Time `json:"time"            key:"time" need:"true" doc:"when it happened"`
	Call  string    `json:"call,omitempty"  key:"call"`
	Crane int       `json:"crane,omitempty" key:"crane" min:"1"`
	// Source tells apart the reports of one thing by different senders.
	Source    string    `json:"source,omitempty"    key:"source"`
	Updated   time.Time `json:"updated,omitzero"    key:"updated"`
	Retracted bool      `json:"retracted,omitempty" key:"retracted"`

	Name      string         `json:"name,omitempty"       key:"name"`
	Service   string         `json:"service,omitempty"    key:"service"`
	ETA       time.Time      `json:"eta,omitzero"         key:"eta"`
	Due       time.Time      `json:"due,omitzero"         key:"due"`
	Load      *float64       `json:"load,omitempty"       key:"load" min:"0" max:"1e6"`
	LengthM   float64        `json:"length_m,omitempty"   key:"length_m" min:"0" max:"1e4"`
	MaxCranes int            `json:"max_cranes,omitempty" key:"max_cranes" min:"0" max:"1000"`
	Holds     []float64      `json:"holds,omitempty" key:"holds" min:"0" max:"1e6"`
	Columns   map[string]any `json:"columns,omitempty"    key:"columns"`
	// Plan, unless it is nil, takes the place of the ship's whole plan.
	Plan *Plan `json:"plan,omitempty" key:"plan"`

	Berth     string    `json:"berth,omitempty"      key:"berth"`
	PositionM *float64  `json:"position_m,omitempty" key:"position_m" min:"0"`
	Done      *float64  `json:"done,omitempty"       key:"done" min:"0" max:"1e6"`
	Remaining *float64  `json:"remaining,omitempty"  key:"remaining" min:"0" max:"1e6"`
	Until     time.Time `json:"until,omitzero"       key:"until"`
}

// HappensOnce reports whether a call has only one such event. Its time can then be corrected, where
// for the other types another time makes another event.
func (t Type) HappensOnce() bool {
	return slices.Contains([]Type{Arrived, Berthed, WorkStarted, WorkEnded, Departed}, t)
}

// InUTC gives the event with its times in UTC, so that two spellings of it are equal.
func (e Event) InUTC() Event {
	e.Time, e.Updated, e.ETA, e.Due, e.Until = e.Time.UTC(), e.Updated.UTC(), e.ETA.UTC(), e.Due.UTC(), e.Until.UTC()
	if e.Plan != nil {
		plan := *e.Plan
		plan.Berthing, plan.Departure = plan.Berthing.UTC(), plan.Departure.UTC()
		e.Plan = &plan
	}
	return e
}

// CompareVersions orders two versions of one event, and is 0 only where they are the same. The
// greatest that is not retracted stands. Their order of arrival cannot settle a tie, so their content does.
func CompareVersions(a, b Event) int {
	retracted := func(e Event) int {
		if e.Retracted {
			return 1
		}
		return 0
	}
	if order := cmp.Or(a.Updated.Compare(b.Updated), retracted(a)-retracted(b), a.Time.Compare(b.Time)); order != 0 {
		return order
	}
	textA, _ := json.Marshal(a) // an event that has been read can be written
	textB, _ := json.Marshal(b)
	return bytes.Compare(textA, textB)
}

// Retracts reports whether e takes back a version of the same event.
func (e Event) Retracts(version Event) bool {
	return e.Retracted && CompareVersions(version, e) < 0 && !version.HappensAfter(e)
}

// HappensAfter reports whether e happened after another version was made, which then cannot be
// about it. A version is made at its Updated, and no sooner than its own Time.
func (e Event) HappensAfter(version Event) bool {
	return e.Time.After(version.Updated) && e.Time.After(version.Time)
}
