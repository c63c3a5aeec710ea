package live_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// At 02:00 ship a has been alongside for 2 h with 400 to do, and b and c are too long for the other berth.
var queueOfThree = []string{
	`"type": "announced", "call": "a", "time": @0, "load": 400`, `"type": "berthed", "call": "a", "time": @0, "berth": "north"`,
	`"type": "announced", "call": "b", "time": @0, "load": 400`, `"type": "arrived", "call": "b", "time": @1`,
	`"type": "announced", "call": "c", "time": @2, "load": 40, "eta": @5`,
	`"type": "announced", "call": "beyond the horizon", "time": @2, "eta": @51`,
}

func departures(f *forecast.Forecast) (hours []float64) {
	for _, ship := range f.Ships {
		hours = append(hours, twintest.Hour(ship.Departure.Expected))
	}
	return hours
}

func TestTheForecastFollowsTheFacts(t *testing.T) {
	shadow := start(t, "")
	for _, step := range []struct {
		events []string
		want   []float64
	}{
		{queueOfThree, []float64{10, 20, 21}},
		{[]string{`"type": "progress", "call": "a", "time": @2, "done": 0`}, []float64{12, 22, 23}},
		{[]string{`"type": "cancelled", "call": "beyond the horizon", "time": @4`}, []float64{12, 22, 23}},
		{[]string{`"type": "crane_down", "crane": 2, "time": @4, "until": @10`}, []float64{15, 25, 26}},
		{[]string{`"type": "eta_changed", "call": "c", "time": @4, "eta": @40`}, []float64{15, 25, 41}},
		{[]string{`"type": "departed", "call": "a", "time": @11`, `"type": "crane_up", "crane": 2, "time": @10`}, []float64{21, 41}},
	} {
		if got := departures(shadow.Tell(step.events...).Forecast); !slices.Equal(got, step.want) {
			t.Errorf("after %s the departures are at %v, want %v", step.events, got, step.want)
		}
	}
}

// A ship worked for a log-normal time has known quantiles, also once some of that time has passed.
func TestTheBandIsThatOfTheModelGivenThatTheShipIsStillThere(t *testing.T) {
	t.Parallel()
	const settings = "berth.count = 1\ncrane = {count = 2, rate_per_hour = 20, spread = 0.3}\nlive.replications = 999"
	shadow := livetest.Start(t, livetest.Scenario(t, settings), live.Options{})
	quantile := func(p float64) float64 { return 10 * math.Exp(0.3*math.Sqrt2*math.Erfinv(2*p-1)) }
	check := func(view *live.View, p10, p90 float64) {
		band := view.Forecast.Ships[0].Departure
		if low, high := twintest.Hour(band.P10), twintest.Hour(band.P90); math.Abs(low/quantile(p10)-1) > 0.04 || math.Abs(high/quantile(p90)-1) > 0.04 {
			t.Errorf("at %v the band is %.2f to %.2f h, want %.2f to %.2f", view.Now, low, high, quantile(p10), quantile(p90))
		}
	}
	check(shadow.Tell(queueOfThree[0], `"type": "berthed", "call": "a", "time": @0`), 0.1, 0.9)
	check(shadow.Tell(`"type": "tick", "time": @10`), 0.55, 0.95)
	if band := shadow.Tell(`"type": "tick", "time": @100`).Forecast.Ships[0].Departure; twintest.Hour(band.P10) <= 100 || twintest.Hour(band.P90) > 105 {
		t.Errorf("a ship that is long overdue is given %+v", band)
	}
}

// Where the field is the twin itself on other random numbers, a P10–P90 band must hold four in five.
func TestBandsHoldWhatTheyClaimOfATerminalThatIsLikeItsTwin(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	events, err := playback.Simulated(t.Context(), livetest.Example(t, "live-terminal", "seed=2", "calls.generate.weeks=4"), playback.Period{})
	if err != nil {
		t.Fatal(err)
	}
	events = slices.DeleteFunc(events, func(e field.Event) bool { return e.Type == field.Progress || e.Type == field.WorkEnded })
	shadow := livetest.Start(t, livetest.Example(t, "live-terminal", "live.replications=9", "live.horizon=24h", "live.adapt=false"), live.Options{})
	if err := (playback.Player{Send: shadow.Send}).Play(t.Context(), events); err != nil {
		t.Fatal(err)
	}
	view, _ := shadow.View()
	t.Logf("%+v", view.Scores)
	if score := view.Scores[0]; score.N < 80 || math.Abs(score.InBand-0.8) > 0.1 || math.Abs(score.BiasH) > 1 {
		t.Errorf("%+v", score)
	}
}

