package live_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/plugins/policy"
)

const (
	twoBerths = "berth = {names = ['north', 'south'], length_m = 400}\ncrane = {count = 4, rate_per_hour = 25}\n"
	railQuay  = "berth = {use = 'continuous', length_m = 600}\ncrane = {use = 'rail', count = 4, gap_m = 30, rate_per_hour = 25}\n"
)

// onlyAt has the policies that need one kind of terminal.
var onlyAt = map[string]string{"holds": railQuay, "rolling": railQuay, "mpa-fcfs": twoBerths, "mpa-hfll": twoBerths, "ga": twoBerths, "hpso": twoBerths}

func underPolicy(t *testing.T, terminal, name string) *scenario.Scenario {
	t.Helper()
	return twintest.Load(t, terminal+fmt.Sprintf("policy.quay.use = %q\nlive.replications = 9\n", name), "arrival,length,holds\n"+twintest.At(0)+",200,200 200\n")
}

// contradiction draws an event at about an hour, with no regard for those before it.
func contradiction(random *rand.Rand, terminal string, hour int) string {
	call := fmt.Sprintf(`"call": "%c", `, 'a'+random.IntN(4))
	place := fmt.Sprintf(`"position_m": %d`, 100*random.IntN(7))
	if terminal == twoBerths {
		place = `"berth": ` + []string{`"north"`, `"south"`}[random.IntN(2)]
	}
	kinds := []string{
		call + fmt.Sprintf(`"type": "announced", "eta": @%d, "length_m": %d, "holds": [%d, 100]`, random.IntN(24), 100+100*random.IntN(4), 100*random.IntN(4)),
		call + fmt.Sprintf(`"type": "announced", "load": %d, "max_cranes": %d`, 200*random.IntN(4), random.IntN(3)),
		call + `"type": "arrived"`, call + `"type": "berthed"`, call + `"type": "berthed", ` + place, call + `"type": "berthed", ` + place,
		call + fmt.Sprintf(`"type": "progress", "remaining": %d`, 150*random.IntN(4)),
		call + `"type": "work_ended"`, call + `"type": "departed"`, call + `"type": "cancelled"`,
		fmt.Sprintf(`"type": "crane_down", "crane": %d`, 1+random.IntN(4)), fmt.Sprintf(`"type": "crane_up", "crane": %d`, 1+random.IntN(4)),
	}
	return kinds[random.IntN(len(kinds))] + fmt.Sprintf(`, "time": @%d`, max(hour-random.IntN(4), 0))
}

var histories = flag.Uint64("histories", 1, "the histories of contradictory events for each policy and terminal")

func TestContradictoryEventsUnderEveryPolicy(t *testing.T) {
	t.Parallel()
	for i, component := range policy.Quay() {
		name := component.Describe().Name
		for j, terminal := range []string{twoBerths, railQuay} {
			if cmp.Or(onlyAt[name], terminal) != terminal {
				continue
			}
			t.Run(fmt.Sprint(name, "/", j), func(t *testing.T) {
				if i > 0 {
					need.Slow(t)
				}
				for seed := range *histories {
					playContradictions(t, rand.New(rand.NewPCG(seed, uint64(2*i+j))), terminal, name)
				}
			})
		}
	}
}

