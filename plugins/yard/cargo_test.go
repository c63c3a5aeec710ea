package yard_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	pb "github.com/quaytwin/quaytwin/proto"
)

func (r *run) content(hour int) (n float64) {
	for _, inBlock := range r.counts[hour].Containers {
		n += float64(inBlock)
	}
	return n
}

func TestTheContentObeysLittlesLaw(t *testing.T) {
	// Each day has 120 imports and 120 loads, of which 36 are transshipped in place of imports.
	r := simulate(t, port+"transshipment_share = 0.3\nblocks = [{ count = 4, bays = 24, cranes = 2 }]", ships(100, 12, 120), "")
	mean := 0.0
	for hour := 17 * 24; hour < 32*24; hour++ {
		mean += r.content(hour) / (15 * 24)
	}
	near(t, "the mean content", mean, 84*3.0+84*6.5+36*4.3, 0.05)
	near(t, "the dwell of imports", r.figure("dwell_days_import"), 3.0, 0.07)
	near(t, "the dwell of exports", r.figure("dwell_days_export"), 6.5, 0.07)
	near(t, "the dwell of transshipments", r.figure("dwell_days_transshipment"), 4.3, 0.07)
}

// In a steady state with a dwell of exactly 4 days, a quarter of the content leaves each day. With
// an exponential one, what is left falls by e in each mean dwell.
func TestTheStartingFillLeavesAsInASteadyState(t *testing.T) {
	for dwell, leftAfterTwoDays := range map[string]float64{"4": 0.5, "'exponential(2)'": 0.368} {
		settings := strings.Replace(alone, "pair_share", "profile = 'flat', pair_share", 1) +
			"start_fill = 0.5\nforty_share = 0\nblocks = [{ count = 4, cranes = 2 }]\ndwell_days.import = " + dwell
		r := simulate(t, settings, "", "id,out\na,2025-03-04 00:00")
		near(t, "the content at the start", r.content(0), 2400, 0)
		near(t, "the share left with "+dwell, r.content(48)/2400, leftAfterTwoDays, 0.07)
	}
}

func TestAShipIsLoadedByPortAndWeightAndThenFromTheTop(t *testing.T) {
	r := simulate(t, strings.Replace(port, "count = 2 }", "count = 1, loading_share = 1 }", 1)+"containers_file = 'boxes.csv'\nblocks = [{}]", ships(1, 0, 5),
		"id,to_ship,port,weight_class,bay,row,tier\nnear,s1,2,heavy,1,1,1\nlight,S1,10,light,2,1,1\nlow,S1,10,heavy,3,1,1\nmiddle,S1,10,heavy,3,1,2\ntop,S1,10,heavy,3,1,3")
	var order []string
	for _, job := range r.loads {
		order = append(order, r.containers[job.Container].Name)
	}
	if want := []string{"top", "middle", "low", "light", "near"}; !slices.Equal(order, want) {
		t.Errorf("loaded %v, want %v", order, want)
	}
}

func TestALateExportRollsToTheNextShipOfItsService(t *testing.T) {
	calls := fmt.Sprintf("id,service,arrival,load\nA1,A,%s,10\nB1,B,%s,10\nA2,A,%s,10\n", twintest.At(0), twintest.At(24), twintest.At(48))
	boxes := fmt.Sprintf("id,to_ship,in\nin time,A1,%s\nlate,A1,%s\nlate for B,B1,%s\nlate for all,A2,%s\nstray,Z9,\n",
		twintest.At(-13), twintest.At(-11), twintest.At(13), twintest.At(40))
	r := simulate(t, port+"containers_file = 'boxes.csv'", calls, boxes)
	var rolls []string
	for _, roll := range r.rolls {
		rolls = append(rolls, r.containers[roll.Container].Name+">"+roll.ToShip)
	}
	if want := []string{"late>A2", "late for B>A2", "late for all>"}; !slices.Equal(rolls, want) {
		t.Errorf("rolled %q, want %q", rolls, want)
	}
	loaded := map[string]int{}
	for _, job := range r.loads {
		loaded[job.Ship]++
	}
	if loaded["A1"] != 4 || loaded["B1"] != 4 || loaded["A2"] != 6 || r.figure("containers_rolled") != 3 || r.figure("containers_unclaimed") != 1 {
		t.Errorf("loaded %v, with %g rolled and %g unclaimed", loaded, r.figure("containers_rolled"), r.figure("containers_unclaimed"))
	}
}

func TestATableGivesAShipsContainersAndTheirDwell(t *testing.T) {
	r := simulate(t, port+"containers_file = 'boxes.csv'", "id,name,arrival,load\n1,Ada,"+twintest.At(0)+",4\n2,Bea,"+twintest.At(72)+",4\n",
		"id,from_ship,to_ship,dwell_days\nimport,Ada,,5\nrelay,Ada,Bea,\nexport,,Bea,2")
	came, days := map[string]core.Time{}, map[string]float64{}
	for _, m := range r.moves {
		switch m.Kind {
		case fromShip, fromLand:
			came[m.of.Name] = m.at
		case toShip, toLand:
			days[m.of.Name] = m.at.Sub(came[m.of.Name]).Hours() / 24
		}
	}
	for name, want := range map[string]float64{"import": 5, "relay": 3, "export": 2} {
		near(t, "the dwell of "+name, days[name], want, 0.02)
	}
	near(t, "the discharges", float64(r.count(fromShip)), 4, 0)
	near(t, "the loads", float64(r.count(toShip)), 4, 0)
}

