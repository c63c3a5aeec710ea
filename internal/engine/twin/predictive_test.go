package twin_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
)

// follower gives a plan's orders a microsecond after their times, whatever the terminal does.
type follower struct {
	core.Component
	quay.View
	plan berthplan.Plan
}

func (f *follower) Step(in core.Input, out *core.Output) error {
	if err := f.Update(in); err != nil || len(f.plan.Splits) == 0 {
		return err
	}
	at := func() core.Time {
		return core.At(twintest.Day).Add(core.Hours(f.plan.Splits[0].At) + time.Microsecond*time.Duration(99-len(f.plan.Splits)))
	}
	if in.Now >= at() {
		for _, ship := range slices.Clone(f.Waiting) {
			if visit := f.plan.Visits[ship.Index]; visit.Berthed <= f.plan.Splits[0].At {
				f.OrderBerth(out, ship, f.Berths[visit.Berth], "")
			}
		}
		var counts []int
		for _, ship := range f.Working {
			counts = append(counts, f.plan.Splits[0].Cranes[ship.Index])
		}
		f.OrderCranes(out, counts, "")
		f.plan.Splits = f.plan.Splits[1:]
	}
	if len(f.plan.Splits) > 0 {
		out.WakeAt(at())
	}
	return nil
}

func TestThePredictorEqualsTheSimulatedTerminal(t *testing.T) {
	const settings = `
		berth = {count = 2, unmooring = "30m"}
		crane = {count = 5, max_cranes = 4, rate_per_hour = '(berth.name == "1" ? 25 : 18) * cranes ** -0.2'}
		cost = {crane_hour = 1250, ship_hour = 7500}`
	var terms [2]berthplan.Terms
	for n := 1.0; n <= 4; n++ {
		for b, rate := range []float64{25, 18} {
			terms[b].UnmooringH, terms[b].PerHour = 0.5, append(terms[b].PerHour, rate*math.Pow(n, 0.8))
		}
	}
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 3))
		problem := &berthplan.Problem{Berths: make([]berthplan.Berth, 2), Cranes: 5, CraneHour: 1250}
		calls := "arrival,load\n"
		for range 6 {
			ship := berthplan.Ship{
				Arrival: float64(random.IntN(12)), Load: float64(50 + random.IntN(500)), Min: 1, Max: 4, At: terms[:],
				HourCost: 7500, Due: math.Inf(1), BerthBy: math.Inf(1),
			}
			problem.Ships, calls = append(problem.Ships, ship), calls+fmt.Sprintf("%s,%v\n", twintest.At(ship.Arrival), ship.Load)
		}
		plan := berthplan.MPA(problem, 500)
		started, err := twin.Start(t.Context(), twintest.Load(t, settings, calls), twin.InProcess)
		if err != nil {
			t.Fatal(err)
		}
		started.Tamper("policy.quay", func(c core.Component) core.Component { return &follower{Component: c, plan: plan} })
		outcome, err := started.Run(t.Context(), twin.Watchers{})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for i, call := range outcome.Calls {
			if got, want := twintest.Hour(call.Departed), plan.Visits[i].Departed; math.Abs(got-want) > 1e-6 {
				t.Errorf("seed %d: ship %d left at hour %v, and %v was predicted", seed, i, got, want)
			}
		}
		if got := outcome.KPIs["cost_total"]; math.Abs(got-plan.Cost) > 1e-6*got {
			t.Errorf("seed %d: the run cost %v, and %v was predicted", seed, got, plan.Cost)
		}
	}
}

func decisionsOf(t *testing.T, settings, calls string) (*twin.Outcome, string) {
	t.Helper()
	var log bytes.Buffer
	outcome, err := twin.Simulate(t.Context(), twintest.Load(t, settings, calls), twin.InProcess, twin.Watchers{Decisions: twin.NewDecisionLog(&log, time.UTC, quaylevel.Level{})})
	if err != nil {
		t.Fatal(err)
	}
	return outcome, log.String()
}