// playContradictions plays a history, and again with a further event that is later retracted.
func playContradictions(t *testing.T, random *rand.Rand, terminal, name string) {
	t.Helper()
	var history []string
	for hour := range 12 {
		history = append(history, contradiction(random, terminal, hour))
	}
	at := random.IntN(len(history))
	wrong := contradiction(random, terminal, at) + `, "source": "mistaken"`
	mistaken := slices.Insert(slices.Clone(history), at, wrong)
	mistaken = slices.Insert(mistaken, at+1+random.IntN(len(mistaken)-at), wrong+`, "retracted": true`)

	s := underPolicy(t, terminal, name)
	play := func(events []string) string {
		shadow := livetest.Start(t, s, live.Options{})
		defer shadow.Stop()
		var view *live.View
		for n, event := range events {
			err := shadow.Send(t.Context(), shadow.Events(event))
			if view, _ = shadow.View(); err != nil || len(view.Troubles) > 0 || !isSensible(view) {
				t.Fatalf("%v %q %s after\n%s", err, view.Troubles, asJSON(t, view.Forecast), strings.Join(events[:n+1], "\n"))
			}
		}
		return outcomeOf(t, view)
	}
	if got, want := play(mistaken), play(history); got != want {
		t.Errorf("%s\nends as\n%s\nand without the retracted event as\n%s", strings.Join(mistaken, "\n"), got, want)
	}
}

// isSensible reports whether every ship in port is forecast, to leave after it berths and not before now.
func isSensible(view *live.View) bool {
	return !slices.ContainsFunc(view.Calls, func(c live.Call) bool {
		if c.Forecast == nil {
			return c.State == field.Waiting || c.State == field.Alongside
		}
		leaves := c.Forecast.Departure
		return leaves.P10.Before(view.Now) || leaves.P90.Before(leaves.P10) || leaves.Expected.Before(c.Forecast.Berthing.Expected)
	})
}

// Ship c stays longer than the twin can explain, and b berths where a has been.
func TestHoldsForecastsShipsThatItHasNoRoomFor(t *testing.T) {
	s := underPolicy(t, railQuay, "holds")
	options := live.Options{Dir: t.TempDir()}
	shadow := livetest.Start(t, s, options)
	for _, id := range []string{"a", "b", "c"} {
		shadow.Tell(`"type": "announced", "call": "` + id + `", "time": @0, "length_m": 200, "holds": [200, 200]`)
	}
	shadow.Tell(`"type": "berthed", "call": "a", "time": @6, "position_m": 0`, `"type": "berthed", "call": "c", "time": @6, "position_m": 400`)
	shadow.Tell(`"type": "departed", "call": "a", "time": @12`)
	for _, when := range []string{"at first", "after a restart"} {
		view := shadow.Tell(`"type": "berthed", "call": "b", "time": @13, "position_m": 0`)
		// Two cranes need 8 h for the two holds of b.
		if ships := view.Forecast.Ships; len(ships) != 2 || ships[0].ID != "c" || ships[1].ID != "b" || !isSensible(view) || departures(view.Forecast)[1] < 21 {
			t.Errorf("%s: %s", when, asJSON(t, view.Forecast))
		}
		shadow.Stop()
		shadow = livetest.Start(t, s, options)
	}
}

func TestAForecastThatPanicsIsShownAtEveryStart(t *testing.T) {
	s, options := livetest.Scenario(t, livetest.Terminal), live.Options{Dir: t.TempDir(), Clock: live.EventClock}
	events := start(t, "").Events(queueOfThree...)
	for range 2 {
		shadow, err := live.Open(t.Context(), s, options)
		if err != nil {
			t.Fatal(err)
		}
		shadow.BreakForecaster()
		ctx, stop := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() { ended <- shadow.Run(ctx) }()
		_, acceptErr := shadow.Accept(events)
		view, err := shadow.Await(ctx)
		if acceptErr != nil || err != nil || len(view.Calls) != 4 || len(view.Troubles) != 1 || !strings.Contains(view.Troubles[0], "panic") {
			t.Errorf("%v, %v: %+v", acceptErr, err, view)
		}
		if _, err := shadow.WhatIf(ctx, forecast.Change{Crane: 1, CraneH: 1}); err == nil || !strings.Contains(err.Error(), "panic") {
			t.Errorf("a what-if gives %v", err)
		}
		stop()
		if runErr, closeErr := <-ended, shadow.Close(); runErr != nil || closeErr != nil {
			t.Fatal(runErr, closeErr)
		}
	}
}
