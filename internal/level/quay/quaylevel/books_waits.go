package quaylevel

import (
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// hold credits the hold that ends now, and begins the next.
func (a *account) hold(now core.Time, cause string) {
	switch row, hours := a.row, now.Sub(a.heldSince).Hours(); {
	case a.heldFor == "" || hours == 0:
	case !row.Berthed.IsZero():
		row.HeldAtBerthH += hours
	case row.WaitsH == nil:
		row.WaitsH = map[string]float64{a.heldFor: hours}
	default:
		row.WaitsH[a.heldFor] += hours
	}
	a.heldFor, a.heldSince = cause, now
}

func (b *books) endWait(now core.Time, a *account) {
	a.hold(now, "")
	a.row.Berthed = now.In(b.zone)
}

// splitWaits puts the rest of each wait down to the want of a berth, in a run that has any other cause.
func (b *books) splitWaits() {
	if !slices.ContainsFunc(b.rows, func(row results.Call) bool { return row.WaitsH != nil || row.HeldAtBerthH > 0 }) {
		return
	}
	for i := range b.rows {
		row := &b.rows[i]
		rest := row.Wait()
		if !rest.Known() {
			continue
		}
		waits := map[string]float64{}
		for _, cause := range slices.Sorted(maps.Keys(row.WaitsH)) {
			waits[cause], rest = row.WaitsH[cause], rest-results.Number(row.WaitsH[cause])
		}
		if row.WaitsH = waits; rest > 1e-9 { // or else it is only rounding
			waits[results.ForBerth] += float64(rest)
		}
	}
}
