package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

const firstGuess = "berth.names = ['east', 'middle', 'west']\ncrane = {count = 7, rate_per_hour = 20}"

func calibrated(t *testing.T, settings, log string, o Options) *Result {
	t.Helper()
	if o.Until.IsZero() {
		o.Until = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	result, err := Fit(t.Context(), twintest.Load(t, settings, log), o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %v, truly %v", what, got, want)
	if math.Abs(got-want) > tolerance {
		t.Errorf("%s is off by more than %v", what, tolerance)
	}
}

func TestKnownSettingsAreFoundAgain(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	// Two slips of the keyboard: a load with two digits too many, and a departure a week late.
	log := generateLog(t, truth, 1) +
		"Slip 1,Orient,2025-02-01 08:00,60000,east,2025-02-01 08:00,2025-02-01 19:00\n" +
		"Slip 2,Coastal,2025-03-01 08:00,100,west,2025-03-01 08:00,2025-03-08 13:00\n"
	r := calibrated(t, firstGuess, log, Options{By: "service"})
	if r.MaxCranes != int64(4) || r.MinCranes != nil || len(r.Outliers) != 2 {
		t.Errorf("cranes %v to %v and outliers %v, want at most 4 and the two slips", r.MinCranes, r.MaxCranes, r.Outliers)
	}
	expectNear(t, "interference", r.Interference, 0.2, 0.05)
	expectNear(t, "crane spread", r.CraneSpread, 0.08, 0.03)
	expectNear(t, "berth spread", r.BerthSpread, 0.15, 0.05)
	expectWithin(t, "interference", r.InterferenceInterval, 0.2)
	expectWithin(t, "berth spread", r.BerthSpreadInterval, 0.15)
	for i, want := range []float64{30, 18, 24} {
		g := r.Groups[i]
		expectNear(t, g.Name+" rate of a lone crane", g.RatePerHour, want, (math.Pow(4, 0.05)-1)*want) // as much as that of the interference makes
		expectWithin(t, g.Name+" rate of a lone crane", g.RateInterval, want)
		want *= math.Pow(4, -0.2)
		expectNear(t, g.Name+" rate in a gang of four", g.RatePerHour*math.Pow(4, -r.Interference), want, 0.03*want)
		expectNear(t, g.Name+" fixed time", g.MooringH+g.UnmooringH, 3, 0.5)
	}
	if w := r.Waits; len(r.Effects) > 0 || w.PassageH+w.ChangeoverH+w.ReadyH > 0 {
		t.Errorf("found %q and %+v, where the terminal has neither", r.Effects, w)
	}
}

func expectWithin(t *testing.T, what string, stated Interval, truth float64) {
	t.Helper()
	t.Logf("%s: within %v", what, stated)
	if truth < stated[0] || truth > stated[1] {
		t.Errorf("the interval of %s is %v, and the truth %v", what, stated, truth)
	}
}

func TestTheIntervalsHoldTheTruthOnOtherLogs(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	missed := 0
	for seed := range uint64(3) {
		r := calibrated(t, firstGuess, generateLog(t, truth, 2+seed), Options{By: "service"})
		t.Logf("interference %v %v, spreads %v %v and %v %v, rate %v %v, %q", r.Interference, r.InterferenceInterval,
			r.CraneSpread, r.CraneSpreadInterval, r.BerthSpread, r.BerthSpreadInterval, r.Groups[0].RatePerHour, r.Groups[0].RateInterval, r.Effects)
		for truth, stated := range map[float64]Interval{0.2: r.InterferenceInterval, 0.08: r.CraneSpreadInterval, 0.15: r.BerthSpreadInterval, 30: r.Groups[0].RateInterval} {
			if truth < stated[0] || truth > stated[1] {
				missed++
			}
		}
	}
	if missed > 1 {
		t.Errorf("%d of 12 intervals of 95%% miss the truth", missed)
	}
}

// aloneLog is a log made without the twin: one ship every two days, which stays for hours(load).
func aloneLog(header string, calls int, cells func(i int) (load, hours float64, more string)) string {
	log := "arrival,berthed,departed,load" + header + "\n"
	for i := range calls {
		load, hours, more := cells(i)
		start := 48 * float64(i)
		log += fmt.Sprintf("%s,%s,%s,%v%s\n", twintest.At(start), twintest.At(start), twintest.At(start+hours), load, more)
	}
	return log
}

const oneCrane = "berth.count = 1\ncrane = {count = 1, rate_per_hour = 500}"

func TestALineIsFoundExactlyAndTheWorkTimesSplitIt(t *testing.T) {
	r := calibrated(t, oneCrane, aloneLog(",work_started,work_ended", 20, func(i int) (float64, float64, string) {
		load, start := 100+50*float64(i), 48*float64(i)
		return load, 4 + load/40, "," + twintest.At(start+3) + "," + twintest.At(start+3+load/40)
	}), Options{})
	if got := r.All; got.RatePerHour != 40 || got.MooringH != 3 || got.UnmooringH != 1 || r.MAEAfterH > 1e-6 || r.CraneSpread != 0 {
		t.Errorf("got %+v, want a rate of 40, 3 h to moor and 1 h to unmoor", r)
	}
}

func TestATerminalWithoutInterferenceIsGivenNone(t *testing.T) {
	t.Parallel()
	log := generateLog(t, `
		berth = {names = ['east', 'middle', 'west'], mooring = '1h', unmooring = '1h'}
		crane = {count = 7, max_cranes = 3, rate_per_hour = 26, spread = 0.1}`, 3)
	r := calibrated(t, firstGuess, log, Options{})
	if r.MaxCranes != int64(3) || r.Interference != 0 {
		t.Errorf("at most %v cranes and interference %v, want 3 and 0", r.MaxCranes, r.Interference)
	}
	expectNear(t, "rate", r.All.RatePerHour, 26, 0.8)
	expectNear(t, "fixed time", r.All.MooringH+r.All.UnmooringH, 2, 0.25)
}

func TestLikeLoadsPinNothingDown(t *testing.T) {
	r := calibrated(t, oneCrane, aloneLog("", 20, func(i int) (float64, float64, string) { return 400, 10 + float64(i%3), "" }), Options{})
	for _, want := range []string{"rate against fixed time", "mooring against unmooring"} {
		if !slices.ContainsFunc(r.Unpinned, func(note string) bool { return strings.HasPrefix(note, want) }) {
			t.Errorf("%q is not among %q", want, r.Unpinned)
		}
	}
	expectNear(t, "the stay", 400/r.All.RatePerHour+r.All.MooringH+r.All.UnmooringH, 11, 0.1)
}

func TestLaterCallsChangeNothing(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	lines := strings.SplitAfter(generateLog(t, truth, 2), "\n")
	early := slices.IndexFunc(lines, func(line string) bool {
		return strings.Contains(line, ",2025-02-") && !strings.Contains(line, ",2025-01-")
	})
	o := Options{By: "berth", Until: time.Date(2025, 2, 1, 0, 0, 0, 0, time.UTC)}
	whole := calibrated(t, firstGuess, strings.Join(lines, ""), o)
	changed := calibrated(t, firstGuess, strings.Join(lines[:early], "")+"New,Other,2025-02-01 00:00,9000,east,2025-02-01 00:00,2025-02-09 00:00\n", o)
	if !reflect.DeepEqual(whole, changed) {
		t.Errorf("got\n%+v, and then\n%+v", whole, changed)
	}
}

func TestHostileGroupNamesStayText(t *testing.T) {
	names := []string{`a"] ?? 1 //`, `it's '''\`, "海洋\n# x"}
	log := aloneLog(",Line/Owner", 30, func(i int) (float64, float64, string) {
		load := 100 + 20*float64(i)
		return load, 2 + load/float64(20+10*(i%3)), `,"` + strings.ReplaceAll(names[i%3], `"`, `""`) + `"`
	})
	s := twintest.Load(t, oneCrane, log)
	r, err := Fit(t.Context(), s, Options{By: "line/owner", Until: twintest.Day.AddDate(1, 0, 0)})
	path := filepath.Join(t.TempDir(), "elsewhere", "fitted.toml")
	if err == nil {
		err = r.Write(s, path)
	}
	if err != nil {
		t.Fatal(err)
	}
	document, err := catalog.BuiltIn.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	fitted, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), fitted, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	for i, call := range outcome.Calls {
		if off := call.Departed.Sub(fitted.Log.Calls[i].Departed).Abs(); off > 3*time.Minute {
			text, _ := os.ReadFile(path)
			t.Fatalf("call %s is off by %v in\n%s", call.ID, off, text)
		}
	}
}

