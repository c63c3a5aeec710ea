package twin_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

const inlandFiles = `
	[hinterland]
	nodes_file = "nodes.csv"
	roads_file = "roads.csv"
	trucks_file = "trucks.csv"
	demand_file = "demand.csv"
`

// twoTowns has two trucks at A, and four containers that are to go three steps to B.
var twoTowns = map[string]string{
	"nodes.csv":  "node,kind,storage_cost,parking_cost,handling_cost,moves\nA,,1,0,2,\nB,,0,0,2,\nFar,,,,,\nBarge,barge,,,,\n",
	"roads.csv":  "from,to,steps\nA,B,3\n",
	"trucks.csv": "node,trucks\nA,2\n",
	"demand.csv": "step,from,to,containers,due\n0,A,B,4,5\n",
}

func loadInland(t *testing.T, settings string, changed map[string]string) (*scenario.Scenario, error) {
	t.Helper()
	files := maps.Clone(twoTowns)
	maps.Copy(files, changed)
	for _, name := range []string{"timetable", "changes"} {
		if files[name+".csv"] != "" {
			settings = fmt.Sprintf("%s_file = '%[1]s.csv'\n%s", name, settings)
		}
	}
	return twin.Load(t.Context(), twintest.OpenWith(t, inlandFiles+settings, files))
}

func runInland(t *testing.T, settings string, changed map[string]string) map[string]float64 {
	t.Helper()
	return simulateInland(t, settings, changed).KPIs
}

func simulateInland(t *testing.T, settings string, changed map[string]string) *twin.Outcome {
	t.Helper()
	s, err := loadInland(t, settings, changed)
	if err != nil {
		t.Fatalf("%v\nin %s %v", err, settings, changed)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatalf("%v\nin %s %v", err, settings, changed)
	}
	return outcome
}

const directTruck = "\n[policy.hinterland]\nuse = 'direct-truck'"

// The trucks leave at steps 0 and 6, and deliver at 3 and 9. That is 18 truck-steps at 3, 8 moves at
// 2, two containers stored for 6 steps at 1, and a backlog of 2 for 4 steps at 30 times its square.
func TestTwoTownsByHand(t *testing.T) {
	kpis := runInland(t, directTruck, nil)
	for key, want := range map[string]float64{
		"cost_total": 54 + 16 + 12 + 480, "containers": 4, "unserved_demand": 0, "empty_truck_share": 1.0 / 3, "trucks_peak": 2, "inland_done_h": 2.5,
	} {
		if math.Abs(kpis[key]-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, kpis[key], want)
		}
	}
	slow := runInland(t, directTruck, map[string]string{"changes.csv": "what,node,to,start,end,value\nsteps,A,B,5,8,7\n"})
	if got := slow["inland_done_h"]; got != 3.5 {
		t.Errorf("with the second trip in a jam the last delivery is after %v h, want 3.5", got)
	}
}

const (
	changesHeader   = "what,node,to,start,end,every,value\n"
	timetableHeader = "service,terminal,action,start,end,every,rate\n"
	toFar           = "step,from,to,containers,due\n0,A,Far,4,5\n"
)

