package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// sets gives the arguments that set each key=value.
func sets(pairs ...string) (args []string) {
	for _, pair := range pairs {
		args = append(args, "--set", pair)
	}
	return args
}

var (
	quayCranesBreak    = sets("crane.time_between_breakdowns=40h", "crane.time_to_repair=20h")
	everyMachineBreaks = sets("crane.time_between_breakdowns=4h", "crane.time_to_repair=40m",
		"truck.vehicle_breakdowns.time_between_breakdowns=3h", "truck.vehicle_breakdowns.time_to_repair=40m",
		"truck.stack_crane_breakdowns.time_between_breakdowns=5h", "truck.stack_crane_breakdowns.time_to_repair=40m")
)

// buildModule builds a main.go in a module of its own, which requires this one as examples/go-policy does.
func buildModule(t *testing.T, source string) (program string) {
	dir := t.TempDir()
	writeFile(t, dir, "main.go", source)
	writeFile(t, dir, "go.sum", readText(t, inRepository(t, "examples/go-policy/go.sum")))
	writeFile(t, dir, "go.mod", strings.Replace(readText(t, inRepository(t, "examples/go-policy/go.mod")), "../..", inRepository(t, "."), 1))
	return buildIn(t, dir)
}

func buildIn(t *testing.T, module string) (program string) {
	program = filepath.Join(t.TempDir(), "policy.exe")
	tool(t, []string{"GOPROXY=off", "GOWORK=off"}, "go", "-C", module, "build", "-buildvcs=false", "-o", program)
	return program
}

func TestABuiltInPolicyCopiedIntoAModuleGivesTheBuiltInTrace(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	for _, c := range []struct {
		file, constructor, table, name string
		runs                           [][]string
	}{
		{"fcfs.go", "newFCFS", "policy.quay", "fcfs-dbqa", [][]string{
			{"tanjung-priok"}, slices.Concat([]string{"weekly-quay"}, sets("calls.generate.weeks=3"), quayCranesBreak),
		}},
		{"greedy.go", "newGreedy", "policy.transport", "greedy", [][]string{{"transport-1"}, append([]string{"fleet-size"}, everyMachineBreaks...)}},
		{"yard_lowest.go", "newLowest", "policy.yard", "lowest", [][]string{weekInTheYard}},
		{"direct_truck.go", "newDirectTruck", "policy.hinterland", "direct-truck", [][]string{{"hinterland"}}},
	} {
		source := strings.Replace(readText(t, inRepository(t, "plugins/policy/"+c.file)), "package policy\n",
			"package main\n\nimport \"github.com/quaytwin/quaytwin/sdk\"\n", 1)
		program := buildModule(t, source+fmt.Sprintf("\nfunc main() { sdk.Serve(%s()) }\n", c.constructor))
		for _, run := range c.runs {
			run = append(run, "--policy", c.name)
			want, got := summaryOfRun(t, nil, run...), summaryOfRun(t, nil, append(run, sets(commandAt(c.table, program))...)...)
			if got.TraceHash != want.TraceHash {
				t.Errorf("%q: the copy of %s gives %v, and the built-in one %v", run, c.file, got.KPIs, want.KPIs)
			}
		}
	}
}

// The rules are written on the host's own view, so the same trace shows that Python keeps the same one.
func TestThePythonDispatcherDecidesAsTheRulesDo(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	example := sets(commandAt("policy.transport", python, inRepository(t, "examples/python-dispatch/short_drive.py")))
	rules := sets("policy.transport.use=rules", "policy.transport.choose=vehicle.slack_s >= 0 ? vehicle.empty_drive_s : vehicle.arrives_s")
	broken := append([]string{"fleet-size"}, everyMachineBreaks...)
	for _, run := range need.Sweep([][]string{broken}, [][]string{broken, {"fleet-size"}}) {
		got, want := summaryOfRun(t, env, slices.Concat(run, example)...), summaryOfRun(t, nil, slices.Concat(run, rules)...)
		if got.TraceHash != want.TraceHash || got.KPIs["containers"] != 4*350 {
			t.Errorf("%q: it gives %v, and the rules %v", run, got.KPIs, want.KPIs)
		}
		greedy := summaryOfRun(t, nil, run...).KPIs
		if got.KPIs["empty_driving_share"] >= greedy["empty_driving_share"] || got.KPIs["makespan_h"] > 1.05*greedy["makespan_h"] {
			t.Errorf("%q: it should drive less empty than greedy, and be about as quick: %v against %v", run, got.KPIs, greedy)
		}
	}
}

func TestThePythonDispatcherFollowsStopsTwinLiftsAndTies(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	example := sets(commandAt("policy.transport", python, inRepository(t, "examples/python-dispatch/short_drive.py")))
	rules := sets("policy.transport.use=rules", "policy.transport.choose=vehicle.slack_s >= 0 ? vehicle.empty_drive_s : vehicle.arrives_s")
	run := slices.Concat([]string{"fleet-size"}, everyMachineBreaks, sets("truck.pooling=tied", "crane.twin_share=0.2",
		"crane.each=[{crane = 2, cycle_s = 'uniform(60, 200)'}]", "crane.stops=[{every_moves = 20, duration_min = 15}]"))
	got, want := summaryOfRun(t, env, slices.Concat(run, example)...), summaryOfRun(t, nil, slices.Concat(run, rules)...)
	if got.TraceHash != want.TraceHash || got.KPIs["crane_stop_h"] == 0 {
		t.Errorf("it gives %v, and the rules %v", got.KPIs, want.KPIs)
	}
}

