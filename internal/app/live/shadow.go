// Package live is the shadow of a working terminal: it takes the field's events, forecasts from what
// they say, holds the forecasts against what then happens, and raises alarms.
//
// Accept and the refresh loop are the two things that change a Shadow. Accept is quick and makes
// events durable. The loop forecasts without holding the lock, so events never wait for a forecast.
// Memory holds only the open calls; the rest is in the store.
package live

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/dcsa"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/alarm"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// A Clock is where a shadow takes the time from.
type Clock string

// The clocks.
const (
	WallClock Clock = "wall"
	// EventClock stands at the time of the latest event, for a log that is played back.
	EventClock Clock = "events"
)

// Options say where a shadow keeps its state and sends its trajectories.
type Options struct {
	Dir   string
	Clock Clock
	// Scratch says that the folder will be thrown away, so that nothing need wait for the disk.
	Scratch bool
	// Influx may be nil.
	Influx *tsdb.Target
	// Warning, unless it is empty, is shown in every view.
	Warning string
	// Log, unless it is nil, takes the warnings that come while the shadow runs.
	Log io.Writer
}

// A Shadow follows one terminal. Goroutines may share it.
type Shadow struct {
	// These are fixed once it is open.
	Scenario *scenario.Scenario
	Terminal field.Terminal
	// Policies are those that a what-if may choose.
	Policies   []string
	options    Options
	forecaster *forecast.Forecaster
	rules      alarm.Set
	store      *store.Store
	// stale has a value while there are changes that the loop has not begun on.
	stale chan struct{}

	mu      sync.Mutex
	notes   notes
	points  *points
	calls   map[string]*call
	outages map[int][]field.Outage
	// experience is empty where the scenario turns learning off.
	experience forecast.Experience
	// changes counts the calls of Accept that changed something.
	changes uint64
	// retractions counts the versions that have been retracted since it was opened.
	retractions uint64
	view        *View
	// replaced is closed when view is.
	replaced      chan struct{}
	influxTrouble string
	sending       *tsdb.Feed
	forecasts     ForecastCounts
	sources       []Source
}

// notes are what the store keeps of the shadow as a whole.
type notes struct {
	Run   string `json:"run"`
	Clock Clock  `json:"clock"`
	// Latest is the later of Heard, the time of the latest event that is not retracted, and of the latest tick.
	Latest time.Time     `json:"latest,omitzero"`
	Heard  time.Time     `json:"heard,omitzero"`
	Ticked time.Time     `json:"ticked,omitzero"`
	Totals tallies       `json:"totals"`
	Alarms []alarm.Alarm `json:"alarms"`
	// Round is the number of the next round of forecasting. RedoFrom, unless it is 0, is that of the
	// first which knew of an event that has been retracted.
	Round    uint64 `json:"round"`
	RedoFrom uint64 `json:"redo_from,omitempty"`
	// Place is that for which the DCSA reports were last turned into events.
	Place dcsa.Place `json:"place,omitzero"`
}

const (
	notesName      = "shadow"
	experienceName = "experience"
	bookmarkName   = "influx"
	firstRound     = 1
)

// Open takes up the state in the options' folder, or starts a new one there. Call Run next.
func Open(ctx context.Context, s *scenario.Scenario, o Options) (*Shadow, error) {
	if !s.QuayOnly() {
		return nil, mistake.At(s.Document.File, 0, "a live shadow is of the quay level alone, and this scenario has %s", s.BeyondQuay())
	}
	terminal, terminalErr := terminalOf(ctx, s)
	forecaster, forecasterErr := forecast.New(ctx, s, terminal)
	rules, rulesErr := s.Alarms()
	if err := errors.Join(terminalErr, forecasterErr, rulesErr); err != nil {
		return nil, s.Document.Locate(err)
	}
	shadow := &Shadow{
		Scenario: s, Terminal: terminal, Policies: forecaster.Policies(ctx), options: o, forecaster: forecaster, rules: rules,
		stale: make(chan struct{}, 1), replaced: make(chan struct{}),
	}
	var err error
	if shadow.store, err = store.Open(o.Dir); err != nil {
		return nil, err
	}
	if o.Scratch {
		shadow.store.SkipSync()
	}
	if err = shadow.store.Update(shadow.load); err == nil {
		shadow.points, err = openPoints(o.Dir, shadow.notes.Run, o.Influx != nil)
	}
	if err != nil {
		return nil, errors.Join(err, shadow.store.Close())
	}
	shadow.view = shadow.buildView(shadow.now(), nil)
	return shadow, nil
}

