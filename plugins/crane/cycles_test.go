package crane_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

const ampleFleet = "\n[truck]\nvehicles = 48\nstack_cranes = 16\n"

type worked struct {
	kpis  map[string]float64
	moves []results.Move // by their times at the quay
}

func simulate(t *testing.T, settings string, files map[string]string) (w worked, err error) {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, "start = 2025-03-01\n"+settings, files))
	if err != nil {
		return w, err
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Moves: func(m *results.Move) error {
		w.moves = append(w.moves, *m)
		return nil
	}})
	if err != nil {
		return w, err
	}
	slices.SortStableFunc(w.moves, func(a, b results.Move) int { return a.AtQuay.Compare(b.AtQuay) })
	return worked{outcome.KPIs, w.moves}, nil
}

func work(t *testing.T, settings string, files map[string]string) worked {
	t.Helper()
	w, err := simulate(t, settings, files)
	if err != nil {
		t.Fatalf("%v in\n%s", err, settings)
	}
	return w
}

// gaps gives the seconds from each of a crane's handovers to its next.
func (w worked) gaps(crane int) (seconds []float64) {
	var last time.Time
	for _, m := range w.moves {
		if m.Crane == crane {
			seconds, last = append(seconds, m.AtQuay.Sub(last).Seconds()), m.AtQuay
		}
	}
	return seconds[1:]
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*want) {
		t.Errorf("%s is %.5g, want %.5g", what, got, want)
	}
}

const lifelike = `
	cycle_s = "uniform(40, 200)"
	twin_share = 0.2
	stops = [{name = "hatch", every_moves = 40, duration_min = "uniform(20, 40)"}, {every_moves = 10, duration_min = 2}]
`

// A container takes 0.8 × 120 + 0.2 × 5 seconds, and 1800 / 40 + 120 / 10 of stops.
const lifelikeRate = 3600.0 / (97 + 57)

func TestTheGrossRateFollowsFromCycleShareAndStops(t *testing.T) {
	for _, loading := range []float64{0, 0.5, 1} {
		w := work(t, fmt.Sprintf("[crane]\nuse = 'cycles'\ncount = 4\njobs_per_crane = 2000\nloading_share = %v", loading)+lifelike+ampleFleet, nil)
		near(t, "the rate", w.kpis["moves_per_hour"], lifelikeRate, 0.06)
		near(t, "the time in stops", w.kpis["crane_stop_h"], 8000*57.0/3600, 0.15)
		together := slices.DeleteFunc(w.gaps(1), func(gap float64) bool { return gap > 30 })
		near(t, "the share that follows within 30 s", float64(len(together))/2000, 0.2, 0.15)
		if w.kpis["crane_wait_share"] > 0.025 { // so no crane's stop holds up another
			t.Errorf("cranes wait for %.3f of their time with ample vehicles", w.kpis["crane_wait_share"])
		}
	}
}

func TestATypicalRunIsFreeOfChance(t *testing.T) {
	const cranes = "typical = true\n[crane]\nuse = 'cycles'\ncount = 1\njobs_per_crane = 400\nloading_share = 0" + lifelike + ampleFleet
	one, other := work(t, "seed = 1\n"+cranes, nil), work(t, "seed = 2\n"+cranes, nil)
	if !slices.Equal(one.gaps(1), other.gaps(1)) {
		t.Error("the seed changes the handovers")
	}
	near(t, "the rate", one.kpis["moves_per_hour"], lifelikeRate, 0.005)
}

func TestQuayPoliciesAreToldTheGrossRate(t *testing.T) {
	s := twintest.Load(t, "berth.count = 1\n[crane]\nuse = 'cycles'\ncount = 1"+lifelike+ampleFleet, "arrival,load\n2025-03-01 00:00,5\n")
	var told rateWatcher
	if _, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Decisions: &told}); err != nil {
		t.Fatal(err)
	}
	near(t, "the rate", float64(told), lifelikeRate, 1e-9)
}

type rateWatcher float64

func (*rateWatcher) Settled(core.Time) error { return nil }

func (w *rateWatcher) Stepped(_ core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		if terms, ok := message.Body.(*pb.CraneTerms); ok {
			*w = rateWatcher(terms.Rates[0].PerHour[0])
		}
	}
	return nil
}

