package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/maxplus"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// fixedSchedule is a policy that orders every stop at the first instant, at random.
type fixedSchedule struct {
	core.Component
	random   *rand.Rand
	view     transport.View
	problem  *maxplus.Problem
	schedule maxplus.Schedule
	fullest  int
}

func (f *fixedSchedule) Step(in core.Input, out *core.Output) error {
	if err := f.view.Update(in); err != nil || f.problem != nil || len(f.view.Queues) == 0 || len(f.view.Queues[0]) == 0 {
		return err
	}
	f.problem = maxplus.NewProblem(&f.view, math.MaxInt)
	for !f.draw() { // a draw can fill every vehicle with containers whose turn has not come
		f.fullest = 0
	}
	for _, c := range f.schedule.Order {
		f.view.Order(f.problem.Jobs[c.Job()], f.schedule.Vehicle[c.Job()], c.Dropoff())
	}
	f.view.Send(out, "at random")
	return nil
}

// draw takes any stop that may come next, until none may. It reports whether that was all of them.
func (f *fixedSchedule) draw() bool {
	p := f.problem
	s := maxplus.Schedule{Vehicle: make([]int, len(p.Jobs))}
	made, carried, atQuay := make([]int, len(p.Jobs)), make([]int, p.Vehicles()), make([]bool, len(p.Jobs))
	for range 100 * len(p.Jobs) * len(p.Jobs) {
		j, v := f.random.IntN(len(p.Jobs)), f.random.IntN(p.Vehicles())
		c := maxplus.Cycle(2*j + made[j])
		if made[j] == 2 || made[j] == 0 && carried[v] == p.Capacity {
			continue
		}
		if p.Place(c) < p.QuayCranes {
			if atQuay[j] = j == 0 || p.Jobs[j-1].Crane != p.Jobs[j].Crane || atQuay[j-1]; !atQuay[j] {
				continue
			}
		}
		if made[j]++; c.Dropoff() {
			carried[s.Vehicle[j]]--
		} else {
			s.Vehicle[j] = v
			carried[v]++
		}
		s.Order, f.fullest = append(s.Order, c), max(f.fullest, slices.Max(carried))
	}
	f.schedule = s
	return len(s.Order) == 2*len(p.Jobs)
}

func TestAnyFixedScheduleRunsAsEquation7Says(t *testing.T) {
	multiLoad := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 7))
		s, err := twin.Load(t.Context(), twintest.OpenWith(t, fmt.Sprintf(`
			seed = %d
			start = 2025-03-01
			crane = {use = "cycles", count = %d, jobs_per_crane = %d, lookahead = 5, finish = "%ds", start_spread = "30s"}
			truck = {vehicles = %d, capacity = %d, stack_cranes = %d, transfer = "%ds", finish = "%ds", start_spread = "200s"}`,
			seed, 1+random.IntN(3), 1+random.IntN(4), 25*random.IntN(3),
			2+random.IntN(4), 1+random.IntN(3), 1+random.IntN(6), 10+random.IntN(40), 20*random.IntN(3)), nil))
		if err != nil {
			t.Fatal(err)
		}
		started, err := twin.Start(t.Context(), s, twin.InProcess)
		if err != nil {
			t.Fatal(err)
		}
		fixed, moves := &fixedSchedule{random: random}, map[int64]results.Move{}
		started.Tamper("policy.transport", func(c core.Component) core.Component { fixed.Component = c; return fixed })
		if _, err := started.Run(t.Context(), twin.Watchers{Moves: func(m *results.Move) error { moves[int64(m.Job)] = *m; return nil }}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		p := fixed.problem
		ready, err := p.ReadyTimes(fixed.schedule)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, c := range fixed.schedule.Order {
			move := moves[p.Jobs[c.Job()].Id]
			ended := move.AtStack
			if p.Place(c) < p.QuayCranes {
				ended = move.AtQuay
			}
			if simulated := ended.Sub(twintest.Day) + p.CycleAt(p.Place(c)).Finish; simulated != ready[c] {
				t.Fatalf("seed %d: cycle %d is ready at %v, and at %v by equation (7)", seed, c, simulated, ready[c])
			}
		}
		if fixed.fullest > 1 {
			multiLoad++
		}
	}
	if multiLoad < 50 {
		t.Errorf("only %d schedules had a vehicle with several containers", multiLoad)
	}
}

func runJobList(t *testing.T, settings string) map[string]float64 {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, "start = 2025-03-01\ndetail = 'totals'\n"+settings, nil))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatalf("%v, with %s", err, settings)
	}
	return outcome.KPIs
}

func TestMPSCarriesEveryContainerWhateverHappens(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 8))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		settings := fmt.Sprintf(`
			seed = %d
			berth.count = 2
			crane = {use = "cycles", count = 3, lookahead = %s, finish = %q, spread = %s}
			policy.transport = {use = "mps", effort = 1500, horizon = %s, notice = %q}
			[truck]
			vehicles = %d
			capacity = %d
			spread = %[4]s
			%[9]s`,
			seed, pick("1", "4", "9"), pick("0s", "20s"), pick("0", "0.3"), pick("1", "6"), pick("0s", "20s"), 1+random.IntN(7), 1+random.IntN(3),
			pick("", "vehicle_breakdowns = {time_between_breakdowns = '1h', time_to_repair = '10m'}"))
		calls := fmt.Sprintf("arrival,load\n%s,30\n%s,25\n%s,5\n", twintest.At(0), twintest.At(0.2), twintest.At(0.5))
		if outcome, _ := traceOf(t, settings, calls); outcome.KPIs["containers"] != 60 {
			t.Errorf("seed %d: %v containers were moved, of 60", seed, outcome.KPIs["containers"])
		}
	}
}

func TestMPSBeatsGreedyOnALongJobList(t *testing.T) {
	const terminal = "crane = {use = 'cycles', count = 4, jobs_per_crane = 60, spread = 0.1}\ntruck.spread = 0.1\npolicy.transport.use = "
	greedy, mps := runJobList(t, terminal+"'greedy'")["turnaround_h_total"], runJobList(t, terminal+"'mps'")["turnaround_h_total"]
	if mps > 0.95*greedy {
		t.Errorf("the ships stay %v h under mps, and %v h under greedy", mps, greedy)
	}
}

// With next to no effort for the native search, the gain can only be the solver's.
func TestMPSWithASolver(t *testing.T) {
	milptest.Need(t)
	gains := 0
	for _, seed := range []int{4, 5, 7} {
		stay := func(settings string) float64 {
			return runJobList(t, fmt.Sprintf(`
				seed = %d
				crane = {use = "cycles", count = 2, jobs_per_crane = 3}
				truck.vehicles = 2
				policy.transport = {use = "mps", %s}`, seed, settings))["turnaround_h_total"]
		}
		solved := stay("solver = 'cbc', effort = 1")
		if native := stay("effort = 12000"); solved != native {
			t.Errorf("seed %d: the ship stays %v h by CBC, and %v h by the native search", seed, solved, native)
		}
		if solved < stay("effort = 1") {
			gains++
		}
	}
	if gains == 0 {
		t.Error("CBC never improved on the plan that it was given")
	}
}