// The twin has every stay at 2 h with no spread. In the field they are spread evenly from 1 to 6 h,
// so P10 and P90 are 1.5 and 5.5 h.
func TestBandsLearnWhatTheModelsLack(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	shadow := livetest.Start(t, livetest.Scenario(t, "berth.count = 1\ncrane = {count = 2, rate_per_hour = 20}\nlive.replications = 9"), live.Options{})
	var band forecast.Band
	var view *live.View
	for n := range 150 {
		stay := 1 + 5*math.Mod(float64(n)*math.Phi, 1)
		band = shadow.Tell(fmt.Sprintf(`"type": "berthed", "call": "%d", "time": @%d`, n, 10*n)).Forecast.Ships[0].Departure
		view = shadow.Tell(fmt.Sprintf(`"type": "departed", "call": "%d", "time": @%f`, n, float64(10*n)+stay))
	}
	low, high := twintest.Hour(band.P10)-1490, twintest.Hour(band.P90)-1490
	if share := view.Scores[0].InBand; math.Abs(low-1.5) > 0.5 || math.Abs(high-5.5) > 0.5 || share < 0.7 || share > 0.85 {
		t.Errorf("the last band is %.2f to %.2f h, and %.2f of all have held", low, high, share)
	}
}

func TestScoresAndAlarms(t *testing.T) {
	shadow := start(t, `live.alarms = [
		{name = "slipping", when = "ship.departure_drift_h > 1.5 && ship.priority == 2"},
		{name = "queue", when = "terminal.waiting > terminal.twin_waiting", severity = "critical"},
	]`)
	shadow.Tell(append(queueOfThree[:4:4], `"type": "announced", "call": "a", "time": @1, "columns": {"priority": 2}`)...)
	alarms := func(view *live.View) (texts []string) {
		for _, a := range view.Alarms {
			texts = append(texts, fmt.Sprint(a.Name, " ", a.Call, " ", twintest.Hour(a.Since)))
		}
		return texts
	}
	for _, step := range []struct{ event, want string }{
		{`"type": "progress", "call": "a", "time": @3, "remaining": 320`, ""},
		{`"type": "progress", "call": "a", "time": @4, "remaining": 320`, "slipping a 4"},
		{`"type": "tick", "time": @11`, "slipping a 4; queue  11"},
		{`"type": "departed", "call": "a", "time": @13`, "queue  11"},
		{`"type": "berthed", "call": "b", "time": @14`, ""},
	} {
		if got := strings.Join(alarms(shadow.Tell(step.event)), "; "); got != step.want {
			t.Errorf("after %s: %q, want %q", step.event, got, step.want)
		}
	}
	// Forecast at berthing: a at 10 and b at 24. At its arrival, b was to berth at 10 and leave at 20.
	scores := shadow.Tell(`"type": "departed", "call": "b", "time": @24`).Scores
	for _, want := range []live.Score{
		{Of: "departure", Made: "berthing", N: 2, MAEH: 1.5, BiasH: -1.5, InBand: 0.5},
		{Of: "departure", Made: "arrival", N: 1, MAEH: 4, BiasH: -4},
		{Of: "berthing", Made: "arrival", N: 1, MAEH: 4, BiasH: -4},
	} {
		if !slices.Contains(scores, want) {
			t.Errorf("%+v lack %+v", scores, want)
		}
	}
}

func TestAFailingForecastIsShownAndLosesNoEvent(t *testing.T) {
	shadow := livetest.Start(t, livetest.Scenario(t, "berth.count = 1\ncrane = {count = 1, rate_per_hour = 'ship.load > 100 ? 0 : 20'}"), live.Options{})
	err := shadow.Send(t.Context(), shadow.Events(queueOfThree[0], `"type": "arrived", "call": "a", "time": @0`))
	if view, _ := shadow.View(); err != nil || len(view.Calls) != 1 || len(view.Troubles) != 1 || !strings.Contains(view.Troubles[0], "rate_per_hour") {
		t.Errorf("%v: %+v", err, view)
	}
	if got := departures(shadow.Tell(`"type": "announced", "call": "a", "time": @1, "load": 100`).Forecast); !slices.Equal(got, []float64{6}) {
		t.Errorf("once it is mended the ship leaves at %v", got)
	}
}

func TestOddFactsOverruleTheScenarioAndAreDoubted(t *testing.T) {
	const berthed = `"type": "berthed", "call": "a", "time": @0, "berth": "south"`
	for _, c := range []struct {
		events []string
		leaves float64
		doubt  string
	}{
		{[]string{`"type": "announced", "call": "a", "time": @0, "length_m": 151`}, 2, "where there is room for 150 m"},
		{[]string{`"type": "progress", "call": "a", "time": @1, "done": 600`}, 1.5, ""},
		{[]string{`"type": "announced", "call": "a", "time": @0, "load": 10`, `"type": "progress", "call": "a", "time": @1, "remaining": 400`}, 11, "than its load"},
		{[]string{`"type": "crane_down", "crane": 1, "time": "1970-01-01", "until": "2099-12-31"`}, 4, ""},
		{[]string{`"type": "berthed", "call": "b", "time": @0, "berth": "south"`}, 4, "b and a are both at south"},
		{[]string{`"type": "departed", "call": "b", "time": @0`, `"type": "berthed", "call": "b", "time": @1`}, 2, "after its departure"},
	} {
		view := start(t, "").Tell(append(c.events, berthed)...)
		a, doubts := view.Forecast.Ships[0], strings.Join(view.Doubts, "")
		if a.Berth != "south" || twintest.Hour(a.Departure.Expected) != c.leaves || !strings.Contains(doubts, c.doubt) || (c.doubt == "") != (doubts == "") {
			t.Errorf("%s: a leaves %s at %v, with the doubts %q", c.events, a.Berth, a.Departure.Expected, doubts)
		}
	}
}