// The other crane needs three vehicles and the only stack crane, to keep its pace.
func TestALongStopFreesTheFleetAndTheStackCrane(t *testing.T) {
	for _, policy := range []string{"greedy", "rules", "mps"} {
		w := work(t, "policy.transport.use = '"+policy+`'
			crane = {use = "cycles", count = 2, jobs_per_crane = 20, loading_share = 0, cycle_s = 150, each = [{crane = 1, stops = [{every_moves = 1, duration_min = 600}]}]}
			truck = {vehicles = 3, stack_cranes = 1}`, nil)
		if longest := slices.Max(w.gaps(2)); longest > 300 {
			t.Errorf("%s: the crane without stops stood for %v s", policy, longest)
		}
		near(t, "the time in stops", w.kpis["crane_stop_h"], 190, 1e-9)
	}
}

func TestAContainerMeetsTheSameDrawsWhateverTheFleet(t *testing.T) {
	const cranes = "[crane]\nuse = 'cycles'\ncount = 2\njobs_per_crane = 150\nloading_share = 0" + lifelike
	own := func(w worked) float64 { return w.kpis["crane_hours"] - w.kpis["crane_wait_h"] }
	ample := work(t, cranes+ampleFleet, nil)
	for _, fleet := range []string{"[truck]\nvehicles = 1", "[truck]\npooling = 'tied'", "[truck]\n[policy.transport]\nuse = 'mps'\neffort = 200"} {
		w := work(t, cranes+fleet, nil)
		near(t, "the cranes' own time", own(w), own(ample), 1e-9)
		near(t, "the time in stops", w.kpis["crane_stop_h"], ample.kpis["crane_stop_h"], 1e-9)
	}
}

func TestEachCraneHasItsOwnCycleAndNoStopBetweenShips(t *testing.T) {
	w := work(t, `
		[crane]
		use = "cycles"
		count = 3
		jobs_file = "jobs.csv"
		cycles_file = "cycles.csv"
		stops = [{every_moves = 1, duration_min = 10}]
		each = [{crane = "west", cycle_s = 200, stops = []}]`+ampleFleet, map[string]string{
		"jobs.csv":   "crane,ship\n" + strings.Repeat("east,a\nmain,a\nwest,a\n", 2) + strings.Repeat("east,b\nmain,b\nwest,b\n", 2),
		"cycles.csv": "crane,seconds\neast,100\neast,100\nmain,150\n",
	})
	for crane, want := range [][]float64{{700, 100, 700}, {750, 150, 750}, {200, 200, 200}} {
		if got := w.gaps(crane + 1); !slices.Equal(got, want) {
			t.Errorf("Q%d has the gaps %v, want %v", crane+1, got, want)
		}
	}
}

func TestShiftsStopCranes(t *testing.T) {
	const shifts = "[shifts]\ngangs = 2\nbreaks = [{from = '01:00', until = '01:30'}]\nwind_stops = [{from = 2025-03-01T02:00:00, until = 2025-03-01T02:40:00}]\n"
	for name, source := range map[string]string{
		"a list": "crane = {use = 'cycles', count = 3, jobs_per_crane = 120, loading_share = 0}",
		"calls":  "calls.file = 'calls.csv'\nberth.count = 1\ncrane = {use = 'cycles', count = 3, cycle_s = 105, loading_share = 0}",
	} {
		w := work(t, source+ampleFleet+shifts, map[string]string{"calls.csv": "arrival,load\n2025-03-01 00:00,360\n"})
		early := map[int]bool{}
		for _, m := range w.moves {
			minute := 60 * twintest.Hour(m.AtQuay) // a crane ends the cycle that it has begun
			if minute > 62 && minute < 90 || minute > 122 && minute < 160 {
				t.Errorf("%s: Q%d hands over at minute %.1f", name, m.Crane, minute)
			}
			if minute < 60 {
				early[m.Crane] = true
			}
		}
		if len(early) != 2 || len(w.moves) != 360 || w.kpis["crane_wait_share"] > 0.01 || w.kpis["crane_stop_h"] > 0 {
			t.Errorf("%s: with two gangs, %d cranes begin, and the figures are %v", name, len(early), w.kpis)
		}
	}
}

