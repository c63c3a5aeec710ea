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

// manyHurried is the share of the exports above which a dwell that the notice cuts short gets a warning.
const manyHurried = 0.1

// longEmpty is the share of a run above which a yard alone that stands empty gets a warning.
const longEmpty = 0.25

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) { meter.Count("containers picked up", b.left) }

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	if summary.StackCranes = b.cranes; b.first && b.slots > 0 {
		summary.Start, summary.End = b.start.In(b.zone), b.end.In(b.zone)
	}
}

// Close warns of an idle or a full yard, of too short a notice, and of many roll-overs.
func (b *books) Close(outcome *twin.Outcome, ended bool) error {
	if ended && b.span.from > b.end {
		outcome.Warnings = append(outcome.Warnings, "the warm-up is longer than the run, so the yard's figures cover nothing; shorten warm_up")
	}
	for _, g := range []*gauge{&b.teu, &b.content, &b.held[land], &b.held[sea], &b.full.waiting} {
		g.add(b.end, 0)
	}
	if ended && b.quayCranes == 0 {
		outcome.Warnings = append(outcome.Warnings, b.idleWarnings()...)
	}
	if float64(b.hurried) > manyHurried*float64(b.exports) {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf(
			"%s of %s exports were due before their ship was announced, which cuts their dwell short and leaves the yard emptier; lengthen calls.notice",
			whole(b.hurried), whole(b.exports)))
	}
	if b.full.waiting.inUse > 0 || b.full.overflows > 0 {
		outcome.Warnings = append(outcome.Warnings, b.fullWarning())
	}
	if float64(b.rolled) > manyRolled*float64(b.loaded) {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf(
			"containers missed their ship %s times, and %s were loaded; a ship that comes early leaves some behind; otherwise have exports come earlier, or relieve the gate or the yard if they were held up there",
			whole(b.rolled), whole(b.loaded)))
	}
	return nil
}

// idleWarnings are for a yard without ships.
func (b *books) idleWarnings() []string {
	hours := b.span.hoursOf(b.start, b.end)
	switch empty := kpi.Share(hours-b.content.inUse, hours); {
	case b.end == b.start:
		return []string{"nothing came to the yard or left it; give the scenario ships in [calls], or a table in yard.containers_file"}
	case b.hasDefaultStart && empty > longEmpty:
		return []string{fmt.Sprintf("the yard was empty for %.0f%% of the run, which lowers its means; set start, which is %s by default, to when its table begins",
			100*empty, chart.Moment(b.start.In(b.zone), b.zone))}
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
	if b.unclaimed != nil {
		kpis[Unclaimed.Key] = *b.unclaimed
	}
}
