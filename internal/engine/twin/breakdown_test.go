package twin_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A small effort keeps mps quick.
var transportPolicies = []string{`{use = "greedy"}`, `{use = "rules"}`, `{use = "mps", effort = 300}`}

// machineDown and craneDown are scheduled breakdowns, for the tables truck and crane.
func machineDown(machine string, hour float64, lasts string) string {
	return fmt.Sprintf("breakdowns = [{machine = %q, from = %s, duration = %q}]\n", machine, twintest.At(hour), lasts)
}

func craneDown(crane int, hour float64, lasts string) string {
	return fmt.Sprintf("breakdowns = [{crane = %d, from = %s, duration = %q}]\n", crane, twintest.At(hour), lasts)
}

// port is a terminal whose two ships, of so many containers each, arrive together.
type port struct {
	seed                     uint64
	policy                   string
	load, cranes, vehicles   int
	moreOfCrane, moreOfTruck string
}

func (p port) turnaround(t *testing.T) float64 {
	t.Helper()
	kpis := twintest.Run(t, fmt.Sprintf(
		"seed = %d\ndetail = 'totals'\nberth.count = 2\npolicy.transport = %s\n[crane]\nuse = 'cycles'\ncount = %d\n%s\n[truck]\nvehicles = %d\n%s",
		p.seed, p.policy, p.cranes, p.moreOfCrane, p.vehicles, p.moreOfTruck),
		fmt.Sprintf("arrival,load\n%s,%d\n%[1]s,%[2]d\n", twintest.At(0), p.load)).KPIs
	if kpis["containers"] != float64(2*p.load) {
		t.Errorf("%v containers were moved in %+v", kpis["containers"], p)
	}
	return kpis["turnaround_h_total"]
}

func within(got, want, share float64) bool { return math.Abs(got-want) <= share*want }

// Five cranes that never wait take 7 h over 1,200 containers, so the two ships stay 14 h together.
func TestOneBreakdownDoesNotStopTheTerminal(t *testing.T) {
	for _, c := range []struct {
		crane, truck string
		want         float64
	}{
		{crane: craneDown(2, 1, "24h"), want: 2 * 1200 * 105.0 / 3600 / 5},
		{truck: machineDown("V3", 1, "24h"), want: 2 * 1200 * 105.0 / 3600 / 6},
		{truck: machineDown("S4", 1, "24h"), want: 2 * 1200 * 105.0 / 3600 / 6},
	} {
		got := port{1, transportPolicies[0], 600, 6, 24, c.crane, c.truck}.turnaround(t)
		if t.Logf("%.2f h with %s%s", got, c.crane, c.truck); !within(got, c.want, 0.1) {
			t.Errorf("the ships stay %.1f h, want about %.1f h", got, c.want)
		}
	}
}

func TestAMachineDownForTwoDaysCostsWhatOneFewerDoes(t *testing.T) {
	worst := 0.0
	for seed := range uint64(need.Sweep(6, 18)) {
		random := rand.New(rand.NewPCG(seed, 12))
		whole := port{seed: seed, policy: transportPolicies[seed%3], load: 500 + random.IntN(200), cranes: 3 + random.IntN(3)}
		whole.vehicles = whole.cranes * (2 + random.IntN(3))
		whole.moreOfCrane = fmt.Sprintf("spread = 0.1\nloading_share = %.1f\n", float64(random.IntN(3))/2)
		whole.moreOfTruck = fmt.Sprintf("spread = 0.1\nstack_cranes = %d\n", 3*whole.cranes)
		broken, fewer, from := whole, whole, random.Float64()
		if seed%2 == 0 {
			broken.moreOfCrane += craneDown(1+random.IntN(whole.cranes), from, "48h")
			fewer.cranes--
		} else {
			broken.moreOfTruck += machineDown(fmt.Sprint("V", 1+random.IntN(whole.vehicles)), from, "48h")
			fewer.vehicles--
		}
		got, want := broken.turnaround(t), fewer.turnaround(t)
		if worst = max(worst, math.Abs(got/want-1)); !within(got, want, 0.15) {
			t.Errorf("the ships stay %.1f h, and %.1f h with one machine fewer, in %+v", got, want, broken)
		}
	}
	t.Logf("the largest difference is %.1f%%", 100*worst)
}

func TestVehiclesThatAreNearlyAlwaysAvailableCostLittle(t *testing.T) {
	turnaround := func(sets ...string) float64 {
		document, err := catalog.BuiltIn.OpenExample("fleet-size")
		if err != nil {
			t.Fatal(err)
		}
		if err := document.Apply(scenario.Overrides{Sets: append(sets, "detail=totals")}); err != nil {
			t.Fatal(err)
		}
		s, err := twin.Load(t.Context(), document)
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
		if err != nil {
			t.Fatal(err)
		}
		return outcome.KPIs["turnaround_h_total"]
	}
	for _, policy := range transportPolicies {
		undisturbed := turnaround("policy.transport=" + policy)
		for _, repair := range []int{2, 10, 30, 120} {
			got := turnaround("policy.transport="+policy,
				fmt.Sprintf(`truck.vehicle_breakdowns={time_between_breakdowns="%dm",time_to_repair="%dm"}`, 49*repair, repair))
			if t.Logf("%s, repairs of %d min: %+.1f%%", policy, repair, 100*(got/undisturbed-1)); !within(got, undisturbed, 0.15) {
				t.Errorf("the ships stay %.1f h, and %.1f h undisturbed", got, undisturbed)
			}
		}
	}
}