// In each case the last of four containers cannot be delivered before some step, long after the
// 1,000 for which a run waits when it knows of nothing to come.
func TestTheHinterlandWaitsForWhatItKnowsOf(t *testing.T) {
	const byBarge = timetableHeader + "Barge,A,load,1200,1202,,4\nBarge,Far,unload,1205,1207,,4\n"
	for name, c := range map[string]struct {
		files    map[string]string
		earliest float64
	}{
		"a closed road":            {map[string]string{"changes.csv": changesHeader + "capacity,A,B,0,1200,,0\n"}, 1209},
		"the trucks' way back":     {map[string]string{"changes.csv": changesHeader + "capacity,B,A,0,1200,,0\n"}, 1206},
		"a road that is new":       {map[string]string{"roads.csv": "from,to,steps,capacity\nA,B,3,0\nB,A,3,\n", "changes.csv": changesHeader + "capacity,A,B,1200,9000,,5\n"}, 1209},
		"a road seldom open":       {map[string]string{"changes.csv": changesHeader + "capacity,A,B,1,1200,1200,0\n"}, 1203},
		"two closures in a row":    {map[string]string{"changes.csv": changesHeader + "capacity,A,B,0,1100,,0\nmoves,B,,1050,2200,,0\n"}, 2206},
		"a jam":                    {map[string]string{"changes.csv": changesHeader + "steps,A,B,0,1200,,1200\n"}, 1206},
		"the origin's cranes":      {map[string]string{"changes.csv": changesHeader + "moves,A,,0,1200,,0\n"}, 1209},
		"the destination's cranes": {map[string]string{"changes.csv": changesHeader + "moves,B,,0,1200,,0\n"}, 1206},
		"a late departure":         {map[string]string{"demand.csv": toFar, "timetable.csv": byBarge}, 1205},
		"a rare departure": {map[string]string{
			"demand.csv": "step,from,to,containers,due\n10,A,Far,4,15\n", "timetable.csv": timetableHeader + "Barge,A,load,0,2,1200,4\nBarge,Far,unload,5,7,1200,4\n",
		}, 1205},
		"a barge with no room": {map[string]string{
			"demand.csv": toFar, "changes.csv": changesHeader + "storage,Barge,,0,1200,,0\n",
			"timetable.csv": timetableHeader + "Barge,A,load,0,2,10,4\nBarge,Far,unload,5,7,10,4\n",
		}, 1205},
	} {
		// Storage is free, or a plan would move the containers to a cheaper place while they wait.
		c.files["nodes.csv"] = "node,kind,handling_cost\nA,,2\nB,,2\nFar,,\nBarge,barge,\n"
		// A rough solution saves time, but may miss a chance that lasts only a step or two.
		solver := "\nhorizon = 10\niterations = 100\ntolerance = 0.01"
		if c.files["timetable.csv"] != "" || name == "a road seldom open" {
			solver = "\nhorizon = 12"
		}
		for _, policy := range need.Sample(1, []string{"'direct-truck'", "'mpc'" + solver, "'mpc-containers'" + solver}) {
			outcome := simulateInland(t, "whole = true\n[policy.hinterland]\nuse = "+policy, c.files)
			// A delivery counts at the end of its step, and there are four steps to the hour.
			last := 4*outcome.KPIs["inland_done_h"] - 1
			complete := outcome.KPIs["containers"] == 4 && outcome.Warnings == nil
			if name == "a late departure" && strings.Contains(policy, "mpc-containers") {
				// A known limit: it waits for the barge, but has a container at B when that leaves, and must say so.
				complete = complete || (outcome.KPIs["containers"] == 3 && len(outcome.Warnings) == 1)
			}
			if !complete || last < c.earliest || last > c.earliest+12 {
				t.Errorf("%s, under %s: %v are delivered by step %v, want 4 by about %v; %q", name, policy, outcome.KPIs["containers"], last, c.earliest, outcome.Warnings)
			}
		}
	}
}