func TestOneWorkTimeAloneSplitsTheFixedTime(t *testing.T) {
	for column, afterH := range map[string]func(load float64) float64{
		"work_started": func(float64) float64 { return 1 },
		"work_ended":   func(load float64) float64 { return 1 + load/50 },
	} {
		r := calibrated(t, oneCrane, aloneLog(","+column, 10, func(i int) (float64, float64, string) {
			load := 400 + 90*float64(i)
			return load, 8 + load/50, "," + twintest.At(48*float64(i)+afterH(load))
		}), Options{})
		if r.All.MooringH != 1 || r.All.UnmooringH != 7 {
			t.Errorf("with %s alone, got %+v, want 1 h to moor and 7 h to unmoor", column, r.All)
		}
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "rate of 50 an hour is beyond what cranes do") {
			t.Errorf("the warnings are %q", r.Warnings)
		}
	}
}

func TestCrossValidationFindsWhatTellsOfAStay(t *testing.T) {
	for want, factor := range map[string]func(i int) float64{
		"":                       func(int) float64 { return 1 },
		"the ship's own history": func(i int) float64 { return 0.7 + 0.06*float64(i%11) },
		"more weight on recent":  func(i int) float64 { return 1 + 0.3*float64(i)/200 },
	} {
		random := rand.New(rand.NewPCG(1, 1))
		r := calibrated(t, oneCrane, aloneLog(",name,service", 200, func(i int) (float64, float64, string) {
			load := float64(100 + random.IntN(600))
			return load, 3 + load/30*factor(i)*math.Exp(0.05*random.NormFloat64()), fmt.Sprintf(",Ship %d,Line %d", i%11, i%4)
		}), Options{Until: twintest.Day.AddDate(2, 0, 0)})
		if (len(r.Effects) == 0) != (want == "") || (want != "" && !strings.HasPrefix(r.Effects[0], want)) {
			t.Errorf("found %q, want %q", r.Effects, want)
		}
		if strings.HasPrefix(want, "more") {
			expectNear(t, "the last stays", 400/r.All.RatePerHour+r.All.MooringH+r.All.UnmooringH, 3+400.0/30*1.3, 1) // the mean of the period is 2 h less
		} else if r.MAEAfterH > 0.6 { // the noise alone gives 0.05 × 0.8 × 13.3 h
			t.Errorf("with %q the error is %v h", want, r.MAEAfterH)
		}
	}
}

// BenchmarkGrowth calibrates on two months of a log, and on all six.
func BenchmarkGrowth(b *testing.B) {
	s := twintest.Load(b, firstGuess, generateLog(b, truth, 1))
	for _, months := range []int{2, 6} {
		b.Run(fmt.Sprint(months, " months"), func(b *testing.B) {
			for b.Loop() {
				r, err := Fit(b.Context(), s, Options{By: "service", Until: twintest.Day.AddDate(0, months-2, 0)})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(r.Calls), "calls")
			}
		})
	}
}
