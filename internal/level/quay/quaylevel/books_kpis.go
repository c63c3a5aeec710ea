package quaylevel

import (
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay/traffic"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// span is the first arrival and the last departure so far.
func (b *books) span() (start, end time.Time) {
	for _, call := range b.rows {
		if !call.Arrival.IsZero() && (start.IsZero() || call.Arrival.Before(start)) {
			start = call.Arrival
		}
		if call.Departed.After(end) {
			end = call.Departed
		}
	}
	return start, end
}

// AddKPIs implements twin.Books.
func (b *books) AddKPIs(kpis map[string]float64) {
	if len(b.rows) > 0 {
		maps.Copy(kpis, b.kpis(b.kept))
	}
}

func (b *books) kpis(kept calllog.Kept) map[string]float64 {
	var turnaround, waited, longestWait, craneHours, late float64
	anyDue := false
	start := b.rows[kept.First].Arrival
	end := start
	for _, i := range kept.Calls {
		call := &b.rows[i]
		wait := call.Berthed.Sub(call.Arrival).Hours()
		waited, longestWait = waited+wait, max(longestWait, wait)
		turnaround += call.Departed.Sub(call.Arrival).Hours()
		craneHours += call.CraneHours
		late += lateHours(call)
		anyDue = anyDue || !call.Due.IsZero()
		end = slices.MaxFunc([]time.Time{end, call.Departed}, time.Time.Compare)
	}
	kpis := map[string]float64{
		CostTotal.Key:   b.cost(craneHours, turnaround),
		Turnaround.Key:  turnaround,
		MeanWait.Key:    kpi.Share(waited, float64(len(kept.Calls))),
		LongestWait.Key: longestWait,
		CraneHours.Key:  craneHours,
		Makespan.Key:    end.Sub(start).Hours(),
	}
	if kept.Next < 0 || b.rows[kept.Next].Arrival.After(start) { // or else the kept period has no length
		kpis[BerthOccupancy.Key], kpis[CraneUtilisation.Key] = b.use(kept)
	}
	b.addOnTime(kpis, kept)
	if anyDue {
		kpis[Lateness.Key] = late
	}
	// A policy could beat the bound of some calls by putting their cost on the others.
	if bound, valid := b.costBound(start); valid && len(kept.Calls) == len(b.rows) {
		kpis[CostBound.Key] = bound
	}
	return kpis
}

// use gives the shares of the kept period for which berths were taken and cranes worked, for any
// ship. The period runs from the first kept arrival to the first of the run-out, or else to the end.
func (b *books) use(kept calllog.Kept) (occupancy, utilisation float64) {
	_, end := b.span()
	start, stayed, worked := b.rows[kept.First].Arrival, 0.0, 0.0
	if kept.Next >= 0 {
		end = b.rows[kept.Next].Arrival
	}
	period := end.Sub(start)
	within := func(t time.Time) time.Duration { return min(max(t.Sub(start), 0), period) }
	for _, call := range b.rows {
		taken := 1 / float64(len(b.berths))
		if b.quayM > 0 {
			taken = call.Length / b.quayM
		}
		stayed += taken * (within(call.Departed) - within(call.Berthed)).Hours()
		worked += call.CraneHours
	}
	if kept.Next >= 0 {
		worked = b.accounts[kept.Next].workedBefore
	}
	worked -= b.accounts[kept.First].workedBefore
	return kpi.Share(stayed, period.Hours()), kpi.Share(worked, period.Hours()*float64(b.cranes))
}

// Variables implements twin.Books.
func (b *books) Variables(map[string]float64) rules.Variables {
	var ships []ServedShip
	for _, i := range b.kept.Calls {
		call := b.rows[i]
		ships = append(ships, ServedShip{
			Ship:  rules.ShipOf(traffic.Announcement(&b.log[i], i), b.zone),
			Berth: call.Berth, Arrival: call.Arrival, Berthed: call.Berthed, Departed: call.Departed,
			WaitH: call.Berthed.Sub(call.Arrival).Hours(), StayH: call.Departed.Sub(call.Berthed).Hours(),
			TurnaroundH: call.Departed.Sub(call.Arrival).Hours(), LateH: lateHours(&call),
			CraneHours: call.CraneHours, Cost: call.Cost,
		})
	}
	return Variables(ships)
}

func lateHours(call *results.Call) float64 {
	if call.Due.IsZero() {
		return 0
	}
	return max(0, call.Departed.Sub(call.Due).Hours())
}
