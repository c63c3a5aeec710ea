package twin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// A ship of 20 hours' work comes while the berth is taken until hour 2, and ships of 2 hours keep coming for five days.
func TestBalancedDoesNotLeaveALargeShipAtAnchor(t *testing.T) {
	calls := "id,arrival,load\nlarge," + twintest.At(1) + ",200\n"
	for i := range 60 {
		calls += fmt.Sprintf("%d,%s,20\n", i, twintest.At(2*float64(i)))
	}
	const terminal = "berth.count = 1\ncrane = {count = 1, rate_per_hour = 10}\ncalls.notice = '0s'\ncost.ship_hour = 100\n"
	for policy, c := range map[string]struct {
		least, most float64
		warning     string
	}{
		"fcfs-dbqa": {1, 1, ""},
		"balanced":  {1, 20, ""},
		"planner":   {119, 119, `1 of 61 ships were passed over for more than two days. The worst is ship "large", which lay at anchor for 4.9 days`},
	} {
		outcome := twintest.Run(t, terminal+"policy.quay.use = '"+policy+"'", calls)
		large := outcome.Calls[0]
		if wait := large.Berthed.Sub(large.Arrival).Hours(); wait < c.least || wait > c.most {
			t.Errorf("under %s the large ship waits %g h, want %g to %g", policy, wait, c.least, c.most)
		}
		warnings := strings.Join(outcome.Warnings, "\n")
		if !strings.HasPrefix(warnings, c.warning) || (c.warning == "") != (warnings == "") || c.warning != "" && !strings.Contains(warnings, `"balanced"`) {
			t.Errorf("%s warns %q, want %q and the remedy", policy, warnings, c.warning)
		}
	}
}

func TestBalancedKeepsMostOfTheSavingAndTheWorstWait(t *testing.T) {
	need.Slow(t)
	const terminal = `
berth = {count = 4, mooring = "1h"}
crane = {count = 8, max_cranes = 3, rate_per_hour = 25, spread = 0.15}
cost = {crane_hour = 300, ship_hour = 1200}
calls.generate = {count = 100, gap_h = "exponential(4)", load = "lognormal(6.3, 0.6)"}
`
	cost, worst := map[string]float64{}, map[string]float64{}
	for _, policy := range []string{"fcfs-dbqa", "planner", "balanced"} {
		for seed := range 3 {
			s, err := twin.Load(t.Context(), twintest.OpenWith(t, fmt.Sprintf("seed = %d\npolicy.quay.use = %q%s", seed, policy, terminal), nil))
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
			if err != nil {
				t.Fatal(err)
			}
			kpis := outcome.KPIs
			cost[policy], worst[policy] = cost[policy]+kpis["cost_total"], max(worst[policy], kpis["wait_h_max"])
		}
	}
	kept, ratio := (cost["fcfs-dbqa"]-cost["balanced"])/(cost["fcfs-dbqa"]-cost["planner"]), worst["balanced"]/worst["fcfs-dbqa"]
	if t.Logf("it keeps %.2f of the saving, with %.2f times the worst wait", kept, ratio); kept < 0.6 || ratio > 1.25 {
		t.Errorf("want at least 0.6 and at most 1.25; the costs are %v and the worst waits %v", cost, worst)
	}
}
