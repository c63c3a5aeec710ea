package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/alarm"
	"github.com/quaytwin/quaytwin/internal/input/rules"
)

// A View is the shadow at one moment. It never changes, so any number of pages can share it.
type View struct {
	Version uint64    `json:"version"`
	Run     string    `json:"run"`
	Clock   Clock     `json:"clock"`
	Now     time.Time `json:"now,omitzero"`
	Heard   time.Time `json:"heard,omitzero"`
	// Calls are in order of arrival.
	Calls   []Call         `json:"calls"`
	Outages []field.Outage `json:"outages"`
	// Forecast is nil until one has been made.
	Forecast *forecast.Forecast `json:"forecast,omitempty"`
	Alarms   []alarm.Alarm      `json:"alarms"`
	Scores   []Score            `json:"scores"`
	// Doubts are where the events contradict each other or the scenario.
	Doubts []string `json:"doubts"`
	// Troubles are the shadow's own, such as a forecast that failed.
	Troubles []string `json:"troubles"`
	// Sources are where the shadow fetches news. Events that are posted to it have none.
	Sources []Source `json:"sources,omitempty"`
	// Warning is about how the shadow was started.
	Warning string `json:"warning,omitempty"`

	changes uint64
}

// A Call is a ship in the field and in the twin. Each forecast is nil where none was made.
type Call struct {
	field.Ship
	// Twin is what the twin expected when the ship arrived.
	Twin       *forecast.Ship `json:"twin,omitempty"`
	AtBerthing *forecast.Ship `json:"at_berthing,omitempty"`
	Forecast   *forecast.Ship `json:"-"`
}

func (s *Shadow) buildView(now time.Time, made *forecast.Forecast) *View {
	seen := s.observed(now)
	v := &View{
		Run: s.notes.Run, Clock: s.options.Clock, Now: now, Heard: s.notes.Heard, Calls: []Call{}, Outages: seen.Outages,
		Forecast: made, Alarms: append([]alarm.Alarm{}, s.notes.Alarms...), Scores: s.notes.Totals.scores(), Troubles: []string{},
	}
	if s.influxTrouble != "" {
		v.Troubles = append(v.Troubles, s.influxTrouble)
	}
	if made != nil && made.Fallback != "" {
		v.Troubles = append(v.Troubles, "in the forecast, "+made.Fallback)
	}
	current := map[string]*forecast.Ship{}
	for i := range cmp.Or(made, &forecast.Forecast{}).Ships {
		current[made.Ships[i].ID] = &made.Ships[i]
	}
	for _, ship := range seen.Ships {
		c := Call{Ship: ship, Twin: s.calls[ship.ID].atArrival, AtBerthing: s.calls[ship.ID].atBerthing}
		if c.IsAhead() {
			c.Forecast = current[ship.ID]
		}
		v.Calls = append(v.Calls, c)
	}
	slices.SortStableFunc(v.Calls, func(a, b Call) int {
		return cmp.Or(a.Arrived, a.ETA, a.Heard).Compare(cmp.Or(b.Arrived, b.ETA, b.Heard))
	})
	v.Doubts, v.Warning, v.Sources = s.Terminal.Doubts(seen), s.options.Warning, s.sources
	return v
}

// IsAhead reports whether the ship has yet to leave.
func (c Call) IsAhead() bool { return c.State != field.Gone && c.State != field.CalledOff }

// Berths is when the ship berthed, or else is forecast to. It is zero where neither is known.
func (c Call) Berths() time.Time {
	return cmp.Or(c.Berthed, cmp.Or(c.Forecast, &forecast.Ship{}).Berthing.Expected)
}

// Leaves is Berths for its departure.
func (c Call) Leaves() time.Time {
	return cmp.Or(c.Departed, cmp.Or(c.Forecast, &forecast.Ship{}).Departure.Expected)
}

