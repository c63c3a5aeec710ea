package live_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func start(t *testing.T, settings string) *livetest.Shadow {
	t.Helper()
	return livetest.Start(t, livetest.Scenario(t, livetest.Terminal+settings), live.Options{})
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestEventsShuffledAndRepeatedGiveTheSameStateAndForecast(t *testing.T) {
	t.Parallel()
	s := livetest.Example(t, "live-terminal", "calls.generate.weeks=2", "crane.time_between_breakdowns=3d", "live.replications=9", "live.adapt=false")
	events, err := playback.Simulated(t.Context(), s, playback.Period{})
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	events = events[:len(events)*4/5] // so that ships are in port at the end, and the first ones long gone
	for _, e := range slices.Clone(events) {
		switch random.IntN(12) {
		case 0: // corrected
			e.Time, e.Updated = e.Time.Add(-20*time.Minute), e.Time
		case 1: // contradicted, with no word on which is right
			e.Time = e.Time.Add(-time.Minute)
		case 2:
			e.Retracted = true
		}
		events = append(events, e)
	}
	var want string
	for trial := range need.Sweep(2, 5) {
		shadow := livetest.Start(t, s, live.Options{})
		for batch := range slices.Chunk(events, 5+random.IntN(60)) {
			if _, err := shadow.Accept(batch); err != nil {
				t.Fatal(err)
			}
		}
		view, err := shadow.Await(t.Context())
		if err != nil || len(view.Troubles) > 0 || len(view.Forecast.Ships) < 3 || len(view.Outages) == 0 {
			t.Fatalf("%v: %+v", err, view)
		}
		if got := asJSON(t, shadow.Observed()) + asJSON(t, view.Forecast); trial == 0 {
			want = got
		} else if got != want {
			t.Fatalf("trial %d gives\n%s\nand the first\n%s", trial, got, want)
		}
		shadow.Stop()
		random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
	}
}

func TestTheLatestVersionOfAnEventStands(t *testing.T) {
	shadow := start(t, "")
	const arrived = `"type": "arrived", "call": "a", `
	for _, step := range []struct {
		fields  string
		outcome store.Outcome
		hour    float64
	}{
		{`"time": @5`, store.Added, 5},
		{`"time": "2025-03-01T07:00:00+02:00"`, store.Repeated, 5},
		{`"time": @3, "updated": @8`, store.Corrected, 3},
		{`"time": @4, "updated": @7`, store.Outdated, 3},
		{`"time": @2, "source": "pilots"`, store.Added, 2},
		{`"time": @2, "source": "pilots", "retracted": true`, store.Corrected, 3},
	} {
		outcomes, err := shadow.Accept(shadow.Events(arrived + step.fields))
		if hour := twintest.Hour(shadow.Observed().Ships[0].Arrived); err != nil || outcomes[0] != step.outcome || hour != step.hour {
			t.Errorf("%s: %v, %v, arrived at %v; want %v and %v", step.fields, outcomes, err, hour, step.outcome, step.hour)
		}
	}
}

func TestARestartTakesUpTheStateAndMendsATornPoint(t *testing.T) {
	s, dir := livetest.Scenario(t, livetest.Terminal), t.TempDir()
	shadow := livetest.Start(t, s, live.Options{Dir: dir})
	shadow.Tell(`"type": "berthed", "call": "a", "time": @0`, `"type": "crane_down", "crane": 1, "time": @0`)
	before := shadow.Tell(`"type": "departed", "call": "a", "time": @5`, `"type": "berthed", "call": "b", "time": @5`)
	if _, err := live.Open(t.Context(), s, live.Options{Dir: dir, Clock: live.EventClock}); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second shadow in the folder gives %v", err)
	}
	shadow.Stop()
	if _, err := live.Open(t.Context(), s, live.Options{Dir: dir, Clock: live.WallClock}); err == nil || !strings.Contains(err.Error(), "--clock events") {
		t.Errorf("another clock gives %v", err)
	}
	path := filepath.Join(dir, "trajectories.lp")
	points, err := os.ReadFile(path)
	if err != nil || os.WriteFile(path, append(points, "ship,id=to"...), 0o600) != nil {
		t.Fatal(err)
	}

	shadow = livetest.Start(t, s, live.Options{Dir: dir})
	after := *shadow.Tell(`"type": "tick", "time": @5`)
	if after.Version = before.Version; asJSON(t, after) != asJSON(t, before) || len(after.Scores) == 0 || len(after.Alarms) == 0 {
		t.Errorf("after the restart\n%s\nand before\n%s", asJSON(t, after), asJSON(t, before))
	}
	points, _ = os.ReadFile(path)
	for _, err := range tsdb.Read(strings.NewReader(string(points))) {
		if err != nil {
			t.Error(err)
		}
	}
}

func TestAPastCallLeavesMemoryAndStaysInTheStore(t *testing.T) {
	shadow := start(t, "")
	shadow.Tell(`"type": "berthed", "call": "a", "time": @0`, `"type": "announced", "call": "never", "time": @0, "eta": @9`)
	shadow.Tell(`"type": "departed", "call": "a", "time": @3`)
	if view := shadow.Tell(`"type": "tick", "time": @200`); len(view.Calls) != 1 || len(view.Forecast.Ships) != 0 {
		t.Errorf("after a week: %s", asJSON(t, view))
	}
	// The usual load takes 2 h. The correction comes when the call has long been closed.
	view := shadow.Tell(`"type": "tick", "time": @1000`, `"type": "departed", "call": "a", "time": @6, "updated": @1000`)
	if score := view.Scores[0]; len(view.Calls) != 0 || score.N != 1 || score.BiasH != -4 {
		t.Errorf("after a month: %s", asJSON(t, view))
	}
	if history, err := shadow.History("a"); err != nil || history.State != field.Gone || len(history.Events) != 2 || len(history.Forecasts) != 1 {
		t.Errorf("%+v, %v", history, err)
	}
}
