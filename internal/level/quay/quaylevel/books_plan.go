package quaylevel

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// noteCraneShortage is for a ship whose work has just ended.
func (b *books) noteCraneShortage(now core.Time, a *account) {
	if most := min(a.maxCranes, b.cranes); most > 0 && a.moored != 0 && !a.plan.Departure.IsZero() {
		a.row.ShortOfCranesH = max(0, now.Sub(a.moored).Hours()-a.row.CraneHours/float64(most))
	}
}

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
