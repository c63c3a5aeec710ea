package quaylevel_test

import (
	"math"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func expect(t *testing.T, kpis, wanted map[string]float64) {
	t.Helper()
	for key, want := range wanted {
		if got, has := kpis[key]; !has || !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

// One berth and two cranes of 10 an hour. Ship a is there from hour 0 to 3. Ship b comes at 1, waits
// for 2 hours, and leaves at 5 after 2 hours with one crane, an hour after it is due.
// The bound lets b interrupt a and have both cranes, so that they are in port for 1 and 4 hours.
func TestTheBooksOfTwoShips(t *testing.T) {
	outcome := twintest.Run(t,
		"berth.count = 1\ncrane = {count = 2, rate_per_hour = 10}\ncost = {crane_hour = 100, ship_hour = 1000}",
		"id,arrival,load,max_cranes,due\n"+
			"a,"+twintest.At(0)+",60,,\n"+
			"b,"+twintest.At(1)+",20,1,"+twintest.At(4)+"\n")
	expect(t, outcome.KPIs, map[string]float64{
		"turnaround_h_total": 7, "wait_h_mean": 1, "wait_h_max": 2, "late_h_total": 1, "makespan_h": 5,
		"crane_hours": 8, "crane_utilisation": 0.8, "berth_occupancy": 1, "cost_total": 7800, "cost_bound": 5800,
	})
	for i, want := range []float64{3600, 4200} {
		if call := outcome.Calls[i]; math.Abs(call.Cost-want) > 1e-9 {
			t.Errorf("ship %s costs %v, want %v", call.ID, call.Cost, want)
		}
	}
}

// Each ship has one crane: a from hour 0 to 4, b from 2 to 3, and c from 6 to 8. Only b is kept, so
// the period is from 2 to 6. In it a and b take a berth and a crane for 3 hours together.
func TestTheBooksLeaveOutTheWarmUpAndTheRunOut(t *testing.T) {
	outcome := twintest.Run(t,
		"warm_up_calls = 1\nrun_out_calls = 1\nberth.count = 2\ncrane = {count = 3, rate_per_hour = 10}",
		"id,arrival,load,max_cranes\n"+
			"a,"+twintest.At(0)+",40,1\n"+
			"b,"+twintest.At(2)+",10,1\n"+
			"c,"+twintest.At(6)+",20,1\n")
	expect(t, outcome.KPIs, map[string]float64{
		"turnaround_h_total": 1, "crane_hours": 1, "makespan_h": 1, "berth_occupancy": 3.0 / (2 * 4), "crane_utilisation": 3.0 / (3 * 4),
	})
	if _, hasBound := outcome.KPIs["cost_bound"]; hasBound || outcome.Trimmed != 2 {
		t.Errorf("%d calls are left out of %v; want 2, and no bound", outcome.Trimmed, outcome.KPIs)
	}
}

// On 500 m of quay, a takes 200 m for 4 hours and b 100 m for 1.
func TestAContinuousQuayIsOccupiedByTheMetre(t *testing.T) {
	outcome := twintest.Run(t,
		"berth = {use = 'continuous', length_m = 500, gap_m = 20}\ncrane = {count = 2, rate_per_hour = 10}",
		"id,arrival,length,load,max_cranes\n"+
			"a,"+twintest.At(0)+",200,40,1\n"+
			"b,"+twintest.At(0)+",100,10,1\n")
	expect(t, outcome.KPIs, map[string]float64{"berth_occupancy": (200*4 + 100*1) / (500 * 4.0)})
}
