package movefit

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/calibrate"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const (
	quayOnly     = "[moves]\nfile = 'moves.csv'\n"
	withVehicles = quayOnly + "columns.vehicle = 'truck'\n"
	withBothEnds = withVehicles + "columns.at_stack = 'put_down'\n"
)

// ample has vehicles to spare.
var ample = terminal{medianS: []float64{100, 100, 100}, sigma: 0.35, twinShare: 0.15, stopEvery: 50, vehicles: 30, driveS: 180, moves: 250, ships: 4}

func load(t *testing.T, settings, history string) *scenario.Scenario {
	t.Helper()
	s, err := twintest.OpenWith(t, settings, map[string]string{"moves.csv": history}).Load()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// fit also gives the text of the fitted scenario.
func fit(t *testing.T, settings, history string, o calibrate.Options) (*Result, string) {
	t.Helper()
	s, path := load(t, settings, history), filepath.Join(t.TempDir(), "fitted.toml")
	r, err := Fit(t.Context(), s, o)
	if err == nil {
		err = r.Write(s, path)
	}
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
	return r, regexp.MustCompile(`(?s)\n\[moves\].*?\n(\n|$)`).ReplaceAllString(string(text), "\n")
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if t.Logf("%s: %.3g for %.3g", what, got, want); !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.3g, want %.3g within %.2g", what, got, want, within)
	}
}

func TestKnownSettingsAreFoundAgain(t *testing.T) {
	t.Parallel()
	r, _ := fit(t, withBothEnds, ample.history(1), calibrate.Options{})
	near(t, "the resolution", r.ResolutionS, 60, 0)
	near(t, "the median cycle", r.All.MedianS(), 100, 5)
	near(t, "sigma", r.All.Sigma, 0.35, 0.05)
	near(t, "the twin share", r.All.TwinShare, 0.15, 0.03)
	near(t, "the moves between stops", r.All.Stops[0].EveryMoves, 50, 13) // two standard errors of 60 stops
	near(t, "a stop, less the twin's wait after it", r.All.Stops[0].MeanMin, 30, 4)
	near(t, "the rate", r.Twin.PerCraneHour, r.Field.PerCraneHour, 1.5)
	near(t, "the vehicles", float64(r.Vehicles), 30, 0)
	near(t, "the drive", r.Yard.DriveS, 180, 15)
	if f := r.Fleet; f.Named != 120 || f.Pooling != "pooled" || f.Bottleneck || len(r.All.Stops) != 1 {
		t.Errorf("got %+v and stops %+v", f, r.All.Stops)
	}
}

func TestShortCyclesAreNotTakenForTwinLifts(t *testing.T) {
	t.Parallel()
	quick := ample
	quick.medianS, quick.twinShare, quick.vehicles = []float64{60, 60, 60}, 0, 45 // one gap in eight is 0 minutes
	r, _ := fit(t, quayOnly, quick.history(2), calibrate.Options{})
	near(t, "the median cycle", r.All.MedianS(), 60, 4)
	near(t, "the twin share", r.All.TwinShare, 0, 0.04)
}

func TestTheCranesOwnCycleIsFoundWhereVehiclesAreTheBottleneck(t *testing.T) {
	for name, vehicles := range map[string]int{"pooled": 7, "tied": 9} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scarce := ample
			scarce.vehicles, scarce.tied, scarce.twinShare = vehicles, name == "tied", 0
			r, _ := fit(t, withVehicles, scarce.history(3), calibrate.Options{})
			if f := r.Fleet; !f.Bottleneck || f.Pooling != name || f.AtWork != vehicles {
				t.Errorf("got %+v", f)
			}
			if recorded := 3600 / r.Field.BetweenStops; recorded < 130 {
				t.Fatalf("the recorded cycle of %.0f s has too little waiting in it for this test", recorded)
			}
			t.Logf("the recorded mean cycle is %.0f s", 3600/r.Field.BetweenStops)
			near(t, "the mean cycle", r.All.MeanS, 100*math.Exp(0.35*0.35/2), 11)
			near(t, "the way there and back", 2*r.Yard.DriveS, 2*180+30, 40)
			near(t, "the rate between stops", r.Twin.BetweenStops, r.Field.BetweenStops, 0.8)
		})
	}
}

