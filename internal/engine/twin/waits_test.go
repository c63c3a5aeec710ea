package twin_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// waits is stays to two decimals, with what each ship waited for and how long it was held at its berth.
func waits(calls []results.Call) string {
	round := func(hours float64) float64 { return math.Round(100*hours) / 100 }
	var all []string
	for _, c := range calls {
		text := fmt.Sprintf("%s@%s:%v-%v", c.ID, c.Berth, round(twintest.Hour(c.Berthed)), round(twintest.Hour(c.Departed)))
		for _, cause := range slices.Sorted(maps.Keys(c.WaitsH)) {
			if hours := round(c.WaitsH[cause]); hours != 0 {
				text += fmt.Sprintf(" %s=%v", cause, hours)
			}
		}
		if hours := round(c.HeldAtBerthH); hours != 0 {
			text += fmt.Sprintf(" held=%v", hours)
		}
		all = append(all, text)
	}
	return strings.Join(all, ", ")
}

// waitFiles are beside each of these scenarios. The first of March 2025 is a Saturday.
var waitFiles = map[string]string{
	"two.csv":   twoShips,
	"one.csv":   "id,arrival,load,length\na,2025-03-01 00:00,120,300\n",
	"early.csv": "id,eta,arrival,load,service\na,2025-03-01 05:00,2025-03-01 00:00,120,AX\nb,2025-03-01 01:00,2025-03-01 01:00,40,BX\n",
	"gauge.csv": "time,level_m\n2025-03-01 00:00,0\n2025-03-01 02:00,0.5\n2025-03-01 04:00,2.5\n2025-03-01 06:00,0\n2025-03-01 10:00,0\n2025-03-01 14:00,2\n",
	"turns.csv": "time,level_m\n2025-03-01 00:00,-2\n2025-03-01 06:00,2\n2025-03-01 12:00,-2\n2025-03-01 18:00,2\n",
	"fog.csv":   "from,until\n2025-03-01 04:00,2025-03-01 07:00\n2025-02-28 22:00,2025-03-01 02:00\n",
	"wind.csv":  "time,wind\n2025-03-01 00:00,20\n2025-03-01 01:00,21\n2025-03-01 02:00,25\n2025-03-01 03:30,9\n",
	"bad.csv":   "time,level_m,from,until\n2025-03-01 00:00,1,2025-03-01 04:00,2025-03-01 03:00\n2025-03-01 01:00,high,,\n",
}

const (
	// In two.csv, four cranes take 3 hours over ship a and 1 over ship b, and two take twice that.
	allCranes = "crane = {count = 4, rate_per_hour = 10}\n"
	twoEach   = "crane = {count = 4, max_cranes = 2, rate_per_hour = 10}\n"
	oneBerth  = "berth.count = 1\n" + allCranes
	// Ship a needs a level of 1 m, and ship b can always sail.
	deepShip = "[access]\ndepth_m = 10\nclearance_m = 1\ndraught_m = 'ship.length / 30'\n"
	// 2 cos(2 pi (t - 6) / 12) is at least 1 from hour 4 to 8, from 16 to 20, and so on.
	harmonic = deepShip + "tide = [{amplitude_m = 2, high_water = 2025-03-01T06:00:00, period = '12h'}]\n"
)

func runWaits(t *testing.T, calls, settings string) (*twin.Outcome, error) {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, fmt.Sprintf("calls.file = '%s.csv'\n%s", calls, settings), waitFiles))
	if err != nil {
		return nil, err
	}
	return twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
}

