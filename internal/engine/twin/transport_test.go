package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// The one stack crane is 60 s from the one quay crane, and the first vehicle starts at the quay.
const oneOfEach = `
	start = 2025-03-01
	crane = {use = "cycles", count = 1, finish = "15s", jobs_file = "jobs.csv"}
	[truck]
	stack_cranes = 1
	apron_m = 180
`

func loadJobs(t *testing.T, settings, jobs string) (*scenario.Scenario, error) {
	t.Helper()
	return twin.Load(t.Context(), twintest.OpenWith(t, settings, map[string]string{"jobs.csv": "crane,stack,kind\n" + jobs}))
}

// Every case is worked out by hand, in seconds, with 75 to prepare at the quay, 100 at the stack
// and 30 for a transfer.
func TestHandovers(t *testing.T) {
	for _, c := range []struct{ name, settings, jobs, want string }{
		{"the crane waits for the only vehicle", "vehicles = 1", "1,1,discharge\n1,1,discharge\n", "V1 105 195 waited 0, V1 285 375 waited 60"},
		{"with two it does not", "vehicles = 2", "1,1,discharge\n1,1,discharge\n", "V2 105 195 waited 0, V1 225 325 waited 0"},
		{"loading starts at the stack", "vehicles = 1", "Q1,S1,load\n", "V1 220 130 waited 115"},
		{
			"a breakdown holds up the drive", "vehicles = 1\nbreakdowns = [{machine = 'V1', from = 2025-03-01T00:02:00, duration = '100s'}]",
			"1,1,discharge\n", "V1 105 295 waited 0",
		},
	} {
		s, err := loadJobs(t, oneOfEach+c.settings, c.jobs)
		var moves []string
		if err == nil {
			_, err = twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Moves: func(m *results.Move) error {
				moves = append(moves, fmt.Sprintf("V%d %v %v waited %v", m.Vehicle, m.AtQuay.Sub(twintest.Day).Seconds(), m.AtStack.Sub(twintest.Day).Seconds(), m.CraneWaitS))
				return nil
			}})
		}
		if got := strings.Join(moves, ", "); err != nil || got != c.want {
			t.Errorf("%s: got %s and %v, want %s", c.name, got, err, c.want)
		}
	}
}

