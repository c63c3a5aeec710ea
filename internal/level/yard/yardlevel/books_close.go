package yardlevel

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// manyRolled is the share of the containers for ships above which roll-overs get a warning.
const manyRolled = 0.05

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) { meter.Count("containers picked up", b.left) }

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	if summary.StackCranes = b.cranes; b.first && b.slots > 0 {
		summary.Start, summary.End = b.start.In(b.zone), b.end.In(b.zone)
	}
}

// Close warns of a full yard, and of many roll-overs.
func (b *books) Close(outcome *twin.Outcome, ended bool) error {
	if ended && b.span.from > b.end {
		outcome.Warnings = append(outcome.Warnings, "the warm-up is longer than the run, so the yard's figures cover nothing; shorten warm_up")
	}
	for _, g := range []*gauge{&b.teu, &b.content, &b.held[land], &b.held[sea], &b.full.waiting} {
		g.add(b.end, 0)
	}
	if b.full.waiting.inUse > 0 || b.full.overflows > 0 {
		outcome.Warnings = append(outcome.Warnings, b.fullWarning())
	}
	if float64(b.rolled) > manyRolled*float64(b.loaded) {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf(
			"containers missed their ship %s times, and %s were loaded; have exports come earlier, or relieve the gate or the yard if they were held up there",
			whole(b.rolled), whole(b.loaded)))
	}
	return nil
}

func (b *books) fullWarning() string {
	text := "the yard was full"
	if f := b.full; f.waiting.inUse > 0 {
		text += fmt.Sprintf(" for %s h in all: a container first found no place on %s, with %.0f%% of all slots taken",
			chart.Amount(max(f.waiting.inUse, 0.01)), chart.Moment(f.first.In(b.zone), b.zone), 100*kpi.Share(float64(f.teu), float64(b.slots)))
	}
	if b.full.overflows > 0 {
		text += fmt.Sprintf(", and %s went to the overflow depot", whole(b.full.overflows))
	}
	return text + "; add blocks, bays or tiers to the area that filled, or shorten the dwell"
}

func whole(n int) string { return chart.Number(float64(n), 0) }

// AddKPIs implements twin.Books.
func (b *books) AddKPIs(kpis map[string]float64) {
	hours, slots := b.span.hoursOf(b.start, b.end), float64(b.slots)
	kpis[Occupancy.Key], kpis[PeakOccupancy.Key] = kpi.Share(b.teu.area, hours*slots), kpi.Share(float64(b.teu.peak), slots)
	kpis[Content.Key], kpis[CraneMoves.Key] = kpi.Share(b.content.area, hours), kpi.Share(float64(b.moves), hours*float64(b.cranes))
	kpis[Pickups.Key], kpis[RehandlesPerPickup.Key] = float64(b.pickups), kpi.Share(float64(b.rehandles), float64(b.pickups))
	kpis[Rolled.Key], kpis[Overflowed.Key] = float64(b.rolled), float64(b.overflows)
	kpis[DischargeHeld.Key], kpis[TrucksHeld.Key] = b.held[sea].inUse, b.held[land].inUse
	b.dwell.addTo(kpis, Dwell)
	if b.quayCranes > 0 { // Without ships, only the containers that were there at the start would pass for imports.
		b.dwellByFlow[sea][land].addTo(kpis, ImportDwell)
	}
	b.dwellByFlow[land][sea].addTo(kpis, ExportDwell)
	b.dwellByFlow[sea][sea].addTo(kpis, TransshipmentDwell)
	b.vehicleWait.addTo(kpis, VehicleWait)
}