// Every case is worked out by hand, in seconds, as in TestHandovers. V1 starts at Q1 and V2 at S1.
func TestRecoveries(t *testing.T) {
	const second = 1.0 / 3600
	for _, c := range []struct{ name, settings, jobs, want string }{
		{
			"a discharged container is recovered from its vehicle after 30 minutes",
			"vehicles = 1\n" + machineDown("V1", 120*second, "48h"), "1,1,discharge\n", "Q1 V1 S1 105 1920",
		},
		{
			"or after the time that is set",
			"vehicles = 1\nrecovery = '10m'\n" + machineDown("V1", 120*second, "48h"), "1,1,discharge\n", "Q1 V1 S1 105 720",
		},
		{
			"another vehicle takes a job that has not begun",
			"vehicles = 2\n" + machineDown("V2", 50*second, "48h"), "1,1,discharge\n", "Q1 V1 S1 105 195",
		},
		{
			"the stack crane does not wait for a broken vehicle",
			"vehicles = 2\n" + machineDown("V2", 120*second, "48h"), "1,1,discharge\n1,1,discharge\n", "Q1 V1 S1 225 315, Q1 V2 S1 105 1920",
		},
		{
			"a container for loading goes back to the stack, and another vehicle fetches it",
			"vehicles = 2\n" + machineDown("V1", 150*second, "48h"), "1,1,load\n", "Q1 V2 S1 2170 2080",
		},
		{
			"a vehicle is relieved of a container for a broken stack crane",
			"vehicles = 1\n" + machineDown("S1", 120*second, "48h"), "1,1,discharge\n", "Q1 V1 S1 105 1920",
		},
		{
			"the only crane takes its job up again after its repair",
			"vehicles = 1\n[crane]" + craneDown(1, 30*second, "1000h"), "1,1,discharge\n", "Q1 V1 S1 3.600135e+06 3.600225e+06",
		},
	} {
		truck, crane, _ := strings.Cut(c.settings, "[crane]")
		for _, policy := range transportPolicies[:2] {
			s, err := loadJobs(t, "start = 2025-03-01\npolicy.transport = "+policy+"\n[crane]\nuse = 'cycles'\ncount = 1\nfinish = '15s'\njobs_file = 'jobs.csv'\n"+
				crane+"[truck]\nstack_cranes = 1\napron_m = 180\n"+truck, c.jobs)
			var moves []string
			if err == nil {
				_, err = twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Moves: func(m *results.Move) error {
					moves = append(moves, fmt.Sprintf("Q%d V%d S%d %v %v", m.Crane, m.Vehicle, m.Stack,
						math.Round(m.AtQuay.Sub(twintest.Day).Seconds()), math.Round(m.AtStack.Sub(twintest.Day).Seconds())))
					return nil
				}})
			}
			if got := strings.Join(moves, ", "); err != nil || got != c.want {
				t.Errorf("%s: got %s and %v, want %s", c.name, got, err, c.want)
			}
		}
	}
}

func TestAShipWhoseOnlyCraneBreaksGetsAnother(t *testing.T) {
	const calls, work = "arrival,load,max_cranes\n2025-03-01 00:00,100,1\n", 100 * 105.0 / 3600
	settings := "berth.count = 1\n[crane]\nuse = 'cycles'\ncount = 2\n" + craneDown(1, 1, "48h") + "[truck]\nvehicles = 6"
	if got := twintest.Run(t, settings, calls).KPIs["turnaround_h_total"]; got < work+0.45 || got > work+0.75 {
		t.Errorf("the ship stays %.2f h, want %.2f h of work and half an hour for the recovery", got, work)
	}
}

func TestTheOtherCranesShareOutAJobList(t *testing.T) {
	for _, policy := range transportPolicies {
		stay := func(cranes int, breakdown string) float64 {
			return runJobList(t, fmt.Sprintf("policy.transport = %s\n[crane]\nuse = 'cycles'\ncount = %d\njobs_per_crane = %d\n%s"+
				"[truck]\nvehicles = 15\nstack_cranes = 20\nstack_spacing_m = 10", policy, cranes, 600/cranes, breakdown))["turnaround_h_total"]
		}
		if got, want := stay(3, craneDown(2, 0.1, "48h")), stay(2, ""); !within(got, want, 0.1) {
			t.Errorf("%s: the ship stays %.1f h, and %.1f h with two cranes", policy, got, want)
		}
		// Three cranes make up three lost hours in one.
		if got, want := stay(3, craneDown(2, 0.5, "3h")), stay(3, "")+1; !within(got, want, 0.1) {
			t.Errorf("%s: the ship stays %.1f h, want about %.1f h", policy, got, want)
		}
	}
}