func TestARunThatGivesUpSaysWhatIsLeft(t *testing.T) {
	const oneWay = "from,to,steps,capacity\nA,B,3,\nB,A,3,0\n"
	for _, c := range []struct {
		settings string
		files    map[string]string
		want     string
	}{
		// The last container is served in step 5. Neither a change that recurs nor a closure yet to start is waited for.
		{"", map[string]string{"roads.csv": oneWay, "changes.csv": changesHeader + "moves,A,,8,10,24,0\ncapacity,A,B,5000,6000,,0\n"},
			"1010 steps with 2 containers due at B and not delivered; still to go there: 2 stored at A"},
		{"", map[string]string{"changes.csv": changesHeader + "moves,B,,0,10000000,,0\n"},
			"1005 steps with 4 containers due at B and not delivered; still to go there: 2 stored at A, 2 on trucks"},
		{"", map[string]string{
			"demand.csv": "step,from,to,containers,due,commodity\n0,A,Far,4,5,tea\n", "changes.csv": changesHeader + "storage,A,,0,10000000,,0\n",
			"timetable.csv": timetableHeader + "Barge,A,load,0,1,,3\nBarge,Far,unload,5,6,,1\n",
		}, `1005 steps with 3 containers of "tea" due at Far and not delivered; still to go there: 1 not collected at A, 2 aboard Barge`},
		{"steps = 7", nil, "7 steps with 2 containers due at B and not delivered; still to go there: 2 on trucks"},
	} {
		if got := simulateInland(t, c.settings+directTruck, c.files).Warnings; !slices.Equal(got, []string{"the hinterland stopped after " + c.want}) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestDirectTruckGoesRoundARoadThatNeverOpens(t *testing.T) {
	kpis := runInland(t, directTruck, map[string]string{"roads.csv": "from,to,steps,capacity\nA,B,3,\nB,A,3,0\nB,Far,2,\nFar,A,2,\n"})
	if kpis["containers"] != 4 || kpis["inland_done_h"] != 2.75 {
		t.Errorf("got %v, want the second pair delivered in step 3 + 4 + 3", kpis)
	}
}

// The two long trucks drive out, back and out again. The four shuttles make one loaded trip each.
func TestEmptyDrivingByTypeOfTruck(t *testing.T) {
	kpis := runInland(t, directTruck+"\n[kpis]\nown = 'empty_truck_share_of(\"long haul\")'", map[string]string{
		"roads.csv":  "from,to,truck,steps\nA,B,Long haul,3\nA,Far,shuttle,1\n",
		"trucks.csv": "node,truck,trucks\nA,Long haul,2\nA,shuttle,4\n",
		"demand.csv": twoTowns["demand.csv"] + "0,A,Far,4,5\n",
	})
	for key, want := range map[string]float64{
		"empty_truck_share_of_long_haul": 6.0 / 18, "own": 6.0 / 18, "empty_truck_share_of_shuttle": 0, "empty_truck_share": 6.0 / 22,
	} {
		if got, has := kpis[key]; !has || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

// The audit watches each of these runs. Their limits are tight, and most are overloaded.
func TestRandomNetworks(t *testing.T) {
	for seed := range uint64(need.Sweep(15, 90)) {
		random := rand.New(rand.NewPCG(seed, 7))
		n := random.IntN
		files := map[string]string{
			"nodes.csv": fmt.Sprintf("node,kind,storage,moves,storage_cost,handling_cost\nA,,%d,%d,1,2\nB,,%d,%d,1,2\nC,,%d,3,1,2\nP,park,,,,\nBarge,barge,%d,,1,\n",
				n(9), 1+n(4), 1+n(9), 1+n(4), n(5), 1+n(9)),
			"roads.csv":     fmt.Sprintf("from,to,truck,steps,capacity\nA,B,long,%d,%d\nB,C,short,%d,\nA,P,long,1,\nC,P,short,2,\nA,C,long,%d,\n", 1+n(4), 1+n(4), 1+n(2), 2+n(5)),
			"trucks.csv":    fmt.Sprintf("node,truck,trucks,parking\nP,long,%d,\nP,short,%d,\nA,long,0,%d\nB,long,0,%d\nB,short,0,0\n", 1+n(9), 1+n(4), n(3), n(3)),
			"timetable.csv": "service,terminal,action,start,end,every,rate\nBarge,A,load,0,2,8,3\nBarge,C,unload,4,6,8,3\n",
			"changes.csv":   "what,node,to,start,end,every,value\nstorage,B,,5,9,12,0\nmoves,A,,3,5,9,0\nsteps,A,B,2,6,10,6\n",
			"demand.csv":    "step,from,to,containers\n",
		}
		for range 1 + n(8) {
			files["demand.csv"] += fmt.Sprintf("%d,%s,%d\n", n(20), []string{"A,B", "A,C", "C,A", "B,C"}[n(4)], 1+n(15))
		}
		settings := fmt.Sprintf("steps = 40\nlead_steps = 8\nwhole = %v\ndelay_share = %v\ndelay_spread = 0.2\n[policy.hinterland]\n%s", n(2) == 0, 0.3*float64(n(2)),
			[]string{"use = 'direct-truck'", "use = 'mpc'\nhorizon = 16\niterations = 150", "use = 'mpc-containers'\nhorizon = 16\niterations = 3"}[seed%3])
		if kpis := runInland(t, settings, files); seed%3 == 0 && kpis["containers"] == 0 {
			t.Errorf("seed %d: nothing was delivered in %s %v", seed, settings, files)
		}
	}
}

func TestNetworkMistakes(t *testing.T) {
	for want, changed := range map[string]map[string]string{
		"Far cannot be reached from A":       {"demand.csv": "step,from,to,containers\n0,A,Far,1\n"},
		"B cannot be reached from A":         {"trucks.csv": "node,trucks\nA,0\n"},
		`roads.csv:2: to "Bb" is not a node`: {"roads.csv": "from,to,steps\nA,Bb,3\n"},
		"demand.csv:2: containers is -1":     {"demand.csv": "step,from,to,containers\n0,A,B,-1\n"},
		"demand.csv:2: is due before":        {"demand.csv": "step,from,to,containers,due\n9,A,B,1,2\n"},
		"timetable.csv:3: the timetable contradicts itself: at step 20 Barge is at B and at A": {
			"timetable.csv": timetableHeader + "Barge,A,load,0,2,10,5\nBarge,B,unload,5,7,15,5\n",
		},
		"timetable.csv:2: runs from step 4 to 2": {"timetable.csv": timetableHeader + "Barge,A,load,4,2,,5\n"},
	} {
		if _, err := loadInland(t, directTruck, changed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestImpossibleFlowsAreRefusedAndBrokenNetworksCaught(t *testing.T) {
	for _, c := range []struct {
		component string
		spoil     func(any)
		want      string
	}{
		{"policy.hinterland", spoiling(func(m *pb.FlowOrder) { m.Loaded[0]++ }), "refused an order from policy.hinterland: it needs 1 more trucks at A"},
		{"policy.hinterland", spoiling(func(m *pb.FlowOrder) { m.Served[0]++ }), "containers of demand at A"},
		{"policy.hinterland", spoiling(func(m *pb.FlowOrder) { m.Empty[0] = math.NaN() }), "a flow of NaN"},
		{"policy.hinterland", spoiling(func(m *pb.FlowOrder) { m.Served = nil }), "do not have an entry"},
		{"hinterland", spoiling(func(m *pb.NetworkState) { m.Stock[1] += float64(m.Step) }), "has 5 containers"},
		{"hinterland", spoiling(func(m *pb.NetworkState) { m.Parked[1] += float64(m.Step) }), "has 3 trucks"},
	} {
		s, err := loadInland(t, directTruck, nil)
		if err == nil {
			_, err = spoil(t, s, c.component, c.spoil)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