// weekInTheYard is small enough for a policy in a process of its own, and full enough to dig in.
var weekInTheYard = append([]string{"yard-and-gate"}, sets("calls.generate.weeks=1",
	"calls.generate.services={A = {weekday = 'monday', time = '06:00', length_m = 200, load = 200}, B = {weekday = 'friday', time = '06:00', length_m = 200, load = 200}}",
	"yard.blocks=[{count = 2, cranes = 2, bays = 9, rows = 4, tiers = 4}, {area = 'reefer', bays = 4}]")...)

func TestThePythonYardPolicyGivesTheTraceOfLowest(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	example := sets(commandAt("policy.yard", python, inRepository(t, "examples/python-yard/lowest.py")))
	got, want := summaryOfRun(t, env, slices.Concat(weekInTheYard, example)...), summaryOfRun(t, nil, slices.Concat(weekInTheYard, sets("policy.yard.use=lowest"))...)
	if got.TraceHash != want.TraceHash || got.KPIs["rehandles_per_pickup"] == 0 {
		t.Errorf("it gives %v, and lowest %v", got.KPIs, want.KPIs)
	}
}

func TestThePythonHinterlandPolicyDeliversEverything(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	run := []string{"hinterland", "--policy", "direct-truck"}
	want := summaryOfRun(t, nil, run...).KPIs["containers"]
	got := summaryOfRun(t, env, append(run, sets(commandAt("policy.hinterland", python, inRepository(t, "examples/python-hinterland/shuttle.py")))...)...)
	if got.KPIs["containers"] != want || got.KPIs["unserved_demand"] != 0 || len(got.Warnings) > 0 {
		t.Errorf("it should deliver %v containers: %v %q", want, got.KPIs, got.Warnings)
	}
}

// The network refuses an order that is not possible, and the run then fails.
func TestAnyWishOfAPythonHinterlandPolicyIsMadePossible(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	python, env := pythonFromSource(t)
	policy := commandAt("policy.hinterland", python, inRepository(t, "cmd/quaytwin/testdata/sdk/policies.py"), "at-random")
	for _, whole := range []string{"true", "false"} {
		got := summaryOfRun(t, env, append([]string{"hinterland", "--policy", "direct-truck"}, sets(policy, "hinterland.whole="+whole)...)...)
		if got.KPIs["containers"] == 0 {
			t.Errorf("nothing is delivered: %v", got.KPIs)
		}
	}
}

// shipsWithHolds writes a scenario of generated calls at a rail, and gives its path and their load.
func shipsWithHolds(t *testing.T) (path string, load int) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(5, 8))
	calls := "arrival,length,holds\n"
	for i := range 40 {
		length, fore, middle, aft := 150+random.IntN(150), 20+random.IntN(200), random.IntN(3)*60, 20+random.IntN(200)
		calls += fmt.Sprintf("2025-03-%02dT%02d:00:00,%d,%d %d %d\n", 1+i/4, i%4*6, length, fore, middle, aft)
		load += fore + middle + aft
	}
	writeFile(t, dir, "calls.csv", calls)
	writeFile(t, dir, "port.toml", `calls.file = "calls.csv"
berth = { use = "continuous", length_m = 800, gap_m = 15 }
crane = { use = "rail", count = 5, gap_m = 25, rate_per_hour = 25, max_cranes = 2 }`)
	return filepath.Join(dir, "port.toml"), load
}

func TestGoAndPythonGiveTheSameOrdersForHoldsAndPairs(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	python, env := pythonFromSource(t)
	source := inRepository(t, "cmd/quaytwin/testdata/sdk/policies")
	program := buildModule(t, readText(t, source+".go"))
	rail, load := shipsWithHolds(t)
	for _, c := range []struct {
		policy, table, count string
		want                 float64
		run                  []string
	}{
		{"by-hold", "policy.quay", "crane_hours", float64(load) / 25, append([]string{rail}, quayCranesBreak...)},
		{"in-pairs", "policy.transport", "containers", 4 * 350, slices.Concat([]string{"fleet-size"}, sets("truck.capacity=2"), everyMachineBreaks)},
	} {
		inGo := summaryOfRun(t, nil, slices.Concat(c.run, sets(commandAt(c.table, program, c.policy)))...)
		inPython := summaryOfRun(t, env, slices.Concat(c.run, sets(commandAt(c.table, python, source+".py", c.policy)))...)
		if inGo.TraceHash != inPython.TraceHash || math.Abs(inGo.KPIs[c.count]-c.want) > 1e-6 {
			t.Errorf("%s gives %v in Go, and %v in Python", c.policy, inGo.KPIs, inPython.KPIs)
		}
	}
}