func TestEachCraneIsFittedAndTheScenarioRunsWithCalls(t *testing.T) {
	t.Parallel()
	mixed := ample
	mixed.medianS = []float64{80, 100, 140}
	r, text := fit(t, withVehicles, mixed.history(4), calibrate.Options{By: "crane"})
	for i, want := range mixed.medianS {
		near(t, r.Cranes[i].Name, r.Cranes[i].MedianS(), want, 0.07*want)
	}
	outcome := twintest.Run(t, text+"\n[berth]\ncount = 1\n", "arrival,load\n"+twintest.At(0)+",3000\n")
	near(t, "moves per crane-hour with calls", outcome.KPIs["moves_per_hour"], r.Field.PerCraneHour, 0.15*r.Field.PerCraneHour)
}

func TestTheFittedCycleReplacesRecordedCycles(t *testing.T) {
	t.Parallel()
	small, cycles := ample, filepath.Join(t.TempDir(), "cycles.csv")
	small.ships = 1
	if err := os.WriteFile(cycles, []byte("seconds\n300\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	r, text := fit(t, quayOnly+"[crane]\ncycles_file = '"+cycles+"'\n", small.history(8), calibrate.Options{})
	near(t, "the median cycle", r.All.MedianS(), 100, 10)
	if strings.Contains(text, "cycles_file") {
		t.Errorf("the recorded cycles are still there:\n%s", text)
	}
}

func TestLaterShipsHaveNoBearing(t *testing.T) {
	t.Parallel()
	small := ample
	small.ships, small.moves = 3, 100
	history, options := small.history(5), calibrate.Options{Until: twintest.Day.Add(15 * 24 * time.Hour), By: "crane"}
	r, want := fit(t, withBothEnds, history, options)
	// The third ship comes sooner, at other times of day, and is timed to the second.
	shifted := regexp.MustCompile(`2025-03-21([ T])\d\d(:\d\d)`).ReplaceAllString(history, "2025-03-16${1}07$2:07")
	if _, got := fit(t, withBothEnds, shifted, options); got != want || shifted == history || r.Ships != 2 {
		t.Errorf("fitted on %d ships:\n%s\nbecame\n%s", r.Ships, want, got)
	}
}

func TestCellsThatNameNoVehicleAreNotCounted(t *testing.T) {
	t.Parallel()
	lines := strings.Split(ample.history(6), "\n")
	vehicle := regexp.MustCompile(`T\d+-\d+`)
	for i := 7; i < len(lines); i += 7 {
		lines[i] = vehicle.ReplaceAllString(lines[i], "UNKNOWN")
		lines[i-3] = vehicle.ReplaceAllString(lines[i-3], "RTG"+strings.Repeat("I", i%400))
	}
	for name, c := range map[string]struct {
		settings string
		want     float64
	}{"stand-ins and yard cranes": {withVehicles, 30}, "the quay crane": {quayOnly + "derive.vehicle = 'row.crane'", 0}} {
		p, err := newProblem(load(t, c.settings, strings.Join(lines, "\n")), calibrate.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := 0
		if fleet := p.firstFit().Fleet; fleet != nil {
			got = fleet.AtWork
		}
		near(t, name, float64(got), c.want, 2)
	}
}

func TestWhatCannotBeFittedIsRefused(t *testing.T) {
	history := ample.history(7)
	for want, c := range map[string]struct {
		history string
		options calibrate.Options
	}{
		"has 0 cycles on the ships that start in the period": {history, calibrate.Options{Until: twintest.Day}},
		"can only be fitted by crane":                        {history, calibrate.Options{By: "ship"}},
		"must be each container's own time":                  {regexp.MustCompile(`\d\d:\d\d`).ReplaceAllString(history, "12:00"), calibrate.Options{}},
	} {
		s := load(t, quayOnly, c.history)
		if _, err := Fit(t.Context(), s, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