// Q1 has 20 jobs and Q2 has 80. V1 is down until after Q1 is done.
func TestTiedVehiclesServeOneCraneUntilItIsDone(t *testing.T) {
	for _, policy := range []string{"'greedy'", "'rules'", "'mps', effort = 500"} {
		w := work(t, "policy.transport = {use = "+policy+`}
			crane = {use = "cycles", count = 2, jobs_file = "jobs.csv", cycle_s = 45}
			truck = {vehicles = 5, pooling = "tied", breakdowns = [{machine = "V1", from = 2025-02-28T23:00:00, duration = "2h"}]}`,
			map[string]string{"jobs.csv": "crane\n" + strings.Repeat("1\n", 20) + strings.Repeat("2\n", 80)})
		served, later, left := map[int]map[int]bool{1: {}, 2: {}}, map[int]bool{}, 20
		for _, m := range w.moves {
			if left == 0 {
				later[m.Vehicle] = true
				continue
			}
			if served[m.Crane][m.Vehicle] = true; m.Crane == 1 {
				left--
			}
		}
		both := maps.Clone(served[1])
		if maps.Copy(both, served[2]); len(served[1]) != 2 || len(served[2]) != 2 || len(both) != 4 || len(later) != 5 {
			t.Errorf("%s: the cranes have the vehicles %v, and then Q2 has %v", policy, served, later)
		}
	}
}

// The audit watches each of these runs.
func TestRandomUnevenTerminals(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 19))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		cranes, often := 1+random.IntN(4), "{time_between_breakdowns = '1h', time_to_repair = '25m'}"
		source := pick(
			"[crane]\njobs_per_crane = 36",
			"calls.file = 'calls.csv'\nberth.count = 2\n[crane]",
			"calls.file = 'calls.csv'\nberth = {use = 'continuous', length_m = 700}\n[crane]\ngap_m = 30")
		settings := strings.Join([]string{
			fmt.Sprint("seed = ", seed), pick("", "detail = 'totals'"),
			"policy.transport = " + pick("{use = 'greedy'}", "{use = 'rules'}", "{use = 'mps', effort = 100}"),
			pick("", "shifts = {gangs = "+pick("1", "2", "4")+", time_between_wind_stops = '1h', wind_stop_length = '15m'}"),
			source, "use = 'cycles'", fmt.Sprint("count = ", cranes), "lookahead = " + pick("1", "4"), pick("", "finish = '20s'"),
			pick("", "cycle_s = 'exponential(90)'"), pick("", "twin_share = 0.3", "twin_share = 0.5"),
			pick("", "stops = [{every_moves = 6, duration_min = 'exponential(25)'}]"), pick("", "each = [{crane = 1, cycle_s = 200}]"),
			pick("", "time_between_breakdowns = '1h'\ntime_to_repair = '30m'"),
			"[truck]", fmt.Sprint("vehicles = ", 1+random.IntN(8)), pick("", "pooling = 'tied'"), pick("", "capacity = 2"), pick("", "spread = 0.3"),
			pick("", "vehicle_breakdowns = "+often), pick("", "stack_crane_breakdowns = "+often),
		}, "\n")
		calls := "arrival,load,length\n" + strings.Repeat(fmt.Sprintf("2025-03-01 00:00,%d,200\n", 12*cranes), 3)
		if w := work(t, settings, map[string]string{"calls.csv": calls}); len(w.moves) != 36*cranes {
			t.Errorf("%d of %d containers were moved in\n%s", len(w.moves), 36*cranes, settings)
		}
	}
}

func TestMistakesInThePace(t *testing.T) {
	for setting, want := range map[string]string{
		"cycle_s = 'uniform(-5, 5)'":                      "crane.cycle_s: gives values below 0",
		"cycle_s = 0":                                     "at least 1 second",
		"cycle_s = 'empirical([90, 60])'":                 "60 follows 90",
		"cycle_s = 90\ncycles_file = 'cycles.csv'":        "give only one of the two",
		"cycles_file = 'cycles.csv'":                      "cycles.csv:3: needs seconds",
		"stops = [{every_moves = 9, duration_min = 1e6}]": "duration_min: has a mean of 1e+06",
		"each = [{crane = 3}]":                            `crane "3" is not one of 1 to 2`,
		"each = [{crane = 2}, {crane = 'Q2'}]":            "in the list already",
	} {
		_, err := simulate(t, "[crane]\nuse = 'cycles'\ncount = 2\njobs_per_crane = 1\n"+setting+ampleFleet, map[string]string{"cycles.csv": "seconds\n90\n-1\n"})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
}