// BerthingDriftH is how much later the ship berths than the twin expected at its arrival.
func (c Call) BerthingDriftH() float64 {
	if c.Twin == nil {
		return 0
	}
	return hoursAfter(c.Berths(), c.Twin.Berthing.Expected)
}

// DepartureDriftH is how much later the ship leaves than was forecast at its berthing.
func (c Call) DepartureDriftH() float64 {
	if c.AtBerthing == nil {
		return 0
	}
	return hoursAfter(c.Leaves(), c.AtBerthing.Departure.Expected)
}

// hoursAfter is 0 where either time is not known.
func hoursAfter(t, since time.Time) float64 {
	if t.IsZero() || since.IsZero() {
		return 0
	}
	return t.Sub(since).Hours()
}

// A Queue counts the ships at anchor and at the quay.
type Queue struct{ Waiting, Alongside int }

func (q *Queue) count(t, arrived, berthed, departed time.Time) {
	by := func(at time.Time) bool { return !at.IsZero() && !at.After(t) }
	switch {
	case by(departed):
	case by(berthed):
		q.Alongside++
	case by(arrived):
		q.Waiting++
	}
}

// Queues counts the ships at a time up to now, in the field and in the twin.
func (v *View) Queues(t time.Time) (inField, inTwin Queue) {
	for _, c := range v.Calls {
		if c.State == field.CalledOff {
			continue
		}
		inField.count(t, c.Arrived, c.Berthed, c.Departed)
		if c.Twin == nil { // it came and went between two forecasts, so the twin has no view of its own
			inTwin.count(t, c.Arrived, c.Berthed, c.Departed)
		} else {
			inTwin.count(t, c.Twin.Arrival, c.Twin.Berthing.Expected, c.Twin.Departure.Expected)
		}
	}
	return inField, inTwin
}

func (s *Shadow) checkAlarms(v *View) ([]alarm.Alarm, error) {
	inField, inTwin := v.Queues(v.Now)
	terminal := alarm.Terminal{
		Waiting: inField.Waiting, Alongside: inField.Alongside, TwinWaiting: inTwin.Waiting, TwinAlongside: inTwin.Alongside,
		CranesDown: len(field.Observed{Outages: v.Outages}.Down()), SilentH: hoursAfter(v.Now, v.Heard),
	}
	var ships []alarm.Ship
	left := 0.0
	for _, c := range v.Calls {
		if c.IsAhead() {
			ships = append(ships, c.forRules(v.Now, s.Scenario.Zone))
		} else if c.AtBerthing != nil && c.State == field.Gone {
			left++
			terminal.DepartureBiasH += (c.DepartureDriftH() - terminal.DepartureBiasH) / left
		}
	}
	alarms, err := s.rules.Check(v.Now, terminal, ships, s.notes.Alarms)
	return append([]alarm.Alarm{}, alarms...), err
}

func (c Call) forRules(now time.Time, zone *time.Location) alarm.Ship {
	ship := rules.Ship{
		ID: c.ID, Name: c.Name, Service: c.Service, Load: *cmp.Or(c.Load, new(0.0)), Length: c.LengthM, MaxCranes: c.MaxCranes,
		ETA: cmp.Or(c.ETA, c.Arrived).In(zone), HasDue: !c.Due.IsZero(), Due: c.Due.In(zone),
	}
	ship.Numbers, ship.Texts = c.Further()
	return alarm.Ship{
		Ship: ship, State: string(c.State), Berth: c.Berth, WaitedH: hoursAfter(cmp.Or(c.Berthed, now), c.Arrived),
		BerthingDriftH: c.BerthingDriftH(), DepartureDriftH: c.DepartureDriftH(),
		LateH: hoursAfter(c.Leaves(), c.Due), SilentH: hoursAfter(now, c.Heard),
	}
}

// Label is the name of the ship of a call, or else its id.
func (v *View) Label(id string) string {
	if i := slices.IndexFunc(v.Calls, func(c Call) bool { return c.ID == id }); i >= 0 {
		return v.Calls[i].Label()
	}
	return id
}
