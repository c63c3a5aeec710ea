package forecast

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestThePaceReachesEveryKindOfSetting(t *testing.T) {
	var doubled Experience
	for i := range 100 {
		at := twintest.Day.AddDate(0, 0, i-100)
		doubled = append(doubled, lesson{ID: fmt.Sprint("past", i), Berthed: at, Departed: at.Add(20 * time.Hour), Stay: stayForecast{CalibratedH: 10}})
	}
	// In each, the ship moors for 1 h, is worked for 5 h and unmoors for 2 h.
	const builtIn = "berth.names = ['a.1']\ncrane = {count = 2, rate_per_hour = 'ship.load / 10 // a comment'}\n"
	for name, terminal := range map[string]string{
		"durations":            builtIn + "berth.mooring = '1h'\nberth.unmooring = '2h'",
		"hours beside a zero":  builtIn + "berth.mooring = '0s'\nberth.mooring_h = 1\nberth.unmooring_h = 'ship.load / 50'",
		"a user's expressions": strings.Replace(ownTerminal(""), "[crane]", "tie_up = '1h'\ncast_off_h = 2\n[crane]", 1),
	} {
		s := twintest.Load(t, terminal, "arrival,load\n2025-03-01 00:00,100\n")
		f, err := New(t.Context(), s, field.Terminal{Zone: s.Zone, Berths: []string{"a.1"}, Cranes: 2})
		if err != nil {
			t.Fatal(err)
		}
		f.scenario.Live.Replications = 2
		ship := field.Ship{ID: "1", State: field.Waiting, Load: new(100.0), Arrived: twintest.Day}
		made, err := f.Make(t.Context(), field.Observed{Now: twintest.Day, Ships: []field.Ship{ship}}, doubled)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := twintest.Hour(made.Ships[0].Departure.Expected); math.Abs(got-16) > 0.1 {
			t.Errorf("%s: the ship leaves at hour %v, want 16", name, got)
		}
	}
}

func TestThePaceScalesADefaultAndKeepsAWholeNumberWhole(t *testing.T) {
	d := twintest.Load(t, "berth.count = 1\ncrane = {count = 1, rate_per_hour = 10}", "arrival,load\n2025-03-01 00:00,100\n").Document.Clone()
	err := scale(d, []core.Setting{{Key: "crane.speed", Type: "whole number", Default: "25"}}, "", 0.75)
	if got := d.Get("crane.speed"); err != nil || got != int64(19) {
		t.Errorf("got %v and %v, want 19", got, err)
	}
}
