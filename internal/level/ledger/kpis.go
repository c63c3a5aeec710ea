package ledger

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
)

// Span is the first arrival and the last departure so far.
func (l *Ledger) Span() (start, end time.Time) {
	if len(l.Calls) == 0 && l.Transport.Vehicles == 0 {
		return l.Inland.start.In(l.zone), l.Inland.end.In(l.zone)
	}
	if len(l.Calls) == 0 {
		return l.Transport.start.In(l.zone), l.Transport.end.In(l.zone)
	}
	for _, call := range l.Calls {
		if !call.Arrival.IsZero() && (start.IsZero() || call.Arrival.Before(start)) {
			start = call.Arrival
		}
		if call.Departed.After(end) {
			end = call.Departed
		}
	}
	return start, end
}

// KPIs gives the built-in figures of a run that has served every ship.
func (l *Ledger) KPIs(kept calllog.Kept) map[string]float64 {
	kpis := map[string]float64{}
	if len(l.Calls) > 0 {
		kpis = l.quayKPIs(kept)
	}
	l.addTransportKPIs(kpis)
	l.Inland.addKPIs(kpis)
	return kpis
}

func (l *Ledger) quayKPIs(kept calllog.Kept) map[string]float64 {
	var turnaround, waited, longestWait, craneHours, late float64
	anyDue := false
	start := l.Calls[kept.First].Arrival
	end := start
	for _, i := range kept.Calls {
		call := &l.Calls[i]
		wait := call.Berthed.Sub(call.Arrival).Hours()
		waited, longestWait = waited+wait, max(longestWait, wait)
		turnaround += call.Departed.Sub(call.Arrival).Hours()
		craneHours += call.CraneHours
		late += lateHours(call)
		anyDue = anyDue || !call.Due.IsZero()
		end = slices.MaxFunc([]time.Time{end, call.Departed}, time.Time.Compare)
	}
	kpis := map[string]float64{
		quaylevel.CostTotal.Key:   l.cost(craneHours, turnaround),
		quaylevel.Turnaround.Key:  turnaround,
		quaylevel.MeanWait.Key:    share(waited, float64(len(kept.Calls))),
		quaylevel.LongestWait.Key: longestWait,
		quaylevel.CraneHours.Key:  craneHours,
		quaylevel.Makespan.Key:    end.Sub(start).Hours(),
	}
	if kept.Next < 0 || l.Calls[kept.Next].Arrival.After(start) { // or else the kept period has no length
		kpis[quaylevel.BerthOccupancy.Key], kpis[quaylevel.CraneUtilisation.Key] = l.use(kept)
	}
	if anyDue {
		kpis[quaylevel.Lateness.Key] = late
	}
	// A policy could beat the bound of some calls by putting their cost on the others.
	if bound, valid := l.costBound(start); valid && len(kept.Calls) == len(l.Calls) {
		kpis[quaylevel.CostBound.Key] = bound
	}
	return kpis
}

// use gives the shares of the kept period for which berths were taken and cranes worked, for any
// ship. The period runs from the first kept arrival to the first of the run-out, or else to the end.
func (l *Ledger) use(kept calllog.Kept) (occupancy, utilisation float64) {
	_, end := l.Span()
	start, stayed, worked := l.Calls[kept.First].Arrival, 0.0, 0.0
	if kept.Next >= 0 {
		end = l.Calls[kept.Next].Arrival
	}
	period := end.Sub(start)
	within := func(t time.Time) time.Duration { return min(max(t.Sub(start), 0), period) }
	for _, call := range l.Calls {
		taken := 1 / float64(len(l.Berths))
		if l.QuayM > 0 {
			taken = call.Length / l.QuayM
		}
		stayed += taken * (within(call.Departed) - within(call.Berthed)).Hours()
		worked += call.CraneHours
	}
	if kept.Next >= 0 {
		worked = l.accounts[kept.Next].workedBefore
	}
	worked -= l.accounts[kept.First].workedBefore
	return share(stayed, period.Hours()), share(worked, period.Hours()*float64(l.Cranes))
}

func share(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}
