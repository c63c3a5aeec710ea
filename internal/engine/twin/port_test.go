package twin_test

import (
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

func wholePort(t *testing.T, policy string, sets ...string) *scenario.Scenario {
	t.Helper()
	document, err := catalog.BuiltIn.OpenExample("whole-port")
	if err == nil {
		err = document.Apply(scenario.Overrides{Policies: strings.Fields(policy), Sets: append(sets, "detail=totals", "calls.generate.count=2")})
	}
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// runPort also checks that every container of every ship has gone all the way.
func runPort(t *testing.T, policy string, sets ...string) map[string]float64 {
	t.Helper()
	s := wholePort(t, policy, sets...)
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatalf("%s %q: %v", policy, sets, err)
	}
	containers, kpis := 0.0, outcome.KPIs
	for _, call := range s.Log.Calls {
		containers += math.Round(call.Load)
	}
	if kpis["containers"] != containers || kpis["containers_inland"] != containers || kpis["unserved_demand"] != 0 {
		t.Errorf("%s %q: the ships have %v containers, and the run has %v", policy, sets, containers, kpis)
	}
	return kpis
}

func TestEachLevelsPolicyCanBeSwapped(t *testing.T) {
	for _, policies := range need.Sample(1, []string{"mpc", "planner mps direct-truck", "rolling mpc-containers:horizon=24"}) {
		runPort(t, policies, "hinterland.delay_share=0.2")
	}
}

func TestEffectsCrossLevels(t *testing.T) {
	const hurried = "hinterland.lead_steps=0"
	usual := runPort(t, "direct-truck", hurried)
	// The work of one broken crane goes to the others, and is hardly felt inland.
	var cranesDown []string
	for _, crane := range []string{"1", "2", "3", "4"} {
		cranesDown = append(cranesDown, "{crane="+crane+`, from=2025-01-06T01:00:00, duration="12h"}`)
	}
	for _, c := range []struct {
		cause, kpi string
		sets       []string
	}{
		{"fewer vehicles", "turnaround_h_total", []string{"truck.vehicles=4"}},
		{"a full stack", "turnaround_h_total", []string{"truck.stack_capacity=10"}},
		{"exports that come late", "turnaround_h_total", []string{"calls.notice=0s"}},
		{"a breakdown of every crane", "inland_done_h", []string{"crane.breakdowns=[" + strings.Join(cranesDown, ", ") + "]"}},
	} {
		got := runPort(t, "direct-truck", append(c.sets, hurried)...)[c.kpi]
		t.Logf("%s: %s goes from %.2f to %.2f", c.cause, c.kpi, usual[c.kpi], got)
		if got < usual[c.kpi]+1 {
			t.Errorf("%s should add an hour or more", c.cause)
		}
	}
}

func TestTheAuditBalancesTheStack(t *testing.T) {
	for _, c := range []struct {
		component string
		spoil     func(any)
		want      string
	}{
		{"truck", spoiling(func(m *pb.Stacked) { m.Imports++ }), "the stack has given up"},
		{"hinterland", spoiling(func(m *pb.StackFlow) { m.Delivered *= 2 }), "exports are still in the stack"},
	} {
		if _, err := spoil(t, wholePort(t, "direct-truck"), c.component, c.spoil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
