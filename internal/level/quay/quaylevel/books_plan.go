package quaylevel

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// addOnTime gives the shares of the planned berthings and departures that were on time, where there are any.
func (b *books) addOnTime(kpis map[string]float64, kept calllog.Kept) {
	planned, onTime := map[string]float64{}, map[string]float64{}
	count := func(key string, plan, at time.Time) {
		if plan.IsZero() {
			return
		}
		if planned[key]++; at.Sub(plan) <= results.OnTime {
			onTime[key]++
		}
	}
	for _, i := range kept.Calls {
		count(BerthedOnTime.Key, b.log[i].Plan.Berthing, b.rows[i].Berthed)
		count(LeftOnTime.Key, b.log[i].Plan.Departure, b.rows[i].Departed)
	}
	for key, n := range planned {
		kpis[key] = onTime[key] / n
	}
}
