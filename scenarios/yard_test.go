package scenarios_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

// tally counts what the quay, the vehicles and the yard each say of the ships' containers.
type tally struct {
	given, stowedOrFetched, atQuay     int
	leftQueue, withdrawn, recovered    int
	twins, offRoad, inland, quayCranes int
}

func (*tally) Settled(core.Time) error { return nil }

func (c *tally) Stepped(_ core.Time, out *core.Output) error {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	for _, message := range out.Messages {
		switch body := message.Body.(type) {
		case *pb.QuayCycles:
			c.quayCranes = len(body.Ready)
		case *pb.LiftsGiven:
			c.given += len(body.Lifts)
		case *pb.YardMove:
			count(&c.stowedOrFetched, body.Kind == pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP || body.Kind == pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP)
		case *pb.Handover:
			count(&c.atQuay, int(body.Place) < c.quayCranes)
		case *pb.AtYardCrane:
			count(&c.leftQueue, body.Gone)
		case *pb.Job:
			count(&c.twins, body.Twin)
		case *pb.Withdrawn:
			c.withdrawn++
		case *pb.Recovered:
			c.recovered++
		case *pb.StackFlow:
			c.inland += int(body.Collected + body.Delivered)
			c.offRoad += int(body.CollectedOffRoad + body.DeliveredOffRoad)
		}
	}
	return nil
}

// simulate runs an example under every audit, and checks that each container of each ship has gone all the way.
func simulate(t *testing.T, example string, unset []string, sets ...string) (*tally, map[string]float64, error) {
	t.Helper()
	document, err := catalog.BuiltIn.OpenExample(example)
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range unset {
		if err := document.Set("test", key, nil); err != nil {
			t.Fatal(err)
		}
	}
	if err := document.Apply(scenario.Overrides{Sets: sets}); err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		return nil, nil, err
	}
	c := &tally{}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Decisions: c})
	if err != nil {
		return nil, nil, err
	}
	loads := 0.0
	for _, call := range outcome.Calls {
		loads += float64(int(call.Load + 0.5))
	}
	if c.given == 0 || c.atQuay != c.given || c.stowedOrFetched != c.given || loads != float64(c.given) || outcome.KPIs["containers"] != loads {
		t.Errorf("%q: the ships' loads are %v, the vehicles carried %v, and the messages say %+v", sets, loads, outcome.KPIs["containers"], *c)
	}
	return c, outcome.KPIs, nil
}

var threeShips = []string{"calls.generate={count=3, gap_h=3, length_m=200, load=150}", "calls.notice=96h", "yard.start_fill=0.3"}

func TestShipsAreWorkedThroughAYardWhateverBreaksDown(t *testing.T) {
	breakdowns := []string{
		`truck.vehicle_breakdowns={time_between_breakdowns="3h", time_to_repair="40m"}`,
		"crane.time_between_breakdowns=4h", "crane.time_to_repair=40m", "yard.time_between_breakdowns=10h",
	}
	variants := [][]string{
		{"truck.recovery=10m"}, {"truck.recovery=0s"}, {"truck.pooling=tied", "detail=moves"}, {"crane.twin_share=0.3", "truck.capacity=2"},
		{"policy.transport.use=rules", "truck.recovery=10m"}, {"policy.transport.use=mps", "policy.transport.effort=200"},
	}
	var all tally
	for _, seed := range need.Sample(2, []int{1, 2, 3, 4, 5, 6}) {
		for _, variant := range variants {
			sets := append(append(append([]string{fmt.Sprint("seed=", seed)}, threeShips...), breakdowns...), variant...)
			c, _, err := simulate(t, "yard-and-gate", nil, sets...)
			if err != nil {
				t.Errorf("seed %d, %q: %v", seed, variant, err)
				continue
			}
			all.leftQueue, all.withdrawn, all.recovered, all.twins = all.leftQueue+c.leftQueue, all.withdrawn+c.withdrawn, all.recovered+c.recovered, all.twins+c.twins
		}
	}
	if min(all.leftQueue, all.withdrawn, all.recovered, all.twins) == 0 {
		t.Errorf("some of what was to be tried never happened: %+v", all)
	}
}

func TestALoadFollowsTheExportsThatMissTheirShip(t *testing.T) {
	c, _, err := simulate(t, "yard-and-gate", nil, append(threeShips, "calls.notice=2h", "gate.lanes_in=1", "gate.check_in_min=10")...)
	if err != nil {
		t.Fatal(err)
	}
	if c.given >= 3*150 {
		t.Errorf("the ships handled %d of 450 containers, though the gate lets in only 6 trucks an hour", c.given)
	}
}

func TestTheWholePortWithAYard(t *testing.T) {
	c, kpis, err := simulate(t, "whole-port", []string{"truck.stack_cranes", "truck.stack_spacing_m", "truck.stack_capacity"},
		"yard.use=blocks", "calls.generate.count=2", "calls.generate.load_per_m=0.5", "policy.hinterland.iterations=200")
	if err != nil {
		t.Fatal(err)
	}
	if c.inland < c.given || c.offRoad == 0 || c.offRoad >= c.inland || kpis["unserved_demand"] != 0 || !(kpis["truck_turn_min_mean"] > 0) {
		t.Errorf("the messages say %+v, and the figures %v", *c, kpis)
	}
}

func TestScenariosThatCannotHaveAYardAreRefused(t *testing.T) {
	for _, c := range []struct{ example, set, want string }{
		{"busy-terminal", "yard.use=blocks", "needs vehicles between it and the ships"},
		{"transport-3", "yard.use=blocks", "cannot work on a list of jobs"},
		{"yard-and-gate", "truck.stack_cranes=3", "truck.stack_cranes: has no use with a [yard]"},
		{"yard-and-gate", `truck.breakdowns=[{machine="S1", from=2025-01-06T00:00:00, duration="1h"}]`, "has its cranes' breakdowns itself"},
	} {
		if _, _, err := simulate(t, c.example, nil, c.set); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s with %s gives %v, want %q", c.example, c.set, err, c.want)
		}
	}
}

// BenchmarkYardInProcess is a quarter of terminal-year without its processes and files, to be profiled.
func BenchmarkYardInProcess(b *testing.B) {
	s, containers := livetest.Example(b, "terminal-year", "calls.generate.weeks=13"), 0.0
	for b.Loop() {
		outcome, err := twin.Simulate(b.Context(), s, twin.InProcess, twin.Watchers{})
		if err != nil {
			b.Fatal(err)
		}
		containers += outcome.KPIs["containers"]
	}
	b.ReportMetric(containers/b.Elapsed().Seconds(), "containers/s")
}
