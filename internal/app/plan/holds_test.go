package plan_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/plan"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func TestTheTwinKeepsThePlanOfFiveVessels(t *testing.T) {
	for _, sets := range [][]string{
		nil,
		{"plan.lateness=late-only", "policy.quay.lateness=late-only"},
		{"berth.mooring=1h", "berth.unmooring=1h", "crane.max_cranes=2", "policy.quay.effort=10000"},
	} {
		document, err := catalog.BuiltIn.Open("five-vessels")
		if err == nil {
			err = document.Apply(scenario.Overrides{Sets: sets})
		}
		if err != nil {
			t.Fatal(err)
		}
		s, err := twin.Load(t.Context(), document)
		if err != nil {
			t.Fatal(err)
		}
		planned := planHolds(t, s)
		outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
		if err != nil || len(planned.Ships) != 5 {
			t.Fatalf("%v: %d ships are planned; %v", sets, len(planned.Ships), err)
		}
		for i, ship := range planned.Ships {
			if ran := outcome.Calls[i]; !ran.Berthed.Equal(ship.Berthed) || !ran.Departed.Equal(ship.Departed) || *ran.Position != ship.PositionM {
				t.Errorf("%v: ship %s lies at %g m from %v to %v, and its plan is %+v", sets, ship.ID, *ran.Position, ran.Berthed, ran.Departed, ship)
			}
		}
	}
}

func planHolds(t *testing.T, s *scenario.Scenario) (planned results.HoldsPlan) {
	t.Helper()
	problem, err := plan.Open(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	result, err := plan.Run(t.Context(), problem, plan.Options{Out: filepath.Join(t.TempDir(), "plan")})
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(result.Path(results.PlanFile))
	if err == nil {
		err = json.Unmarshal(text, &planned)
	}
	if err != nil {
		t.Fatal(err)
	}
	return planned
}
