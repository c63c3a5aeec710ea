package field

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// State is how far a call has come.
type State string

// The states of a call.
const (
	Expected  State = "announced"
	Waiting   State = "waiting"
	Alongside State = "alongside"
	Gone      State = "departed"
	CalledOff State = "cancelled"
)

// A Ship is a call as its events tell it. What is not known is zero.
type Ship struct {
	ID        string         `json:"id"`
	State     State          `json:"state"`
	Name      string         `json:"name,omitempty"`
	Service   string         `json:"service,omitempty"`
	Load      *float64       `json:"load,omitempty"`
	LengthM   float64        `json:"length_m,omitempty"`
	MaxCranes int            `json:"max_cranes,omitempty"`
	Holds     []float64      `json:"holds,omitempty"`
	Columns   map[string]any `json:"columns,omitempty"`
	ETA       time.Time      `json:"eta,omitzero"`
	Due       time.Time      `json:"due,omitzero"`
	Plan      Plan           `json:"plan,omitzero"`

	Arrived   time.Time `json:"arrived,omitzero"`
	Berthed   time.Time `json:"berthed,omitzero"`
	Departed  time.Time `json:"departed,omitzero"`
	Berth     string    `json:"berth,omitempty"`
	PositionM *float64  `json:"position_m,omitempty"`
	// WorkStarted is when the cranes began.
	WorkStarted time.Time `json:"work_started,omitzero"`
	// The last report of progress has either Done or Remaining.
	Reported  time.Time `json:"reported,omitzero"`
	Done      *float64  `json:"done,omitempty"`
	Remaining *float64  `json:"remaining,omitempty"`
	// Heard is the time of its last event.
	Heard time.Time `json:"heard,omitzero"`
	// Disputed says that it is reported at the quay after its departure.
	Disputed bool `json:"disputed,omitempty"`
}

// Events of one instant happened in this order.
var typeOrder = []Type{Announced, ETAChanged, Cancelled, Arrived, Berthed, WorkStarted, Progress, WorkEnded, Departed, CraneDown, CraneUp}

// Sort puts events in the order in which they happened.
func Sort(events []Event) {
	slices.SortStableFunc(events, func(a, b Event) int {
		return cmp.Or(a.Time.Compare(b.Time), slices.Index(typeOrder, a.Type)-slices.Index(typeOrder, b.Type), cmp.Compare(a.Source, b.Source))
	})
}

// ShipOf works out a call's state from the current versions of its events, which must be in the order
// of Sort.
func ShipOf(id string, events []Event) Ship {
	s := Ship{ID: id, State: Expected}
	for _, e := range events {
		s.Take(e)
	}
	return s
}

// Take moves the ship on by an event that is no earlier than those it has taken. Of several reports
// of its arrival or berthing the first counts, and of its berth or departure the last.
func (s *Ship) Take(e Event) {
	if e.Retracted {
		return
	}
	s.Heard = e.Time
	switch e.Type {
	case Announced, ETAChanged:
		s.describe(e)
	case Cancelled:
		if s.State == Expected || s.State == Waiting {
			s.State = CalledOff
		}
	case Arrived:
		s.arrive(e.Time)
	case Berthed:
		if !s.Berthed.IsZero() { // if it has left a berth, it was only to shift
			s.Departed = time.Time{}
		}
		s.berth(e.Time)
		s.Berth, s.PositionM = cmp.Or(e.Berth, s.Berth), cmp.Or(e.PositionM, s.PositionM)
	case WorkStarted:
		s.WorkStarted = cmp.Or(s.WorkStarted, e.Time)
		if s.berth(e.Time); s.Reported.IsZero() {
			s.report(e.Time, new(0.0), nil)
		}
	case Progress:
		s.report(e.Time, e.Done, e.Remaining)
	case WorkEnded:
		s.report(e.Time, nil, new(0.0))
	case Departed:
		s.State, s.Departed = Gone, e.Time
	}
}

func (s *Ship) arrive(at time.Time) {
	s.Arrived = cmp.Or(s.Arrived, at)
	if s.State == Expected || s.State == CalledOff {
		s.State = Waiting
	}
}

func (s *Ship) berth(at time.Time) {
	if !s.Departed.IsZero() {
		s.Disputed = true
		return
	}
	s.arrive(at)
	s.State, s.Berthed = Alongside, cmp.Or(s.Berthed, at)
}

// report records progress. Of several reports that nothing is left it keeps the first, which is when
// the work ended.
func (s *Ship) report(at time.Time, done, remaining *float64) {
	s.berth(at) // its berthing may be reported late, or never
	if s.Remaining == nil || remaining == nil || *s.Remaining+*remaining > 0 {
		s.Reported, s.Done, s.Remaining = at, done, remaining
	}
}

// describe takes the details that an event gives, and keeps the rest.
func (s *Ship) describe(e Event) {
	s.Name, s.Service, s.ETA, s.Due = cmp.Or(e.Name, s.Name), cmp.Or(e.Service, s.Service), cmp.Or(e.ETA, s.ETA), cmp.Or(e.Due, s.Due)
	s.Load, s.LengthM, s.MaxCranes = cmp.Or(e.Load, s.Load), cmp.Or(e.LengthM, s.LengthM), cmp.Or(e.MaxCranes, s.MaxCranes)
	if e.Plan != nil {
		s.Plan = *e.Plan
	}
	if len(e.Holds) > 0 {
		s.Holds = e.Holds
	}
	if len(e.Columns) > 0 {
		columns := map[string]any{}
		maps.Copy(columns, s.Columns)
		maps.Copy(columns, e.Columns)
		s.Columns = columns
	}
	if s.State == CalledOff && !e.ETA.IsZero() { // it is coming after all
		s.State = Expected
		if !s.Arrived.IsZero() {
			s.State = Waiting
		}
	}
}

// Left is what the last report says is left of a load, or all of it where there is none.
func (s Ship) Left(load float64) float64 {
	switch {
	case s.Remaining != nil:
		return min(*s.Remaining, load)
	case s.Done != nil:
		return max(load-*s.Done, 0)
	}
	return load
}

// Label is the ship's name, or else its id.
func (s Ship) Label() string { return cmp.Or(s.Name, s.ID) }

// Further gives the ship's columns as a call log has them.
func (s Ship) Further() (numbers map[string]float64, texts map[string]string) {
	numbers, texts = map[string]float64{}, map[string]string{}
	for header, value := range s.Columns {
		switch value := value.(type) {
		case float64:
			numbers[header] = value
		case string:
			texts[header] = value
		}
	}
	return numbers, texts
}
