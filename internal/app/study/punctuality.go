package study

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// lateness sets a run against the berth plan. There is a played call for each of the log.
func lateness(log []calllog.Call, played []results.Call) (all []results.Lateness) {
	after := func(planned, at time.Time) results.Number {
		if planned.IsZero() {
			return results.Unknown()
		}
		return results.Number(at.Sub(planned).Hours())
	}
	for i := range min(len(log), len(played)) {
		call, plan := &played[i], log[i].Plan
		if plan.Berthing.IsZero() && plan.Departure.IsZero() {
			continue
		}
		l := results.Lateness{
			PlannedCall: results.PlannedCall{ID: call.ID, Name: call.Name, Berthing: plan.Berthing, Departure: plan.Departure},
			BerthingH:   after(plan.Berthing, call.Berthed), DepartureH: after(plan.Departure, call.Departed),
		}
		if float64(l.BerthingH) > results.OnTime.Hours() {
			if other, delay := inTheWay(call, plan, played); other != nil {
				l.HeldUpBy = append(l.HeldUpBy, results.HoldUp{ID: other.ID, Name: other.Name, Through: results.ThroughBerth, Hours: delay.Hours()})
			}
		}
		if lostH := lostToCranesH(call, l); lostH > 0 {
			if other, shared := hadTheCranes(call, log, played); other != nil {
				l.HeldUpBy = append(l.HeldUpBy, results.HoldUp{ID: other.ID, Name: other.Name, Through: results.ThroughCranes, Hours: min(lostH, shared.Hours())})
			}
		}
		all = append(all, l)
	}
	return all
}

// inTheWay finds the ship that lay longest in a call's place, planned or taken, while the call was
// due and ready to berth.
func inTheWay(call *results.Call, plan calllog.Plan, played []results.Call) (found *results.Call, longest time.Duration) {
	waited := func(causes ...string) (total time.Duration) {
		for _, cause := range causes {
			total += core.Hours(call.WaitsH[cause])
		}
		return total
	}
	due, clearing := times.Latest(plan.Berthing, call.Arrival.Add(waited("readiness", "window", "passage"))), waited("changeover", "passage")
	longest = time.Minute // less is rounding
	for i := range played {
		other := &played[i]
		if other == call || !other.Berthed.Before(call.Berthed) {
			continue
		}
		delay := times.Earliest(other.Departed.Add(clearing), call.Berthed).Sub(times.Latest(due, other.Berthed))
		if delay > longest && (lies(other, plan.Berth, plan.Position, call.Length) || lies(other, call.Berth, call.Position, call.Length) ||
			other.Position != nil && !other.Departed.After(call.Berthed) && call.Berthed.Sub(other.Departed) <= clearing) { // or it lay within the gap
			found, longest = other, delay
		}
	}
	return found, longest
}

// lostToCranesH is the part of a late departure that arose alongside, and that more cranes would have saved.
func lostToCranesH(call *results.Call, l results.Lateness) float64 {
	lateH := float64(l.DepartureH)
	if !l.DepartureH.Known() || lateH <= results.OnTime.Hours() {
		return 0
	}
	if l.BerthingH > 0 {
		lateH -= float64(l.BerthingH)
	}
	if lostH := min(lateH, call.ShortOfCranesH); lostH > time.Minute.Hours() { // less is rounding
		return lostH
	}
	return 0
}

// hadTheCranes finds the ship that was worked longest outside the plan during a call's work: past its
// planned departure, after a late berthing, or with no plan at all.
func hadTheCranes(call *results.Call, log []calllog.Call, played []results.Call) (found *results.Call, longest time.Duration) {
	longest = time.Minute
	for i := range min(len(log), len(played)) {
		other, plan := &played[i], &log[i].Plan
		if other == call || other.WorkStarted.IsZero() || !other.WorkStarted.Before(call.WorkEnded) || !other.WorkEnded.After(call.Berthed) {
			continue
		}
		from := times.Latest(other.WorkStarted, call.Berthed)
		berthedLate := !plan.Berthing.IsZero() && other.Berthed.Sub(plan.Berthing) > results.OnTime
		if !berthedLate && *plan != (calllog.Plan{}) {
			if plan.Departure.IsZero() {
				continue
			}
			from = times.Latest(from, plan.Departure)
		}
		if shared := times.Earliest(other.WorkEnded, call.WorkEnded).Sub(from); shared > longest {
			found, longest = other, shared
		}
	}
	return found, longest
}

// lies reports whether a ship lay at a berth, or on a stretch of a continuous quay.
func lies(ship *results.Call, berth string, position *float64, lengthM float64) bool {
	if ship.Position == nil {
		return ship.Berth == berth
	}
	return position != nil && *ship.Position < *position+lengthM && *position < *ship.Position+ship.Length
}

// punctuality sums up the replications of a variant. It is nil without a plan.
func punctuality(s sample) *results.Punctuality {
	var order []string
	byID := map[string][]results.Lateness{}
	for _, row := range s {
		for _, l := range row.Lateness {
			if byID[l.ID] == nil {
				order = append(order, l.ID)
			}
			byID[l.ID] = append(byID[l.ID], l)
		}
	}
	if order == nil {
		return nil
	}
	p := &results.Punctuality{KnockOns: []results.KnockOn{}}
	for _, id := range order {
		runs := byID[id]
		p.Calls = append(p.Calls, results.CallChances{
			PlannedCall: runs[0].PlannedCall,
			Berths:      chance(runs, func(l results.Lateness) results.Number { return l.BerthingH }),
			Leaves:      chance(runs, func(l results.Lateness) results.Number { return l.DepartureH }),
		})
		p.KnockOns = append(p.KnockOns, knockOns(runs)...)
	}
	slices.SortStableFunc(p.Calls, func(a, b results.CallChances) int {
		return cmp.Or(a.Berthing, a.Departure).Compare(cmp.Or(b.Berthing, b.Departure))
	})
	slices.SortStableFunc(p.KnockOns, func(a, b results.KnockOn) int { return cmp.Compare(b.Chance*b.MeanH, a.Chance*a.MeanH) })
	return p
}

func chance(runs []results.Lateness, of func(results.Lateness) results.Number) results.Chance {
	var delays []float64
	var onTime, sum float64
	for _, l := range runs {
		if !of(l).Known() {
			return results.Chance{OnTime: results.Unknown(), MeanH: results.Unknown(), P90H: results.Unknown()}
		}
		delay := max(0, float64(of(l)))
		if delays, sum = append(delays, delay), sum+delay; delay <= results.OnTime.Hours() {
			onTime++
		}
	}
	slices.Sort(delays)
	n := float64(len(runs))
	return results.Chance{OnTime: results.Number(onTime / n), MeanH: results.Number(sum / n), P90H: results.Number(stats.Quantile(delays, 0.9))}
}

// knockOns lists the calls that held up one call in any of its runs.
func knockOns(runs []results.Lateness) (all []results.KnockOn) {
	var counts []float64
	for _, l := range runs {
		for _, by := range l.HeldUpBy {
			i := slices.IndexFunc(all, func(k results.KnockOn) bool { return k.From == by.ID && k.Through == by.Through })
			if i < 0 {
				i, counts = len(all), append(counts, 0)
				all = append(all, results.KnockOn{From: by.ID, FromName: by.Name, To: l.ID, ToName: l.Name, Through: by.Through})
			}
			counts[i]++
			all[i].MeanH += by.Hours
		}
	}
	for i, count := range counts {
		all[i].Chance, all[i].MeanH = count/float64(len(runs)), all[i].MeanH/count
	}
	return all
}