// Close ends the use of the folder. Run must have returned.
func (s *Shadow) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return errors.Join(s.points.file.Close(), s.store.Close())
}

func terminalOf(ctx context.Context, s *scenario.Scenario) (field.Terminal, error) {
	t := field.Terminal{Zone: s.Zone, NumberColumns: s.Log.NumberColumns, TextColumns: s.Log.TextColumns, BerthM: map[string]float64{}}
	survey, err := quaylevel.Survey(ctx, s.From(time.Time{}, nil))
	if err != nil {
		return t, err
	}
	t.Cranes = survey.Fleet
	unlimited := false
	for _, berth := range survey.Berths {
		t.Berths, t.LongestM, unlimited = append(t.Berths, berth.Name), max(t.LongestM, berth.LengthM), unlimited || berth.LengthM == 0
		if t.BerthM[berth.Name] = berth.LengthM; berth.Continuous {
			t.QuayM = berth.LengthM
		}
	}
	if unlimited {
		t.LongestM = 0
	}
	return t, nil
}

func (s *Shadow) load(tx store.Tx) error {
	s.notes = notes{Run: results.NewRun("live " + s.Scenario.Name), Clock: s.options.Clock, Round: firstRound}
	if err := tx.Note(notesName, &s.notes); err != nil {
		return err
	}
	if s.notes.Clock != s.options.Clock {
		return mistake.At(s.options.Dir, 0, "was begun with --clock %s; give that, or choose another --store", s.notes.Clock)
	}
	if s.notes.Latest.After(s.notes.Heard) { // the first release did not note its ticks
		s.notes.Ticked = s.notes.Latest
	}
	if s.Scenario.Live.Adapt {
		if err := tx.Note(experienceName, &s.experience); err != nil {
			return err
		}
	}
	ids, err := tx.OpenCalls()
	return errors.Join(err, s.loadPresent(tx, ids), tx.SetNote(notesName, s.notes))
}

// loadPresent reads some calls, and the cranes' recent outages, in place of those in memory.
func (s *Shadow) loadPresent(tx store.Tx, ids []string) (err error) {
	s.calls, s.outages = map[string]*call{}, map[int][]field.Outage{}
	for _, id := range ids {
		if s.calls[id], _, err = loadCall(tx, id); err != nil {
			return err
		}
	}
	for crane := 1; crane <= s.Terminal.Cranes && err == nil; crane++ {
		var events []field.Event
		events, err = tx.CraneEvents(crane, s.now().Add(-recentSpan))
		s.outages[crane] = field.OutagesOf(events)
	}
	return err
}

// now is zero on the events' clock until there has been one.
func (s *Shadow) now() time.Time {
	if s.options.Clock == EventClock {
		return s.notes.Latest
	}
	return time.Now().UTC().Truncate(time.Second)
}

// Observed gives the open calls and recent outages, with every event that has been accepted.
func (s *Shadow) Observed() field.Observed {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.observed(s.now())
}

func (s *Shadow) observed(now time.Time) field.Observed {
	ships := make(map[string]field.Ship, len(s.calls))
	for id, c := range s.calls {
		ships[id] = c.Ship
	}
	return observe(now, ships, s.outages)
}

func observe(now time.Time, ships map[string]field.Ship, outages map[int][]field.Outage) field.Observed {
	seen := field.Observed{Now: now, Ships: []field.Ship{}, Outages: []field.Outage{}}
	for _, id := range slices.Sorted(maps.Keys(ships)) {
		if ship := ships[id]; isOpen(ship, now) {
			seen.Ships = append(seen.Ships, ship)
		}
	}
	for _, crane := range slices.Sorted(maps.Keys(outages)) {
		for _, outage := range outages[crane] {
			if outage.Ended.IsZero() || now.Sub(outage.Ended) < recentSpan {
				seen.Outages = append(seen.Outages, outage)
			}
		}
	}
	return seen
}

// WhatIf forecasts from now with and without a change.
func (s *Shadow) WhatIf(ctx context.Context, change forecast.Change) (*forecast.WhatIf, error) {
	if err := change.Check(s.Terminal, s.Policies); err != nil {
		return nil, err
	}
	s.mu.Lock()
	seen := s.observed(s.now())
	experience := s.seeing(s.experience, seen)
	s.mu.Unlock()
	var result *forecast.WhatIf
	err := core.Catch(func() (err error) {
		result, err = s.forecaster.WhatIf(ctx, seen, experience, change)
		return err
	})
	if err == nil && s.Scenario.Live.Adapt {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.notes.Totals.adapt(result.Before)
		s.notes.Totals.adapt(result.After)
	}
	return result, err
}