// Every case is worked out by hand.
func TestWaits(t *testing.T) {
	const passage = twoEach + "berth = {count = 2, passage = '2h'}\n"
	for _, c := range []struct{ name, calls, settings, want string }{
		{"passage", "two", oneBerth + "berth.passage = '1h'", "a@1:1-4 passage=1, b@1:5-6 berth=3 passage=1"},
		{"passage by ship", "two", oneBerth + "berth.passage_h = 'ship.length / 200'", "a@1:1.5-4.5 passage=1.5, b@1:5-6 berth=3.5 passage=0.5"},
		{"changeover", "two", oneBerth + "berth.changeover = '2h'", "a@1:0-3, b@1:5-6 berth=2 changeover=2"},
		{
			"the passage is made during the changeover", "two", allCranes + "berth = {count = 1, passage = '30m', changeover = '2h'}",
			"a@1:0.5-3.5 passage=0.5, b@1:5.5-6.5 berth=2.5 changeover=1.5 passage=0.5",
		},
		{
			"a changeover from before the run", "one",
			oneBerth + "berth.changeover = '2h'\nstate = {at = 2025-03-01T00:00:00, vacated = [{berth = '1', at = 2025-02-28T23:30:00}]}",
			"a@1:1.5-4.5 changeover=1.5",
		},
		{
			"the berth that is clear comes first", "early", allCranes + "berth = {count = 2, changeover = '4h', window_h = 0}",
			"a@2:5-8 window=5, b@1:1-2",
		},
		{"a ship that is not ready is passed", "two", oneBerth + "berth.ready_h = 'ship.length > 200 ? 1.5 : 0'", "a@1:2-5 berth=0.5 readiness=1.5, b@1:1-2"},
		{"a delay comes on top", "one", oneBerth + "berth.ready_h = 1\nberth.delay_h = 'uniform(1, 3)'\ntypical = true", "a@1:3-6 readiness=3"},
		{"window", "early", oneBerth + "berth.window_h = -1\nberth.ready_h = 1", "a@1:4-7 readiness=1 window=3, b@1:2-3 readiness=1"},
		{"the hour of berthing", "two", oneBerth + "berth.by_berthing_hour_h = [1, 0, 0, 0, 0, 0]", "a@1:0-4, b@1:4-5"},
		{"allow", "two", twoEach + `berth = {count = 2, allow = 'berth.name == "2"'}`, "a@2:0-6, b@2:6-8"},
		{"prefer", "two", twoEach + `berth = {count = 2, prefer = 'berth.name == "2" ? 1 : 0'}`, "a@2:0-6, b@1:1-3"},
		{
			"a service's own berths", "early",
			twoEach + `berth = {count = 3, allow = 'berth.name != "3"', service = {AX.prefer = ["3", "2"], BX.allow = ["3"]}}`, "a@2:0-6, b@3:1-3",
		},

		{"a harmonic tide", "two", oneBerth + harmonic, "a@1:4-7 tide=4, b@1:7-8 berth=6"},
		{"the tide holds a departure", "two", oneBerth + "berth.mooring = '2h'\n" + harmonic, "a@1:4-16 tide=4 held=7, b@1:16-19 berth=15"},
		{"the whole passage needs the water", "one", oneBerth + "berth.passage = '45m'\n" + harmonic, "a@1:4.75-16 passage=0.75 tide=4 held=8.25"},
		{"a ship leaves lighter", "one", oneBerth + "berth.mooring = '2h'\n" + harmonic + "departure_draught_m = 6", "a@1:4-9 tide=4"},
		{"a gauge's levels are joined by lines", "one", oneBerth + deepShip + "tide_file = 'gauge.csv'", "a@1:2.5-12 tide=2.5 held=6.5"},
		{"high and low waters are joined by cosines", "one", oneBerth + deepShip + "tide_file = 'turns.csv'", "a@1:4-7 tide=4"},
		{
			"daylight", "two", twoEach + "berth.count = 2\naccess.daylight = {ships = 'ship.length > 200', from = '07:00', until = '12:00'}",
			"a@1:7-31 daylight=7 held=18, b@2:1-3",
		},
		// The pilot is back at 2.5 and at 5. Ship b is done at 6.5 and has the pilot until 9.
		{"one pilot", "two", passage + "access = {pilots = 1, pilot_return = '30m'}", "a@1:2-9 passage=2 held=1, b@2:4.5-6.5 passage=2 pilot=1.5"},
		{"headway", "two", passage + "access.headway = '90m'", "a@1:2-8 passage=2, b@2:3.5-5.5 channel=0.5 passage=2"},
		{
			"a ship comes in once the last is out", "two", allCranes + "berth = {count = 1, passage = '2h'}\naccess.one_way = true",
			"a@1:2-5 passage=2, b@1:9-10 berth=4 channel=2 passage=2",
		},
		{"ships follow each other in a one-way channel", "two", passage + "access.one_way = true", "a@1:2-8 passage=2, b@2:3-5 passage=2"},
		{"closures", "two", oneBerth + "access.closures_file = 'fog.csv'", "a@1:2-7 weather=2 held=2, b@1:7-8 berth=6"},
		{"a listed closure", "one", oneBerth + "access.closed = [{from = 2025-03-01T01:00:00, until = 2025-03-01T04:00:00}]", "a@1:0-4 held=1"},

		{"fewer gangs than cranes", "two", oneBerth + "shifts.gangs = 2", "a@1:0-6, b@1:6-8"},
		{"ships share the gangs", "two", twoEach + "berth.count = 2\nshifts.gangs = 2", "a@1:0-8, b@2:1-5"},
		{"a night shift from Friday", "one", oneBerth + "shifts = {gangs = 1, week = [{days = 'mon-fri', from = '22:00', until = '02:00', gangs = 4}]}", "a@1:0-6"},
		{"no work at the weekend", "one", oneBerth + "shifts.week = [{days = 'mon-fri', from = '08:00', until = '10:00', gangs = 4}]", "a@1:0-81"},
		{"shifts keep to the port's clocks", "one", oneBerth + "timezone = 'Asia/Dubai'\nshifts.week = [{from = '08:00', gangs = 4}]", "a@1:-4-7"},
		{"a break", "two", oneBerth + "shifts.breaks = [{from = '02:00', until = '02:30'}]", "a@1:0-3.5, b@1:3.5-4.5"},
		{"a holiday", "one", oneBerth + "shifts.holidays = [2025-03-01]", "a@1:0-27"},
		{"a gang on a holiday", "one", oneBerth + "shifts = {holidays = [2025-03-01], holiday_gangs = 1}", "a@1:0-12"},
		{"recorded wind", "one", oneBerth + "shifts = {wind_file = 'wind.csv', wind_limit = 20}", "a@1:0-5.5"},
		{"a listed stop for wind", "one", oneBerth + "shifts.wind_stops = [{from = 2025-03-01T01:00:00, until = 2025-03-01T03:00:00}]", "a@1:0-5"},

		// First come, first served keeps the berth for ship a from hour 0, as above.
		// The planner gives it none until the tide, so its wait counts as one for a berth.
		{"planner uses the berth until the tide", "two", oneBerth + "policy.quay.use = 'planner'\n" + harmonic, "a@1:4-7, b@1:1-2"},
	} {
		outcome, err := runWaits(t, c.calls, c.settings)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := waits(outcome.Calls); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
		dir := t.TempDir()
		if err := results.WriteCalls(dir, outcome.Calls); err != nil {
			t.Fatal(err)
		}
		if read, err := results.ReadCalls(dir); err != nil || waits(read) != waits(outcome.Calls) {
			t.Errorf("%s: calls.csv reads back as %s, %v", c.name, waits(read), err)
		}
	}
}

