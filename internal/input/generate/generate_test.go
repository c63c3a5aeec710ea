package generate

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// light is the first row of Table III in Cahyono et al.
const light = `gap_min = "lognormal(6, 0.6)"; load = "uniform(1000, 3000)";`

// decoded reads TOML in which a semicolon ends a line.
func decoded(t testing.TB, text string, zone *time.Location) (s Settings) {
	t.Helper()
	var table map[string]any
	if _, err := toml.Decode(strings.ReplaceAll(text, ";", "\n"), &table); err != nil {
		t.Fatal(err)
	}
	if err := settings.Decode("", table, zone, &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func generated(t *testing.T, text string) []calllog.Call {
	t.Helper()
	log, err := Calls(decoded(t, text, time.UTC), 1, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	return log.Calls
}

func TestQuantitiesFollowTheirDistributionsIndependently(t *testing.T) {
	const n = 10_000
	calls := generated(t, light+`count = 10001; eta_error_h = "normal(1, 3)"; due_h = "exponential(30)"; length_m = "uniform(100, 400)"`)
	var logGaps, loads, etaErrors, dues, lengths []float64
	for i, call := range calls[:n] {
		logGaps, loads = append(logGaps, math.Log(calls[i+1].ETA.Sub(call.ETA).Minutes())), append(loads, call.Load)
		etaErrors, dues = append(etaErrors, call.Arrival.Sub(call.ETA).Hours()), append(dues, call.Due.Sub(call.ETA).Hours())
		lengths = append(lengths, call.Length)
	}
	samples := [][]float64{logGaps, loads, etaErrors, dues, lengths}
	for i, want := range [][2]float64{{6, 0.6}, {2000, 2000 / math.Sqrt(12)}, {1, 3}, {30, 30}, {250, 300 / math.Sqrt(12)}} {
		if mean, sd := stat.MeanStdDev(samples[i], nil); math.Abs(mean-want[0]) > 4*want[1]/math.Sqrt(n) || math.Abs(sd/want[1]-1) > 0.06 {
			t.Errorf("quantity %d has mean %g and standard deviation %g, want %g", i, mean, sd, want)
		}
		for j := range i {
			if r := stat.Correlation(samples[i], samples[j], nil); math.Abs(r) > 4/math.Sqrt(n) {
				t.Errorf("quantities %d and %d have a correlation of %g", i, j, r)
			}
		}
	}
}

func TestAChangeLeavesTheRestAlone(t *testing.T) {
	const base = light + `count = 50; eta_error_h = "normal(0, 3)"; columns.priority = "choice(1, 2, 3)";`
	before := generated(t, base)
	for name, c := range map[string]struct {
		text string
		undo func(after *calllog.Call, before calllog.Call)
	}{
		"count":   {strings.Replace(base, "50", "80", 1), func(*calllog.Call, calllog.Call) {}},
		"service": {strings.Replace(base, "50", "80", 1) + `services.A.weekday = "monday"`, func(*calllog.Call, calllog.Call) {}},
		"load":    {strings.Replace(base, "1000, 3000", "1500, 3500", 1), func(a *calllog.Call, _ calllog.Call) { a.Load -= 500 }},
		"length":  {base + `length_m = "gamma(9, 20)"`, func(a *calllog.Call, _ calllog.Call) { a.Length = 0 }},
		"column":  {base + `columns.draught = "uniform(8, 16)"`, func(a *calllog.Call, _ calllog.Call) { delete(a.Numbers, "draught") }},
		"gap": {strings.Replace(base, "lognormal(6, 0.6)", "60", 1), func(a *calllog.Call, b calllog.Call) {
			a.ETA, a.Arrival = b.ETA, b.ETA.Add(a.Arrival.Sub(a.ETA))
		}},
	} {
		after := slices.DeleteFunc(generated(t, c.text), func(call calllog.Call) bool { return call.Service != "" })
		for i, want := range before {
			if c.undo(&after[i], want); !reflect.DeepEqual(after[i], want) {
				t.Fatalf("%s: got %+v, want %+v", name, after[i], want)
			}
		}
	}
}

func TestClassesShareTheTrafficAndInherit(t *testing.T) {
	feeders := 0
	for _, call := range generated(t, `count = 4000; gap_h = 5; load = 700; max_cranes = 4
		classes.feeder = { share = 3, max_cranes = "uniform(0.1, 1.4)" }
		classes.large = { share = 1, length_m = "choice(300, 400)", load_per_m = 8 }`) {
		if call.Service == "feeder" && call.Load == 700 && call.MaxCranes == 1 && call.Length == 0 {
			feeders++
		} else if call.Service != "large" || call.Length < 300 || call.Load != 8*call.Length || call.MaxCranes != 4 {
			t.Fatalf("got %+v", call)
		}
	}
	if math.Abs(float64(feeders)-3000) > 4*math.Sqrt(4000*0.75*0.25) {
		t.Errorf("%d of 4000 are feeders, want about three quarters", feeders)
	}
}

func TestServicesKeepLocalTimeOverAClockChange(t *testing.T) {
	zone, err := time.LoadLocation("Europe/Amsterdam") // summer time began on 30 March 2025
	if err != nil {
		t.Fatal(err)
	}
	log, err := Calls(decoded(t, `start = "2025-03-26 12:00"; weeks = 2; load = 100; gap_h = 200
		services.A = { weekday = "Wednesday", time = "08:30" }
		services.B = { weekday = "friday" }`, zone), 1, zone)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, call := range log.Calls {
		got = append(got, call.Name+call.ETA.Format(", Mon 2 Jan 15:04 MST"))
	}
	if want := []string{
		"Generated 1, Wed 26 Mar 12:00 CET", "Generated B-1, Fri 28 Mar 00:00 CET", "Generated A-1, Wed 2 Apr 08:30 CEST",
		"Generated 2, Thu 3 Apr 21:00 CEST", "Generated B-2, Fri 4 Apr 00:00 CEST", "Generated A-2, Wed 9 Apr 08:30 CEST",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCallsStopAtTheFirstEnd(t *testing.T) {
	for text, want := range map[string]int{`span = "1d"`: 4, `span = "25h"`: 5, `weeks = 1; count = 9`: 9, `weeks = 1; count = 99`: 28} {
		if got := len(generated(t, "gap_h = 6; load = 1;"+text)); got != want {
			t.Errorf("%s: got %d calls, want %d", text, got, want)
		}
	}
}

func TestAFurtherColumnCannotHaveTheNameOfACallLogs(t *testing.T) {
	var header bytes.Buffer
	if err := new(calllog.Log).WriteCSV(&header); err != nil {
		t.Fatal(err)
	}
	for column := range strings.SplitSeq(strings.TrimSpace(header.String()), ",") {
		s := Settings{Count: 1, GapH: "1", Ships: Ships{Load: "1", Columns: map[string]string{column: "1"}}}
		if _, err := Calls(s, 1, time.UTC); err == nil || !strings.Contains(err.Error(), "one of a call's own columns") {
			t.Errorf("a column %s gives %v", column, err)
		}
	}
}

func TestMistakes(t *testing.T) {
	const one = "count = 1; gap_h = 1; load = 1;"
	for text, want := range map[string]string{
		light:                                  "count: is missing",
		"count = 1; load = 1":                  "gap_h: is missing",
		"count = 1; gap_h = 1":                 "load: is missing",
		"count = 1; gap_h = 1; load_per_m = 2": "length_m: is missing",
		"count = 1; gap_h = -1; load = 1":      "gap_h: gives values below 0",
		"count = 9; gap_h = 1e6; load = 1":     "count: puts a call outside the years 1700 to 2200",
		one + "eta_error_h = -1e15":            "eta_error_h: puts a call outside",
		one + "due_h = 1e7":                    "due_h: puts a call outside",
		one + "gap_min = 1":                    "gap_h: takes the place of gap_min",
		one + "load_per_m = 1":                 "load_per_m: takes the place of load",
		one + `weeks = 1; span = "1d"`:         "weeks: takes the place of span",
		one + "columns.ETA = 1":                "columns.ETA: has the name of",
		one + "classes.a.share = 0":            "classes: needs a class whose share is above 0",
		one + `services.a.weekday = "tusday"`:  `services.a.weekday: cannot be "tusday"; did you mean tuesday?`,

		one + `services.a = { weekday = "monday", time = "25:00" }`:  "services.a.time: ",
		`span = "1d"; services.a = { weekday = "friday", load = 1 }`: "span: ends before the first call",
	} {
		_, err := Calls(decoded(t, text, time.UTC), 1, time.UTC)
		if !mistake.Is(err) || len(mistake.Split(err)) != 1 || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want only %q", text, err, want)
		}
	}
}

func BenchmarkFiftyShips(b *testing.B) {
	s := decoded(b, light+"count = 50", time.UTC)
	for seed := uint64(0); b.Loop(); seed++ {
		if _, err := Calls(s, seed, time.UTC); err != nil {
			b.Fatal(err)
		}
	}
}