// The crane and the vehicle each work for 120 s.
func TestABreakdownIsNoWork(t *testing.T) {
	s, err := loadJobs(t, oneOfEach+"vehicles = 1\nbreakdowns = [{machine = 'V1', from = 2025-03-01T00:18:50, duration = '805s'}]\n"+
		"[[crane.breakdowns]]\ncrane = 1\nfrom = 2025-03-01T00:00:30\nduration = '1000s'", "1,1,discharge\n")
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]float64{"makespan_h": 2000.0 / 3600, "crane_hours": 120.0 / 3600, "vehicle_utilisation": 120.0 / 2000} {
		if got := outcome.KPIs[key]; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

func TestTransportKPIs(t *testing.T) {
	s, err := loadJobs(t, oneOfEach+"vehicles = 1", "1,1,discharge\n1,1,discharge\n")
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	// The crane is ready again at 300 s. The vehicle drives three times, once empty.
	for key, want := range map[string]float64{
		"containers": 2, "makespan_h": 375.0 / 3600, "turnaround_h_total": 300.0 / 3600, "moves_per_hour": 24,
		"crane_wait_share": 0.2, "empty_driving_share": 1.0 / 3, "vehicle_utilisation": 300.0 / 375,
	} {
		if got := outcome.KPIs[key]; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

func TestJobMistakes(t *testing.T) {
	for want, jobs := range map[string]string{
		`jobs.csv:3: crane "2" is not one of 1 to 1`: "1,1,load\n2,1,load\n",
		"jobs.csv:2: stack 4 is not one of the 1":    "1,4,load\n",
		`jobs.csv:2: kind "shift" is neither`:        "1,1,shift\n",
		"jobs.csv: has no rows":                      "",
	} {
		if _, err := loadJobs(t, oneOfEach, jobs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

const byContainer = "berth.count = 2\ncrane = {use = 'cycles', count = 3}\n[truck]\n"

func TestAShortageOfVehiclesLengthensAStay(t *testing.T) {
	const calls = "arrival,load\n2025-03-01 00:00,300\n"
	stay := func(vehicles int) float64 {
		return twintest.Run(t, byContainer+fmt.Sprintf("stack_cranes = 60\nstack_spacing_m = 3\nvehicles = %d", vehicles), calls).KPIs["turnaround_h_total"]
	}
	// Three cranes that never wait take 100 cycles of 105 s each.
	if least, many, few := 100*105.0/3600, stay(30), stay(3); many < least || many > 1.03*least || few < 1.3*least {
		t.Errorf("the stay is %v h with 30 vehicles and %v h with 3, and %v h without waiting", many, few, least)
	}
}

// The audit watches each of these runs, and counts every ship's containers.
func TestRandomTerminalsByContainer(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 6))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		settings := fmt.Sprintf(`
			seed = %d
			detail = %q
			policy.quay.use = %q
			berth = %s
			[crane]
			use = "cycles"
			count = %d
			gap_m = 30
			speed_m_per_min = 30
			move_time = "10m"
			min_cranes = %s
			lookahead = %s
			finish = %q
			spread = %s
			%s
			[truck]
			vehicles = %d
			spread = %[9]s
			%[12]s`,
			seed, pick("moves", "totals", "totals"), pick("fcfs-dbqa", "planner"),
			pick("{count = 3, mooring = '10m'}", "{use = 'continuous', length_m = 700, gap_m = 10}"), 2+random.IntN(5), pick("1", "2"),
			pick("1", "4"), pick("0s", "20s"), pick("0", "0.3"), pick("", "time_between_breakdowns = '3h'\ntime_to_repair = '30m'"),
			1+random.IntN(9), pick("", "vehicle_breakdowns = {time_between_breakdowns = '2h', time_to_repair = '10m'}"))
		calls, total := "arrival,load,length\n", 0
		for range 1 + random.IntN(5) {
			load := random.IntN(70)
			calls, total = calls+fmt.Sprintf("%s,%d,%d\n", twintest.At(3*random.Float64()), load, 100+random.IntN(200)), total+load
		}
		if outcome, _ := traceOf(t, settings, calls); outcome.KPIs["containers"] != float64(total) {
			t.Errorf("seed %d: %v containers were moved, of %d", seed, outcome.KPIs["containers"], total)
		}
	}
}

func TestImpossibleDispatchesAreRefusedAndBrokenModelsCaught(t *testing.T) {
	for _, c := range []struct {
		component string
		spoil     func(any)
		want      string
	}{
		{"policy.transport", spoiling(func(m *pb.Dispatch) { m.Stops[1].Vehicle ^= 1 }), "has not been sent to pick that container up"},
		{"policy.transport", spoiling(func(m *pb.Dispatch) { m.Stops[1].Dropoff = false }), "ordered already"},
		{"policy.transport", spoiling(func(m *pb.Dispatch) { m.Stops[0].Job += 2 }), "has an earlier job"},
		{"policy.transport", spoiling(func(m *pb.Dispatch) { m.Stops[0].Vehicle = 99 }), "no vehicle 100"},
		{"policy.transport", spoiling(func(m *pb.Dispatch) { m.Stops = nil }), "1 of 1 ships unserved"},
		{"truck", spoiling(func(m *pb.Handover) { m.Place ^= 1 }), "at the wrong crane"},
		{"truck", spoiling(func(m *pb.Handover) { m.Started-- }), "before its vehicle and its crane are both ready"},
		{"crane", spoiling(func(m *pb.Progress) { m.Remaining-- }), "of its load left"},
	} {
		_, err := runSpoilt(t, byContainer, "arrival,load\n2025-03-01 00:00,40\n", c.component, c.spoil)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
