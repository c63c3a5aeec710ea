package live_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// outcomeOf is all that a view says but for its own names.
func outcomeOf(t *testing.T, view *live.View) string {
	t.Helper()
	v := *view
	v.Run, v.Version = "", 0
	return asJSON(t, v)
}

func TestARetractionDoesNotCoverWhatHappensAfterIt(t *testing.T) {
	const departed = `"type": "departed", "call": "a", `
	for _, retraction := range []string{`"time": @3, "retracted": true, "updated": @3.2`, `"time": @3, "retracted": true`} {
		versions := []string{`"time": @3`, retraction, `"time": @12`}
		for _, order := range [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			shadow := start(t, "")
			shadow.Tell(`"type": "berthed", "call": "a", "time": @2`)
			for _, i := range order {
				if outcomes, err := shadow.Accept(shadow.Events(departed + versions[i])); err != nil || (i == 2 && outcomes[0] == store.Outdated) {
					t.Errorf("in the order %v, %s gives %v, %v", order, versions[i], outcomes, err)
				}
			}
			if a := shadow.Observed().Ships[0]; a.State != field.Gone || twintest.Hour(a.Departed) != 12 {
				t.Errorf("in the order %v: %+v", order, a)
			}
			shadow.Stop()
		}
	}
}

// The ship berths at 21:00, and its load of 400 takes 10 h.
func TestAFalseBerthingRaisesNoAlarmAndIsNotScored(t *testing.T) {
	const berthed = `"type": "berthed", "call": "a", `
	for name, between := range map[string]string{
		"retracted": berthed + `"time": @2, "retracted": true, "updated": @2.1`,
		"corrected": `"type": "tick", "time": @2`,
	} {
		s, options := livetest.Scenario(t, livetest.Terminal), live.Options{Dir: t.TempDir()}
		shadow := livetest.Start(t, s, options)
		shadow.Tell(queueOfThree[0], `"type": "arrived", "call": "a", "time": @1`)
		shadow.Tell(berthed + `"time": @2`)
		if _, err := shadow.Accept(shadow.Events(between)); err != nil {
			t.Fatal(err)
		}
		shadow.Stop()
		shadow = livetest.Start(t, s, options)
		if view := shadow.Tell(berthed + `"time": @21, "updated": @21`); len(view.Alarms) > 0 {
			t.Errorf("%s: %+v", name, view.Alarms)
		}
		scores := shadow.Tell(`"type": "departed", "call": "a", "time": @31`).Scores
		if want := (live.Score{Of: "departure", Made: "berthing", N: 1, InBand: 1}); scores[0] != want {
			t.Errorf("%s: %+v, want %+v", name, scores[0], want)
		}
	}
}

func TestARetractedEventLeavesNoTraceOnOtherShips(t *testing.T) {
	history := []string{
		queueOfThree[0], queueOfThree[1], queueOfThree[2], queueOfThree[3], `"type": "departed", "call": "a", "time": @11`,
		`"type": "berthed", "call": "b", "time": @15`, `"type": "arrived", "call": "c", "time": @16`, `"type": "tick", "time": @20`,
	}
	s := livetest.Scenario(t, "berth.names = ['north']\ncrane = {count = 2, rate_per_hour = 20, spread = 0.2}\nlive.replications = 9")
	play := func(events []string) string {
		shadow := livetest.Start(t, s, live.Options{})
		var view *live.View
		for _, event := range events {
			view = shadow.Tell(event)
		}
		return outcomeOf(t, view)
	}
	want := play(history)
	for _, wrong := range []string{
		`"type": "crane_down", "crane": 1, "time": @0.5`,
		`"type": "berthed", "call": "ghost", "time": @0.5`,
		`"type": "progress", "call": "a", "time": @0.5, "remaining": 0`,
		`"type": "arrived", "call": "in the wrong year", "time": @9000`,
	} {
		events := append(slices.Insert(slices.Clone(history), 2, wrong), wrong+`, "retracted": true`)
		if got := play(events); got != want {
			t.Errorf("with %s retracted:\n%s\nand without it:\n%s", wrong, got, want)
		}
	}
}

// The cranes work 40 an hour, so the ship's 800 take from 02:00 to 22:00. With one down they would take twice that.
func TestARetractionAfterHundredsOfForecastsRemakesThoseAtChangesOfState(t *testing.T) {
	t.Parallel()
	const wrong = `"type": "crane_down", "crane": 1, "time": @0, "until": @100`
	shadow := start(t, "")
	shadow.Tell(`"type": "announced", "call": "a", "time": @0, "eta": @2, "load": 800`, wrong)
	shadow.Tell(`"type": "berthed", "call": "a", "time": @2`)
	for step := range 210 {
		shadow.Tell(fmt.Sprintf(`"type": "tick", "time": @%g`, 2+float64(step+1)/16))
	}
	kept := func() (list []string) {
		history, err := shadow.History("a")
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range history.Forecasts {
			list = append(list, fmt.Sprint(f.State, " at ", twintest.Hour(f.Made), " leaves at ", twintest.Hour(f.Departure.Expected)))
		}
		return list
	}
	if got := kept(); !slices.Contains(got, "alongside at 2 leaves at 42") {
		t.Fatalf("with the crane down: %q", got)
	}
	if view := shadow.Tell(wrong + `, "retracted": true`); len(view.Alarms) > 0 {
		t.Errorf("%+v", view.Alarms)
	}
	// Had all been made again, those at 08:00 and 14:00 would be kept too. The last is the present one.
	want := []string{"announced at 0 leaves at 22", "alongside at 2 leaves at 22", "alongside at 15.125 leaves at 22"}
	if got := kept(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	scores := shadow.Tell(`"type": "departed", "call": "a", "time": @22`).Scores
	if want := (live.Score{Of: "departure", Made: "berthing", N: 1, InBand: 1}); !slices.Contains(scores, want) {
		t.Errorf("%+v, want %+v", scores, want)
	}
}
