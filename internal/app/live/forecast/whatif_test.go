package forecast

import (
	"os"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/dev/ownmodels"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestMain(m *testing.M) {
	ownmodels.ServeIfAsked()
	os.Exit(m.Run())
}

func ownTerminal(prefix string) string {
	return "[berth]\n" + ownmodels.Command(prefix+"quay") + "places = ['a.1']\n" +
		"[crane]\n" + ownmodels.Command(prefix+"gantries") + "units = 2\nper_ship = 2\nspeed = 'ship.load / 10'\n"
}

// whatIf has one ship at anchor, whose 100 containers take two cranes 5 hours.
func whatIf(t *testing.T, terminal string, change Change, outages ...field.Outage) (*WhatIf, error) {
	t.Helper()
	s := twintest.Load(t, terminal, "arrival,load\n2025-03-01 00:00,100\n")
	f, err := New(t.Context(), s, field.Terminal{Zone: s.Zone, Berths: []string{"a.1"}, Cranes: 2})
	if err != nil {
		t.Fatal(err)
	}
	f.scenario.Live.Replications = 2
	ship := field.Ship{ID: "1", State: field.Waiting, Load: new(100.0), Arrived: twintest.Day}
	return f.WhatIf(t.Context(), field.Observed{Now: twintest.Day, Ships: []field.Ship{ship}, Outages: outages}, nil, change)
}

func TestWhatIfsFindTheirSettingsByRole(t *testing.T) {
	builtIn := "berth.names = ['a.1']\ncrane = {count = 2, rate_per_hour = 10}"
	for name, terminal := range map[string]string{"built-in": builtIn, "own": ownTerminal("")} {
		// In 4 hours one crane does 40, and the other 60 take both of them 3 hours.
		for change, want := range map[*Change]float64{{Crane: 2, CraneH: 4}: 7, {Berth: "a.1", BerthH: 3}: 8} {
			w, err := whatIf(t, terminal, *change)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			before, after := twintest.Hour(w.Before.Ships[0].Departure.Expected), twintest.Hour(w.After.Ships[0].Departure.Expected)
			if before != 5 || after != want {
				t.Errorf("%s, if %s: the ship leaves at %v and not %v, want %v and not 5", name, w.Words, after, before, want)
			}
		}
	}
}

func TestAWhatIfSaysWhichRoleAModelLacks(t *testing.T) {
	for change, want := range map[*Change]string{
		{Crane: 1, CraneH: 1}:     "it needs a list of tables with the roles outage_crane, outage_duration, outage_from",
		{Berth: "a.1", BerthH: 1}: "berth: cannot be closed: the berth model has no setting with the role closure_from",
	} {
		// An observed outage that the model cannot take must not stop the forecast itself.
		_, err := whatIf(t, ownTerminal("bare-"), *change, field.Outage{Crane: 1, From: twintest.Day})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAWhatIfComparesDeclaredFigures(t *testing.T) {
	terminal := "berth.names = ['a.1']\ncrane = {count = 2, rate_per_hour = 10}\n[plugins.meter]\n" + ownmodels.Command("meter")
	w, err := whatIf(t, terminal, Change{Berth: "a.1", BerthH: 3})
	if err != nil {
		t.Fatal(err)
	}
	if len(w.Figures) != 1 {
		t.Fatalf("got %+v, want only the figure that is sampled", w.Figures)
	}
	if f := w.Figures[0]; f.Key != "hours_to_leave" || f.Before != 5 || f.After != 8 || f.Difference != 3 || f.Margin != 0 {
		t.Errorf("got %+v, want 5 hours without the closure and 8 with it", f)
	}
}
