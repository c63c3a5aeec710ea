package quaylevel_test

import (
	"math"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// One berth and two cranes of 10 an hour. Ship a is there from hour 0 to 3. Ship b comes at 1, waits
// for 2 hours, and leaves at 5 after 2 hours with one crane, an hour after it is due.
func TestTheBooksOfTwoShips(t *testing.T) {
	outcome := twintest.Run(t,
		"berth.count = 1\ncrane = {count = 2, rate_per_hour = 10}\ncost = {crane_hour = 100, ship_hour = 1000}",
		"id,arrival,load,max_cranes,due\n"+
			"a,"+twintest.At(0)+",60,,\n"+
			"b,"+twintest.At(1)+",20,1,"+twintest.At(4)+"\n")
	for key, want := range map[string]float64{
		"turnaround_h_total": 7, "wait_h_mean": 1, "wait_h_max": 2, "late_h_total": 1, "makespan_h": 5,
		"crane_hours": 8, "crane_utilisation": 0.8, "berth_occupancy": 1, "cost_total": 7800,
	} {
		if got, has := outcome.KPIs[key]; !has || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
	for i, want := range []float64{3600, 4200} {
		if call := outcome.Calls[i]; math.Abs(call.Cost-want) > 1e-9 {
			t.Errorf("ship %s costs %v, want %v", call.ID, call.Cost, want)
		}
	}
}
