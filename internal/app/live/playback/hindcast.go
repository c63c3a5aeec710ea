package playback

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const (
	// warmUpCalls is how many calls before a period the shadow learns from.
	warmUpCalls = 200
	// A ship at anchor is given up once mostPassing later arrivals have berthed, or one has and it has waited longestWait.
	mostPassing = 10
	longestWait = 10 * 24 * time.Hour
)

// A Hindcast is what a shadow would have forecast, by call.
type Hindcast struct {
	AtArrival, AtBerthing map[string]forecast.Ship
	// Learnt is what it had learnt by the end, or nil.
	Learnt *forecast.Learnt
}

// Forecasts plays a scenario's recorded calls to a shadow of its own, which forecasts at each arrival
// and berthing. A ship is announced only as it arrives, since the ETAs of a log are often overwritten
// with the arrivals. progress hears how many forecasts are made, and of how many.
func Forecasts(ctx context.Context, s *scenario.Scenario, period Period, progress func(done, all int)) (_ *Hindcast, err error) {
	calls := withWarmUp(s.Log.Calls, period.From)
	dir, err := os.MkdirTemp("", "quaytwin-forecast-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	first := *s // a shadow takes the size of a usual ship from its log, and must not learn it from later calls
	first.Log = s.From(time.Time{}, calls[:1]).Log
	shadow, err := live.Open(ctx, &first, live.Options{Dir: dir, Clock: live.EventClock, Scratch: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, shadow.Close()) }()

	h, batches := &Hindcast{AtArrival: map[string]forecast.Ship{}, AtBerthing: map[string]forecast.Ship{}}, batchesOf(s, calls, period.Until)
	var givenUp []field.Event
	for i, batch := range batches {
		if _, err := shadow.Accept(append(givenUp, batch...)); err != nil {
			return nil, err
		}
		view := shadow.Refresh(ctx)
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if len(view.Troubles) > 0 {
			return nil, fmt.Errorf("at %s: %s", view.Now.In(s.Zone).Format("2006-01-02 15:04"), strings.Join(view.Troubles, "; "))
		}
		h.note(view)
		givenUp = cancelPassed(view)
		progress(i+1, len(batches))
	}
	return h, nil
}

func (h *Hindcast) note(view *live.View) {
	for _, c := range view.Calls {
		if c.Twin != nil && c.Twin.State == field.Waiting {
			h.AtArrival[c.ID] = *c.Twin
		}
		if c.AtBerthing != nil {
			h.AtBerthing[c.ID] = *c.AtBerthing
		}
	}
	h.Learnt = view.Forecast.Learnt
}

// cancelPassed takes out of the queue the ships that many have passed. A log's rows with no berthing would
// stay at its head, and to leave those out from the start would use what came later. A berthing undoes it.
func cancelPassed(view *live.View) (events []field.Event) {
	for _, c := range view.Calls {
		if c.State != field.Waiting {
			continue
		}
		passing := 0
		for _, other := range view.Calls {
			if other.Arrived.After(c.Arrived) && !other.Berthed.IsZero() {
				passing++
			}
		}
		if passing >= mostPassing || passing > 0 && view.Now.Sub(c.Arrived) > longestWait {
			events = append(events, field.Event{Type: field.Cancelled, Call: c.ID, Time: view.Now})
		}
	}
	return events
}

// withWarmUp gives in order of arrival the calls from a time on, some before it, and those that were
// in port when the first of these came.
func withWarmUp(calls []calllog.Call, from time.Time) []calllog.Call {
	calls = slices.SortedStableFunc(slices.Values(calls), func(a, b calllog.Call) int { return a.Arrival.Compare(b.Arrival) })
	before, _ := slices.BinarySearchFunc(calls, from, func(c calllog.Call, t time.Time) int { return c.Arrival.Compare(t) })
	start := calls[min(max(0, before-warmUpCalls), len(calls)-1)].Arrival
	return slices.DeleteFunc(calls, func(c calllog.Call) bool { return c.Arrival.Before(start) && !c.Departed.After(start) })
}

// batchesOf cuts the events after the arrivals and after the berthings of each instant, up to the last
// that concerns a call which arrives before until.
func batchesOf(s *scenario.Scenario, calls []calllog.Call, until time.Time) (batches [][]field.Event) {
	byID := make(map[string]calllog.Call, len(calls))
	for _, c := range calls {
		byID[c.ID] = c
	}
	events := eventsOf(s, calls)
	for i, e := range events {
		if e.Type == field.Announced {
			events[i].Time = byID[e.Call].Arrival
		}
	}
	// Within an instant, a ship's arrival is forecast from before anything more is known of that ship.
	const others, arrivals, berthings, rest = 0, 1, 2, 3
	turn := func(e field.Event) int {
		switch c := byID[e.Call]; {
		case e.Type == field.Announced || e.Type == field.Arrived:
			return arrivals
		case e.Type == field.Berthed:
			return berthings
		case e.Time.Equal(c.Arrival) || e.Time.Equal(c.Berthed):
			return rest
		}
		return others
	}
	order := func(a, b field.Event) int { return cmp.Or(a.Time.Compare(b.Time), turn(a)-turn(b)) }
	slices.SortStableFunc(events, order)
	begun, needed := 0, 0
	for i, e := range events {
		if turn(e) != arrivals && turn(e) != berthings {
			continue
		}
		if until.IsZero() || byID[e.Call].Arrival.Before(until) {
			needed = len(batches) + 1
		}
		if i+1 == len(events) || order(e, events[i+1]) != 0 {
			batches, begun = append(batches, events[begun:i+1]), i+1
		}
	}
	return batches[:needed]
}
