package validate

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

var bothDrifts = flag.Bool("both-drifts", false, "also follow a terminal that gets faster")

// congested is true of driftingYear's terminal on its first day, but for what happens outside the berths.
const congested = `berth = {count = 2, mooring = "1h", unmooring = "1h", spread = 0.15}
crane = {count = 4, max_cranes = 2, rate_per_hour = 25, spread = 0.15}
live.replications = 19
`

// A generatedCall has its times in hours.
type generatedCall struct{ arrival, load, berthed, departed float64 }

// driftingYear generates the log of two berths that are about 90% taken, with no help from the twin. Stays
// grow by the drift over the year, and ships come that much more seldom. Each takes a while to get to its berth.
func driftingYear(seed uint64, drift float64) (visits []generatedCall) {
	const year = 365 * 24
	random, free := rand.New(rand.NewPCG(seed, 16)), []float64{0, 0}
	for now := 0.0; now < year; {
		pace, berth := 1+drift*now/year, slices.Index(free, slices.Min(free))
		v := generatedCall{arrival: math.Round(now*60) / 60, load: float64(500 + random.IntN(2000))}
		v.berthed = max(v.arrival, free[berth]) + 1 + random.ExpFloat64()
		v.departed = v.berthed + (2+v.load/50)*pace*math.Exp(0.15*random.NormFloat64())
		free[berth], visits = v.departed, append(visits, v)
		now += 0.1 + 19*pace*random.ExpFloat64()
	}
	return visits
}

func forecastsOf(t *testing.T, visits []generatedCall, window Window) *results.Validation {
	t.Helper()
	var log strings.Builder
	log.WriteString("arrival,load,berthed,departed\n")
	for _, v := range visits {
		times := ","
		if v.berthed != never {
			times = twintest.At(v.berthed) + "," + twintest.At(v.departed)
		}
		fmt.Fprintf(&log, "%s,%g,%s\n", twintest.At(v.arrival), v.load, times)
	}
	result, err := Forecasts(t.Context(), twintest.Load(t, congested, log.String()), window, run.Options{Out: t.TempDir() + "/run", Transport: twin.InProcess})
	if err != nil {
		t.Fatal(err)
	}
	return result.Validation
}

func TestForecastsFollowADriftingTerminal(t *testing.T) {
	need.Slow(t)
	drifts := []float64{0.3}
	if *bothDrifts {
		drifts = append(drifts, -0.3)
	}
	for seed, drift := range drifts {
		v := forecastsOf(t, driftingYear(uint64(seed), drift), Window{From: twintest.Day.AddDate(0, 1, 0)})
		for name, q := range map[string]results.Quantity{"wait": v.Wait, "stay": v.Stay} {
			t.Logf("drift %v: %d %ss are %.2f h off, and %.3f are in the band", drift, q.N, name, q.MAE, *q.InBand)
			if *q.InBand < 0.75 || *q.InBand > 0.85 || len(q.Naive) < 3 {
				t.Errorf("drift %v: the bands hold %.3f of the %ss, beside %d naive predictors", drift, *q.InBand, name, len(q.Naive))
			}
			for _, naive := range q.Naive {
				t.Logf("  %s: %.2f h", naive.Name, naive.MAE)
				if !(q.MAE < naive.MAE) {
					t.Errorf("drift %v: on the %s, the twin is no better than the %s", drift, name, naive.Name)
				}
			}
		}
		if pace := float64(v.Forecast.Pace); math.Abs(pace/(1+drift)-1) > 0.1 {
			t.Errorf("drift %v: the last pace is %.2f", drift, pace)
		}
	}
}

func TestNothingLaterChangesAForecast(t *testing.T) {
	visits := driftingYear(3, 0.3)[:45]
	cut := visits[35].arrival
	changed := slices.Clone(visits[:42])
	for i := range changed {
		v := &changed[i]
		if v.arrival > cut {
			v.load *= 3
		}
		for _, at := range []*float64{&v.arrival, &v.berthed, &v.departed} {
			*at += max(*at-cut, 0) * 0.7
		}
	}
	before, after := forecastsOf(t, visits, Window{}).Pairs, forecastsOf(t, changed, Window{}).Pairs
	differing := 0
	for i, v := range visits[:len(changed)] {
		a, b := before[i].Twin.Forecast, after[i].Twin.Forecast
		if v.arrival <= cut && (a.Wait != b.Wait || a.Turnaround != b.Turnaround) || v.berthed <= cut && a.Stay != b.Stay {
			t.Errorf("call %d was forecast as %+v, and with another future as %+v", i+1, a, b)
		}
		if *a != *b {
			differing++
		}
	}
	if differing < 6 {
		t.Errorf("only %d forecasts differ, and six ships came after the change", differing)
	}
}

func TestShipsThatNeverBerthDoNotStayInTheQueue(t *testing.T) {
	visits := []generatedCall{{0, 2000, never, never}, {1, 2000, never, never}}
	for i := range 12 {
		at := float64(10 + 13*i)
		visits = append(visits, generatedCall{at, 500, at, at + 12})
	}
	pairs := forecastsOf(t, visits, Window{}).Pairs
	if first, last := pairs[2].Twin.Wait(), pairs[len(pairs)-1].Twin.Wait(); first < 30 || last != 0 {
		t.Errorf("the first ship after them is to wait %v h, and the last %v h", first, last)
	}
}