// unaware is a policy that reads only the messages that there were before breakdowns were reported.
type unaware struct{ core.Component }

func (u unaware) Describe() core.Spec {
	spec := u.Component.Describe()
	spec.Reads = sdk.Topics(&pb.QuayCycles{}, &pb.Yard{}, &pb.Job{}, &pb.Handover{})
	return spec
}

// Every kind of machine breaks often, under the audit. Each container must be moved exactly once.
func TestBreakdownsNeverLoseAContainerOrLockTheTerminal(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 13))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		often := func() string {
			return pick("", "time_between_breakdowns = '20m', time_to_repair = '3m'", "time_between_breakdowns = '1h', time_to_repair = '40m'")
		}
		cranes, files, source := 1+random.IntN(4), map[string]string{}, "start = 2025-03-01\ncrane.jobs_file = 'jobs.csv'"
		const containers = 60
		files["jobs.csv"] = "crane,stack,kind,ship\n"
		for range containers {
			files["jobs.csv"] += fmt.Sprintf("%d,%d,%s,%s\n", 1+random.IntN(cranes), 1+random.IntN(2), pick("load", "discharge"), pick("a", "b", "c"))
		}
		if random.IntN(2) == 0 {
			files["calls.csv"] = fmt.Sprintf("arrival,load,length,max_cranes\n%s,35,200,%d\n%s,25,250,2\n", twintest.At(0), 1+random.IntN(3), twintest.At(0.2))
			source = "calls.file = 'calls.csv'\ncrane.gap_m = 30\ncrane.speed_m_per_min = 30\nberth = " + pick("{count = 2}", "{use = 'continuous', length_m = 700}")
		}
		settings := fmt.Sprintf(`
			seed = %d
			detail = "moves"
			%s
			policy.transport = %s
			crane.use = "cycles"
			crane.count = %d
			crane.lookahead = %s
			crane.finish = %q
			crane.spread = %s
			%s
			[truck]
			vehicles = %d
			capacity = %d
			stack_cranes = %d
			finish = %[6]q
			spread = %[7]s
			recovery = %[12]q
			vehicle_breakdowns = {%s}
			stack_crane_breakdowns = {%s}`,
			seed, source, transportPolicies[seed%3], cranes, pick("1", "4", "7"), pick("0s", "20s"), pick("0", "0.3"),
			strings.NewReplacer("time_", "crane.time_", ", ", "\n").Replace(often()),
			1+random.IntN(7), 1+random.IntN(3), 2+random.IntN(4), pick("0s", "5m", "30m"), often(), often())
		s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, files))
		if err != nil {
			t.Fatal(err)
		}
		started, err := twin.Start(t.Context(), s, twin.InProcess)
		if err != nil {
			t.Fatal(err)
		}
		if seed%4 == 0 {
			started.Tamper("policy.transport", func(c core.Component) core.Component { return unaware{c} })
		}
		var moved []string
		_, err = started.Run(t.Context(), twin.Watchers{Moves: func(m *results.Move) error {
			moved = append(moved, fmt.Sprint(m.Ship, " ", m.Number))
			return nil
		}})
		slices.Sort(moved)
		if moves, different := len(moved), len(slices.Compact(moved)); err != nil || moves != containers || different != containers {
			t.Fatalf("%d moves of %d containers, want %d, and %v, in %s", moves, different, containers, err, settings)
		}
	}
}

func TestTheAuditChecksRecoveries(t *testing.T) {
	settings := byContainer + "vehicle_breakdowns = {time_between_breakdowns = '1h', time_to_repair = '2h'}"
	for _, c := range []struct {
		spoil func(any)
		want  string
	}{
		{spoiling(func(m *pb.Yard) { m.Recovery++ }), "has been down for 30m0.000000001s"},
		{spoiling(func(m *pb.Recovered) { m.Vehicle ^= 1 }), "is not on vehicle"},
		{spoiling(func(m *pb.Withdrawn) { m.Job += 1000 }), "is not in hand"},
		{spoiling(func(m *pb.MachineStatus) { m.Vehicle = nil }), "must name one vehicle or crane"},
	} {
		_, err := runSpoilt(t, settings, "arrival,load\n2025-03-01 00:00,300\n", "truck", c.spoil)
		if !errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want the audit to say %q", err, c.want)
		}
	}
}

func TestTheAuditCatchesATransferByAMachineThatIsDown(t *testing.T) {
	s := twintest.Load(t, byContainer+machineDown("V1", 0.2, "10m"), "arrival,load\n2025-03-01 00:00,100\n")
	started, err := twin.Start(t.Context(), s, twin.InProcess)
	if err != nil {
		t.Fatal(err)
	}
	started.Tamper("policy.transport", func(c core.Component) core.Component { return unaware{c} })
	started.Tamper("truck", func(c core.Component) core.Component {
		return broken{c, spoiling(func(m *pb.MachineStatus) { m.Down = true })}
	})
	if _, err := started.Run(t.Context(), twin.Watchers{}); !errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), "by a machine that is down") {
		t.Errorf("got %v, want the audit to object", err)
	}
}