func TestEveryKindOfQuayCanBeShadowed(t *testing.T) {
	t.Parallel()
	for _, example := range need.Sample(1, []string{"five-vessels", "weekly-quay", "busy-terminal"}) {
		s := livetest.Example(t, example, "live.replications=9", "live.horizon=6h")
		events, err := playback.Simulated(t.Context(), s, playback.Period{Until: s.Log.Calls[0].Arrival.Add(36 * time.Hour)})
		if err != nil {
			t.Fatal(err)
		}
		shadow := livetest.Start(t, s, live.Options{})
		err = playback.Player{Send: func(ctx context.Context, batch []field.Event) error {
			err := shadow.Send(ctx, batch)
			if view, _ := shadow.View(); len(view.Troubles)+len(view.Doubts) > 0 {
				return fmt.Errorf("at %v: %s %s", view.Now, view.Troubles, view.Doubts)
			}
			return err
		}}.Play(t.Context(), events)
		if view, _ := shadow.View(); err != nil || view.Scores[0].N < 3 {
			t.Errorf("%s: %v, %+v", example, err, view.Scores)
		}
	}
}

func TestWhatIfsAndTheirSavedScenarios(t *testing.T) {
	shadow := start(t, "")
	shadow.Tell(queueOfThree...)
	for change, want := range map[*forecast.Change][]float64{
		{Policy: "shortest-work-first"}: {10, 21, 11},
		{Crane: 1, CraneH: 4}:           {12, 22, 23},
		{Berth: "north", BerthH: 12}:    {10, 24, 25},
		{Call: "b", CallH: 9.5}:         {10, 21.5, 11},
	} {
		result, err := shadow.WhatIf(t.Context(), *change)
		if err != nil {
			t.Fatal(err)
		}
		hours := want[0] + want[1] + want[2] - (10 + 20 + 21)
		if got := departures(result.After); !slices.Equal(got, want) || math.Abs(result.CostDifference-100*hours) > 1e-6 || result.CostMargin > 1e-6 {
			t.Errorf("%+v: departures at %v and a cost of %+v, want %v and %+v", change, got, result.CostDifference, want, 100*hours)
		}
		dir := filepath.Join(t.TempDir(), "saved")
		if err := result.Save(dir); err != nil {
			t.Fatal(err)
		}
		if got := runSaved(t, dir); !slices.Equal(got, want) {
			t.Errorf("%+v: its scenario gives %v, want %v", change, got, want)
		}
	}
}

func runSaved(t *testing.T, dir string) (departures []float64) {
	t.Helper()
	document, err := catalog.BuiltIn.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	for _, call := range outcome.Calls {
		departures = append(departures, twintest.Hour(call.Departed))
	}
	return departures
}

func TestFieldTwinAndForecastReachInfluxDB(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	shadow := livetest.Start(t, livetest.Scenario(t, livetest.Terminal), live.Options{Influx: new(server.Target())})
	shadow.Tell(queueOfThree...)
	shadow.Tell(`"type": "departed", "call": "a", "time": @9`, `"type": "crane_down", "crane": 1, "time": @9`)
	view := shadow.Tell(`"type": "departed", "call": "a", "time": @13, "updated": @13`)
	shadow.Stop()
	var got []string
	for _, p := range server.Points(influxtest.Bucket, view.Run) {
		for _, f := range p.Fields {
			got = append(got, fmt.Sprint(p.Source, " ", p.Kind, " ", p.ID, " ", twintest.Hour(p.Time.In(time.UTC)), " ", f.Key, " ", f.Text, float64(f.Int)+f.Float))
		}
	}
	for _, want := range []string{
		"field ship a 9 state alongside0", // the point of the wrong departure is written over
		"field ship a 13 state departed0", "field crane 1 9 state down0", "field queue anchorage 2 waiting 1", "field berth north 2 occupied 1",
		"twin ship b 10 state alongside0", "twin queue anchorage 13 alongside 1", "twin alarm Crane down 9 active 1",
		fmt.Sprint("forecast forecast b 2 departure_ms ", float64(twintest.Day.Add(20*time.Hour).UnixMilli())), "forecast score a 2 departure_error_h -3",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("InfluxDB lacks %q, and has\n%s", want, strings.Join(got, "\n"))
		}
	}
}