func TestFiguresOfAccessAndShifts(t *testing.T) {
	// The ship sets off at 2, is worked from 3 to 6.5 with a stop for wind, and leaves at 7.
	outcome, err := runWaits(t, "one", oneBerth+`berth.passage = '1h'
		access.closures_file = 'fog.csv'
		shifts.wind_stops = [{from = 2025-03-01T04:00:00, until = 2025-03-01T04:30:00}]`)
	if err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]float64{
		"entry_held_h_total": 2, "exit_held_h_total": 0.5, "access_closed": 5.0 / 7, "passages_mean": 1.0 / 7,
		"gangs_mean": 4 * 6.5 / 7, "wind_stopped": 0.5 / 7, "crane_hours": 12, "wait_h_mean": 3,
	} {
		if got := outcome.KPIs[key]; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

func TestMistakesInWhatShipsWaitFor(t *testing.T) {
	for _, c := range []struct{ settings, place, cause string }{
		{"berth.passage = '1h'\nberth.passage_h = 1", "port.toml:5: berth.passage_h", "give only one"},
		{"berth.ready_h = '-ship.load'", "port.toml:4: berth.ready_h", "is -120 hours for"},
		{"berth.delay_h = 'normall(1, 2)'", "port.toml:4: berth.delay_h", "normal"},
		{"berth.allow = 'ship.length < 200'", "port.toml:4: berth.allow", "no berth that it fits"},
		{"berth.service.AX.allow = ['2']", "port.toml:4: berth.service.AX", `there is no berth "2"`},
		{"berth.changeover = '1h'\nstate = {at = 2025-03-01T00:00:00, vacated = [{berth = '2', at = 2025-02-28T23:00:00}]}", "port.toml:5: state.vacated", `there is no berth "2"`},
		{"state = {at = 2025-03-01T00:00:00, vacated = [{berth = '1', at = 2025-03-02T00:00:00}]}", "port.toml:4: state.vacated", "after state.at"},
		{"access.depth_m = 10", "access.draught_m", "is missing"},
		{"access.draught_m = 10", "access.depth_m", "is missing"},
		{deepShip, "port.toml:7: access.draught_m", "the channel has at most 10 m"},
		{harmonic + "tide_file = 'gauge.csv'", "port.toml:9: access.tide_file", "give only one"},
		{deepShip + "tide_file = 'wind.csv'", "wind.csv", "level_m"},
		{deepShip + "tide_file = 'bad.csv'", "bad.csv:3", `"high"`},
		{"berth.mooring = '2d'\n" + deepShip + "tide_file = 'gauge.csv'", "access.tide_file", "needs the tide at 2025-03-03 05:30"},
		{"berth.passage = '5h'\n" + harmonic, "access.draught_m", "passage"},
		{"berth.passage = '5h'\naccess.daylight = {from = '08:00', until = '12:00'}", "access.daylight", "passage"},
		{"access.closures_file = 'bad.csv'", "bad.csv:2", "an until that is after it"},
		{"access.daylight = {from = '06:00', latitude = 50}", "port.toml:4: access.daylight.from", "either from and until"},
		{"access.closure_length = '4h'", "access.time_between_closures", "give both"},
		{"shifts.gangs = 0", "port.toml:4: shifts.gangs", "no gang is ever on duty"},
		{"shifts.week = [{days = 'mo-fr', gangs = 1}]", "port.toml:4: shifts.week", "is not a day"},
		{"shifts.breaks = [{from = '25:00'}]", "port.toml:4: shifts.breaks", "is not a time of day"},
		{"shifts.breaks = [{days = 'mon-sun'}]", "port.toml:4: shifts.breaks", "no gang is ever on duty"},
		{"shifts.wind_file = 'wind.csv'", "shifts.wind_limit", "give both"},
	} {
		_, err := runWaits(t, "two", oneBerth+c.settings)
		if got := fmt.Sprint(err); !strings.Contains(got, c.place) || !strings.Contains(got, c.cause) {
			t.Errorf("%s\ngot  %s\nwant %s and %s", c.settings, got, c.place, c.cause)
		}
	}
}

// The table for E2/E2/n, in which gaps and service times are each the sum of two like exponentials, gives the
// mean wait as a share of the mean service time. The tolerances are about three standard errors.
func TestWaitsAgreeWithTheErlangTable(t *testing.T) {
	const occupancy = 0.6
	ships := need.Sweep(15_000, 40_000)
	for i, want := range []float64{0.63, 0.22, 0.11} {
		berths, random := i+1, rand.New(rand.NewPCG(3, 4))
		erlang := func() float64 { return (random.ExpFloat64() + random.ExpFloat64()) / 2 }
		gaps, loads, allGaps, allLoads := make([]float64, ships), make([]float64, ships), 0.0, 0.0
		for n := range ships {
			gaps[n], loads[n] = erlang(), erlang()
			allGaps, allLoads = allGaps+gaps[n], allLoads+loads[n]
		}
		var calls strings.Builder
		calls.WriteString("arrival,load\n")
		hour := 0.0
		for n := range ships { // scaled to their exact means, which takes out much of the noise
			hour += gaps[n] * float64(ships) / allGaps / occupancy / float64(berths)
			fmt.Fprintf(&calls, "%s,%.5f\n", twintest.At(hour), 20*loads[n]*float64(ships)/allLoads)
		}
		settings := fmt.Sprintf("berth.count = %d\ncrane = {count = %[1]d, max_cranes = 1, rate_per_hour = 20}", berths)
		got := twintest.Run(t, settings, calls.String()).KPIs["wait_h_mean"]
		t.Logf("%d berths, %d ships: %.3f, and %.2f in the table", berths, ships, got, want)
		if math.Abs(got-want) > 0.005+0.025/float64(berths)*math.Sqrt(40_000/float64(ships)) {
			t.Errorf("%d berths: ships wait %.3f of their service time, want %.2f", berths, got, want)
		}
	}
}

// randomPort has every part on, at the kind of quay that a policy needs. Its tide is that of harmonic, which
// ships of 300 m need; those of 250 m sail from 06:00 to 18:00.
func randomPort(seed uint64, policy string) (settings, calls string) {
	random := rand.New(rand.NewPCG(seed, 7))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	berth, crane := `count = 3, allow = 'berth.name != "1" || ship.length < 250', prefer = 'berth.name == "3" ? 1 : 0'`, "move_time = '15m'"
	paper := strings.HasPrefix(policy, "mpa") || policy == "ga" || policy == "hpso"
	if !slices.Contains(berthPolicies(), policy) || (!paper && random.IntN(3) == 0) {
		berth, crane = "use = 'continuous', length_m = 700, gap_m = 20", "use = 'rail', gap_m = 40"
	}
	settings = fmt.Sprintf(`seed = %d
		policy.quay.use = %q
		berth = {%s, passage = '1h', changeover = %q, mooring = %q, ready_h = %s, window_h = -1, delay_h = %s}
		crane = {%s, count = 6, max_cranes = 3, rate_per_hour = 20}
		[shifts]
		gangs = %s
		week = [{from = '06:00', until = '22:00', gangs = 6}]
		breaks = [{from = '12:00', until = '13:00'}]
		time_between_wind_stops = '2d'
		wind_stop_length = '1h'
		[access]
		depth_m = 10
		draught_m = 'ship.length == 300 ? 11 : 5'
		tide = [{amplitude_m = 2, high_water = 2025-03-01T06:00:00, period = '12h'}]
		daylight = {ships = 'ship.length == 250', from = '06:00', until = '18:00'}
		pilots = %s
		one_way = %s
		time_between_closures = '3d'
		closure_length = '2h'`,
		seed, policy, berth, pick("0s", "2h"), pick("0s", "1h"), pick("0", "2"), pick("0", "'uniform(0, 2)'"), crane,
		pick("0", "2", "5"), pick("1", "2"), pick("true", "false"))
	calls = "eta,arrival,load,length,holds\n"
	for range 6 {
		eta, load := float64(random.IntN(48)), 20+20*random.IntN(6)
		calls += fmt.Sprintf("%s,%s,%d,%d,%d %[5]d\n", twintest.At(eta), twintest.At(eta+float64(random.IntN(7)-3)), 2*load, 150+50*random.IntN(4), load)
	}
	return settings, calls
}

// The audits watch each of these runs. The rows are checked apart from them, and against first come, first served.
func TestEveryPolicyCopesWithWhatShipsWaitFor(t *testing.T) {
	const second = 1.0 / 3600
	for _, policy := range quayPolicies {
		var own, plain float64
		for seed := range uint64(need.Sweep(3, 6)) {
			settings, calls := randomPort(seed, policy)
			outcome := twintest.Run(t, settings, calls)
			own += outcome.KPIs["turnaround_h_total"]
			plain += twintest.Run(t, strings.Replace(settings, fmt.Sprintf("%q", policy), "'fcfs-dbqa'", 1), calls).KPIs["turnaround_h_total"]
			for _, c := range outcome.Calls {
				sensible, sum := math.Abs(c.WaitsH["passage"]-1) < 1e-9 && !c.Berthed.Before(c.ETA), 0.0
				for _, hours := range c.WaitsH {
					sensible, sum = sensible && hours >= 0, sum+hours
				}
				for _, setsOff := range []float64{twintest.Hour(c.Berthed) - 1, twintest.Hour(c.Departed)} {
					sensible = sensible && (c.Length != 300 || math.Abs(math.Mod(setsOff, 12)-5.5) <= 1.5+2*second)
					sensible = sensible && (c.Length != 250 || math.Abs(math.Mod(setsOff, 24)-11.5) <= 5.5)
				}
				if !sensible || math.Abs(sum-float64(c.Wait())) > 1e-6 || math.Abs(c.CraneHours-c.Load/20) > 1e-6 {
					t.Errorf("%s, seed %d: call %s is impossible in %s", policy, seed, c.ID, waits(outcome.Calls))
				}
			}
		}
		t.Logf("%s: %.2f of the turnaround under fcfs-dbqa", policy, own/plain)
		if own > 1.3*plain {
			t.Errorf("%s keeps ships for %.0f h, and fcfs-dbqa for %.0f h", policy, own, plain)
		}
	}
}

// The planner does not plan for pilots or a one-way channel, and with them these ports cost it 3% more than
// first come, first served. Without them it must do no worse.
func TestPlanningPaysWhereTheChannelIsFree(t *testing.T) {
	channelLimits := regexp.MustCompile(`(?m)^\s*(pilots|one_way) = .*$`)
	var planned, plain float64
	for seed := range uint64(30) {
		settings, calls := randomPort(seed, "planner")
		settings = channelLimits.ReplaceAllString(settings, "")
		planned += twintest.Run(t, settings, calls).KPIs["turnaround_h_total"]
		plain += twintest.Run(t, strings.Replace(settings, `"planner"`, "'fcfs-dbqa'", 1), calls).KPIs["turnaround_h_total"]
	}
	if planned > plain {
		t.Errorf("planner keeps ships for %.0f h, and fcfs-dbqa for %.0f h", planned, plain)
	}
}