func TestAFullYardKeepsATruckUntilThereIsRoomOrItOverflows(t *testing.T) {
	r := simulate(t, alone+"overflow_after = '3h'\nblocks = [{ bays = 1, rows = 1, tiers = 1 }]", "",
		"id,in,out\na,,2025-03-01 02:00\nb,2025-03-01 01:00,2025-03-01 09:00\nc,2025-03-01 01:30,2025-03-01 09:00")
	want := "[a START 0s a TO_LAND 2h1m30s b FROM_LAND 2h3m0s c FROM_LAND 4h30m0s b TO_LAND 9h1m30s]"
	if got := fmt.Sprint(r.moves); got != want || r.moves[3].Pile != -1 || r.counts[2].TrucksHeld != 2 || len(r.Warnings) == 0 {
		t.Errorf("got %s with the warnings %q, want %s", got, r.Warnings, want)
	}
}

func TestAFullYardHoldsUpDischarge(t *testing.T) {
	const settings = "forty_share = 0\nmax_fill = 1\ndwell_days = { import = 0.25, export = 9 }\nblocks = [{ bays = %d, rows = 5, tiers = 4, cranes = 2 }]"
	imports := strings.Replace(port, "count = 2 }", "count = 2, loading_share = 0 }", 1)
	roomy, tight := simulate(t, imports+fmt.Sprintf(settings, 8), ships(1, 0, 120), ""), simulate(t, imports+fmt.Sprintf(settings, 4), ships(1, 0, 120), "")
	// The last 40 need the places of the first 40, which are free only after 6 hours.
	if a, b := roomy.stay(), tight.stay(); a > 4 || b < 6.5 || tight.figure("containers_overflowed") > 0 {
		t.Errorf("the ship stays %.1f h with room, and %.1f h without", a, b)
	}
	// Here the yard is full of the second ship's exports, and the first has nothing to load that would make room.
	boxes := "id,to_ship,in\n"
	for i := range 80 {
		boxes += fmt.Sprintf("E%d,S2,2025-02-01 00:00\n", i)
	}
	r := simulate(t, imports+"containers_file = 'boxes.csv'\n"+fmt.Sprintf(settings, 4), ships(2, 72, 120), boxes)
	if stay := r.Calls[0].Departed.Sub(r.Calls[0].Arrival).Hours(); stay < 12 || stay > 17 || r.figure("containers_overflowed") < 120 || r.count(toShip) != 80 {
		t.Errorf("the first ship stays %.1f h, %g overflow and %d are loaded", stay, r.figure("containers_overflowed"), r.count(toShip))
	}
}

func randomPort(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	breakdowns := func() string { return pick("", "", "time_between_breakdowns = '3h'\ntime_to_repair = '40m'\n") }
	return fmt.Sprintf(`seed = %d
calls.file = "calls.csv"
berth.count = 2
gate = { use = "lanes", lanes_in = 2%s }
policy.yard.use = %q
policy.transport.use = %q
[crane]
use = "cycles"
count = 3
loading_share = %s
%s[truck]
use = "terminal"
vehicles = %d
%s[yard]
use = "blocks"
blocks = [{ count = %d, bays = %d, rows = %d, tiers = %d, cranes = %d }%s]
start_fill = %s
max_fill = %s
forty_share = %s
reefer_share = 0.1
empty_share = 0.1
transshipment_share = %s
overflow_after = %q
cutoff = %q
spread = 0.3
%s`, random.IntN(1000), pick("", ", appointments = { quota = 6, no_show_share = 0.2 }"), pick("random", "lowest", "by-departure"), pick("greedy", "rules"),
		pick("0", "0.5", "0.5", "1"), breakdowns(), 2+random.IntN(8), pick("", "vehicle_breakdowns = { time_between_breakdowns = '2h', time_to_repair = '1h' }\n"),
		1+random.IntN(3), 4+random.IntN(9), 1+random.IntN(5), 1+random.IntN(5), 1+random.IntN(2), pick("", ", { area = 'reefer', bays = 3, rows = 2 }"),
		pick("0", "0.4", "0.8"), pick("0.8", "1"), pick("0", "0.6", "1"), pick("0", "0.5", "1"), pick("0s", "2h", "12h"), pick("0s", "12h", "3d"), breakdowns())
}

func TestRandomPortsGiveSensibleResults(t *testing.T) {
	const calls, load, everyH = 5, 40, 30
	for seed := range uint64(60) {
		settings := randomPort(rand.New(rand.NewPCG(seed, 0)))
		r := simulate(t, settings, ships(calls, everyH, load), "")
		imports := float64(calls * load / 2)
		if strings.Contains(settings, "loading_share = 0\n") {
			imports *= 2
		} else if strings.Contains(settings, "loading_share = 1\n") {
			imports = 0
		}
		lastRolls := map[int64]*pb.Rolled{}
		for _, roll := range r.rolls {
			lastRolls[roll.Container] = roll
		}
		exports := float64(r.count(toShip))
		for _, roll := range lastRolls {
			if roll.ToShip == "" {
				exports++
			}
		}
		// A ship waits for room for 12 hours at most, and its 40 containers take some hours more.
		stay, after := r.stay(), r.end.Sub(core.At(r.Calls[calls-1].Departed)).Hours()
		if float64(r.count(fromShip)) != imports || exports != calls*load-imports || stay > 30 || after > 48 ||
			r.figure("yard_occupancy_peak") > 1 || r.figure("rehandles_per_pickup") > 4 || r.figure("truck_turn_min_max") > 24*60 {
			t.Errorf("%d discharged, %g loaded or left without a ship, an end %.0f h after the last ship, and %v in\n%s", r.count(fromShip), exports, after, r.KPIs, settings)
		}
	}
}
