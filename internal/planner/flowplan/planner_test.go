package flowplan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/planner/flowplan"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
)

const tables = `
	[hinterland]
	nodes_file = "nodes.csv"
	roads_file = "roads.csv"
	trucks_file = "trucks.csv"
	demand_file = "demand.csv"
`

func load(t testing.TB, document *scenario.Document, sets ...string) *scenario.Scenario {
	t.Helper()
	if err := document.Apply(scenario.Overrides{Sets: sets}); err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func example(t testing.TB, name string, sets ...string) *scenario.Scenario {
	t.Helper()
	document, err := catalog.BuiltIn.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return load(t, document, sets...)
}

func survey(t testing.TB, s *scenario.Scenario, step int) *hinterland.View {
	t.Helper()
	view, err := hinterlandlevel.Survey(t.Context(), s, step)
	if err != nil {
		t.Fatal(err)
	}
	return view
}

// twoTowns has four containers at A, to be at B by step 3, which is a drive of 3 steps at 3 each.
func twoTowns(t *testing.T, trucks int) *scenario.Document {
	return twintest.OpenWith(t, tables, map[string]string{
		"nodes.csv":  "node,storage_cost,parking_cost,handling_cost\nA,0,0,2\nB,0,0,2\n",
		"roads.csv":  "from,to,steps\nA,B,3\n",
		"trucks.csv": fmt.Sprintf("node,trucks\nA,%d\n", trucks),
		"demand.csv": "step,from,to,containers,due\n0,A,B,4,3\n",
	})
}

// Over 4 steps, a container that leaves at once costs c, and the b that do not cost 30·b² in the last
// step. So b = c/60, unless trucks are short. c is 9 for the drive and 2 for each move or departure.
func TestTwoTownsByHand(t *testing.T) {
	for _, c := range []struct {
		trucks     int
		costing    flowplan.Costing
		each, left float64
	}{
		{1000, flowplan.Together, 13, 13.0 / 60},
		{1000, flowplan.ContainersOnly, 11, 11.0 / 60},
		{1, flowplan.Together, 13, 3},
	} {
		view := survey(t, load(t, twoTowns(t, c.trucks)), 0)
		order, got := flowplan.NewPlanner(view.Network, 4, c.costing).Plan(view.State, qp.Options{Tolerance: 1e-8, Iterations: 1e6})
		want := c.each*(4-c.left) + 30*c.left*c.left
		if sent := hinterland.Sum(order.Loaded); math.Abs(got.Objective-want) > 1e-4 || math.Abs(sent-(4-c.left)) > 1e-3 {
			t.Errorf("%+v: it sends %v at a cost of %v, want a cost of %v", c, sent, got.Objective, want)
		}
	}
}

// The model refuses an order that breaks a limit, and the audit checks each step again.
func TestTheAppliedStepIsFeasibleHoweverEarlyTheSolverStops(t *testing.T) {
	overloaded := []string{
		"hinterland.nodes_file=nodes-tight.csv", "hinterland.trucks_file=trucks-p3.csv", "hinterland.timetable_file=generated-timetable-tight.csv",
		"hinterland.delay_share=0.1", "hinterland.steps=60",
	}
	for _, sets := range need.Sample(1, [][]string{
		{"policy.hinterland.iterations=1"},
		{"policy.hinterland.iterations=30"},
		{"policy.hinterland.iterations=30", "hinterland.whole=true", "policy.hinterland.use=mpc-containers"},
	}) {
		s := example(t, "hinterland-paper", append(sets, overloaded...)...)
		if outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{}); err != nil || outcome.Facts().Steps != 60 {
			t.Errorf("%v: %v", sets, err)
		}
	}
}

func TestWholeNumbersDeliverEverything(t *testing.T) {
	for _, s := range []*scenario.Scenario{
		load(t, twoTowns(t, 1), "hinterland.whole=true", "policy.hinterland.use=mpc", "policy.hinterland.horizon=12"),
		example(t, "hinterland", "hinterland.whole=true"),
	} {
		outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
		if err != nil || outcome.KPIs["unserved_demand"] != 0 || outcome.KPIs["containers"] == 0 {
			t.Errorf("%s: got %v, %v", s.Name, outcome.KPIs, err)
		}
	}
}

func TestAHorizonShorterThanARoundTripIsRefusedUnlessAskedFor(t *testing.T) {
	run := func(sets ...string) error {
		document := twoTowns(t, 1)
		if err := document.Apply(scenario.Overrides{Sets: append(sets, "hinterland.steps=5", "policy.hinterland.use=mpc")}); err != nil {
			return err
		}
		s, err := twin.Load(t.Context(), document)
		if err == nil {
			_, err = twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
		}
		return err
	}
	const want = "is 3 steps, which is shorter than a round trip: it takes 3 to fetch a container at A and deliver it at B"
	if err := run("policy.hinterland.horizon=3"); !mistake.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
	if err := run("policy.hinterland.horizon=3", "policy.hinterland.short_horizon=true"); err != nil {
		t.Error(err)
	}
	if err := run("policy.hinterland.horizon=4"); err != nil {
		t.Error(err)
	}
}
