package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
)

const (
	// recentSpan is how long a call stays open after its ship has left, and how long an outage is
	// shown after its end.
	recentSpan = 7 * 24 * time.Hour
	// abandonedAfter is how long a call stays open once it has no new event and is past its ETA.
	abandonedAfter = 30 * 24 * time.Hour

	// A forecast is kept where the last one kept is this old, or has moved by this much.
	keepEvery = 6 * time.Hour
	keepMoved = 15 * time.Minute
)

// call is an open call, with the forecasts that the view and the alarms still need.
type call struct {
	field.Ship
	// The first forecasts made once it had arrived and once it had berthed, and the last one kept.
	atArrival, atBerthing, last *forecast.Ship
	// scored says that the store has its score for the events so far.
	scored bool
}

func isOpen(ship field.Ship, now time.Time) bool {
	switch {
	case ship.Heard.IsZero(): // all its events are retracted
		return false
	case ship.State == field.Gone || ship.State == field.CalledOff:
		return now.Sub(cmp.Or(ship.Departed, ship.Heard)) < recentSpan
	}
	return now.Sub(ship.Heard) < abandonedAfter || now.Sub(ship.ETA) < abandonedAfter
}

// loadCall reads a call and its events.
func loadCall(tx store.Tx, id string) (*call, []field.Event, error) {
	events, err := tx.CallEvents(id)
	if err != nil {
		return nil, nil, err
	}
	c, err := withForecasts(tx, field.ShipOf(id, events))
	return c, events, err
}

func withForecasts(tx store.Tx, ship field.Ship) (*call, error) {
	c := &call{Ship: ship}
	kept, err := forecastsOf(tx, ship)
	for _, f := range kept {
		c.note(f)
	}
	return c, err
}

// forecastsOf reads a ship's kept forecasts, without those that a corrected event contradicts.
func forecastsOf(tx store.Tx, ship field.Ship) ([]forecast.Ship, error) {
	kept, err := tx.Forecasts(ship.ID)
	return slices.DeleteFunc(kept, func(f forecast.Ship) bool { return isContradicted(f, ship) }), err
}

// isContradicted reports whether a forecast assumed that a ship had arrived or berthed, well before
// it really did.
func isContradicted(f forecast.Ship, ship field.Ship) bool {
	notYet := func(at time.Time) bool { return at.IsZero() || at.Sub(f.Made) > keepMoved }
	return (f.State == field.Waiting && notYet(ship.Arrived)) || (f.State == field.Alongside && notYet(ship.Berthed))
}

// note takes in a forecast that is being kept.
func (c *call) note(f forecast.Ship) {
	c.last = &f
	if f.State != field.Expected {
		c.atArrival = cmp.Or(c.atArrival, &f)
	}
	if f.State == field.Alongside {
		c.atBerthing = cmp.Or(c.atBerthing, &f)
	}
}

// worthKeeping reports whether a forecast is worth keeping beside the last one.
func (c *call) worthKeeping(f forecast.Ship) bool {
	moved := func(a, b forecast.Band) bool { return a.Expected.Sub(b.Expected).Abs() >= keepMoved }
	last := c.last
	return last == nil || f.State != last.State || f.Berth != last.Berth || f.Made.Sub(last.Made) >= keepEvery ||
		moved(f.Berthing, last.Berthing) || moved(f.Departure, last.Departure) ||
		!f.Plan.Berthing.Equal(last.Plan.Berthing) || !f.Plan.Departure.Equal(last.Plan.Departure)
}

// A History is all that the store has of one call.
type History struct {
	field.Ship
	Events    []field.Event   `json:"events"`
	Forecasts []forecast.Ship `json:"forecasts"`
}

// History reads any call, open or not. It has no events if there is no such call.
func (s *Shadow) History(id string) (h History, err error) {
	err = s.store.View(func(tx store.Tx) (err error) {
		if h.Events, err = tx.CallEvents(id); err == nil {
			h.Ship = field.ShipOf(id, h.Events)
			h.Forecasts, err = forecastsOf(tx, h.Ship)
		}
		return err
	})
	return h, err
}