func TestNoPolicySeesTheFuture(t *testing.T) {
	for _, policy := range berthPolicies() {
		changed := 0
		for seed := range uint64(8) {
			settings, calls := randomTerminal(seed)
			settings += fmt.Sprintf("\n[policy.quay]\nuse = %q", policy)
			log := func(arrival float64) (before []string, whole string) {
				late := fmt.Sprintf("%s,%s,200,100,8,\n", twintest.At(28), twintest.At(arrival))
				_, whole = decisionsOf(t, settings, calls+late)
				for line := range strings.Lines(whole) {
					if at, _ := time.Parse(time.RFC3339, strings.Split(line, `"`)[3]); twintest.Hour(at) < 30 {
						before = append(before, line)
					}
				}
				return before, whole
			}
			before, whole := log(30)
			moved, movedWhole := log(41)
			if !slices.Equal(before, moved) {
				t.Errorf("%s, seed %d: before the arrival it decided\n%s\nand with the arrival moved\n%s", policy, seed, before, moved)
			}
			if len(before) > 0 && whole != movedWhole {
				changed++
			}
		}
		if changed == 0 {
			t.Errorf("%s: moving the arrival never mattered, so the test shows nothing", policy)
		}
	}
}

// Every case is worked out by hand.
func TestThePlanner(t *testing.T) {
	const longThenShort = "id,eta,arrival,load\nlong,2025-03-01 00:00,2025-03-01 00:00,200\nshort,2025-03-01 01:00,2025-03-01 %s,10\n"
	for _, c := range []struct{ name, settings, calls, want, says string }{
		{
			"holds the berth for a short job", "", fmt.Sprintf(longThenShort, "01:00"),
			"long@1:2-22 short@1:1-2", "berth 1 is kept for ship short, which is expected 1 Mar 01:00",
		},
		{"does not where overtaking costs more", "overtaking_cost = 30", fmt.Sprintf(longThenShort, "01:00"), "long@1:0-20 short@1:20-21", "waited 19.0 h"},
		{"takes the least work first", "", aQueue, "a@1:0-4 b@1:7-10 c@1:5-7 d@1:4-5", "goes before ship b, which needs 3 crane-hours against 1"},
		{
			"keeps to a longest wait", "max_wait = '3h30m'", "id,arrival,load\na,2025-03-01 00:00,30\nb,2025-03-01 00:00,20\nc,2025-03-01 02:00,20\n",
			"a@1:2-5 b@1:0-2 c@1:5-7", "",
		},
		{"weighs priorities", "priority = 'ship.id == \"b\" ? 9 : 1'", aQueue, "a@1:7-11 b@1:1-4 c@1:5-7 d@1:4-5", ""},
		{
			"minds due times", "late_factor = 10", "id,arrival,load,due\na,2025-03-01 00:00,20,\nb,2025-03-01 00:00,30,2025-03-01 03:00\n",
			"a@1:3-5 b@1:0-3", "",
		},
	} {
		outcome, log := decisionsOf(t, aQueueTerminal+"[policy.quay]\nuse = 'planner'\n"+c.settings, c.calls)
		if got := stays(outcome); got != c.want || !strings.Contains(log, c.says) {
			t.Errorf("%s: got %s, want %s and %q in\n%s", c.name, got, c.want, c.says, log)
		}
	}
	outcome, _ := decisionsOf(t, aQueueTerminal+"policy.quay.use = 'planner'", fmt.Sprintf(longThenShort, "23:59"))
	if waited := twintest.Hour(outcome.Calls[0].Berthed); waited < 1 || waited > 20 {
		t.Errorf("the berth was held for %v h for a ship that was a day late", waited)
	}
	outcome, _ = decisionsOf(t, aQueueTerminal+"policy.quay = {use = 'planner', max_wait = '2h'}", fmt.Sprintf(longThenShort, "23:59"))
	if waited := twintest.Hour(outcome.Calls[0].Berthed); waited > 2 {
		t.Errorf("with a longest wait of 2 h, the berth was held for %v h", waited)
	}
}

// Alone, one crane does 30 in 3 hours, and any larger gang takes 10.
func TestThePlannerTakesNoCranesThatSlowTheWork(t *testing.T) {
	const terminal = "berth.count = 1\ncrane = {count = 8, rate_per_hour = 'cranes == 1 ? 10 : 3 / cranes'}\npolicy.quay.use = 'planner'"
	if outcome, _ := decisionsOf(t, terminal, "id,arrival,load\na,2025-03-01 00:00,30\n"); stays(outcome) != "a@1:0-3" {
		t.Errorf("got %s", stays(outcome))
	}
}
