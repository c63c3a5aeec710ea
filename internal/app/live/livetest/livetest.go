// Package livetest runs small live shadows in tests.
package livetest

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Terminal is a scenario whose times are easy to work out: a ship alone is worked at 40 an hour.
const Terminal = `name = "Test terminal"
berth = {names = ["north", "south"], length_m = 400, at.south.length_m = 150}
crane = {count = 2, rate_per_hour = 20}
cost = {crane_hour = 1, ship_hour = 100}
live.replications = 9
live.adapt = false
`

// A Shadow is a running shadow on the events' clock, whose methods fail the test on any error.
type Shadow struct {
	*live.Shadow
	t testing.TB
	// Stop ends it before the test does.
	Stop func()
}

// Scenario loads a scenario whose usual ship has a load of 80 and a length of 200 m.
func Scenario(t testing.TB, settings string) *scenario.Scenario {
	t.Helper()
	return twintest.Load(t, settings, "arrival,load,length,priority\n"+twintest.At(0)+",80,200,1\n")
}

// Example loads an example with changes, each written as KEY=VALUE.
func Example(t testing.TB, name string, sets ...string) *scenario.Scenario {
	t.Helper()
	document, err := catalog.BuiltIn.OpenExample(name)
	if err == nil {
		err = document.Apply(scenario.Overrides{Sets: sets})
	}
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Start runs a shadow, in a new folder unless the options name one.
func Start(t testing.TB, s *scenario.Scenario, o live.Options) *Shadow {
	t.Helper()
	if o.Clock = cmp.Or(o.Clock, live.EventClock); o.Dir == "" {
		o.Dir = t.TempDir()
	}
	shadow, err := live.Open(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- shadow.Run(ctx) }()
	stop := sync.OnceFunc(func() {
		cancel()
		if err := errors.Join(<-ended, shadow.Close()); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return &Shadow{shadow, t, stop}
}

var hourMark = regexp.MustCompile(`@[0-9.]+`)

// Hours turns each @N in a text into the time N hours after twintest.Day, in quotes.
func Hours(text string) string {
	return hourMark.ReplaceAllStringFunc(text, func(mark string) string {
		hour, _ := strconv.ParseFloat(mark[1:], 64)
		return strconv.Quote(twintest.At(hour))
	})
}

// Events reads events that are written as the fields of JSON objects, with Hours.
func (s *Shadow) Events(fields ...string) []field.Event {
	s.t.Helper()
	events, err := s.Terminal.Read([]byte(Hours("[{"+strings.Join(fields, "}, {")+"}]")), s.Latest())
	if err != nil {
		s.t.Fatal(err)
	}
	return events
}

// Send gives the shadow events, and waits for its forecast. It fits playback.Player.
func (s *Shadow) Send(ctx context.Context, events []field.Event) error {
	_, err := s.Accept(events)
	if err == nil {
		_, err = s.Await(ctx)
	}
	return err
}

// Tell sends what Events reads, and gives the view that follows, which must have no troubles.
func (s *Shadow) Tell(fields ...string) *live.View {
	s.t.Helper()
	err := s.Send(s.t.Context(), s.Events(fields...))
	view, _ := s.View()
	if err != nil || len(view.Troubles) > 0 {
		s.t.Fatal(err, view.Troubles)
	}
	return view
}
