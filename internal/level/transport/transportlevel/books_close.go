package transportlevel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) {
	// Reading the wall clock at each of millions of instants would slow the run.
	if b.instants++; b.instants%64 == 0 {
		meter.Count("containers moved", b.containers)
	}
}

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	summary.Cranes, summary.Vehicles, summary.StackCranes = cmp.Or(summary.Cranes, len(b.lastAtQuay)), b.vehicles, b.stackCranes
	if len(b.earlier) == 0 && b.vehicles > 0 {
		summary.Start, summary.End = b.start.In(b.run.Zone), b.end.In(b.run.Zone)
	}
}

// Variables implements twin.Books.
func (b *books) Variables(map[string]float64) rules.Variables {
	return Variables(b.vehicles, b.stackCranes)
}

// Close gives the error of a run that has ended with containers in hand.
func (b *books) Close(_ *twin.Outcome, ended bool) error {
	if !ended || b.jobs.Empty() {
		return nil
	}
	return fmt.Errorf("the run ended with %d announced containers not delivered: the transport policy ordered no more stops after %s",
		b.jobs.Next()-int64(b.containers)-b.withdrawn, b.end.In(b.run.Zone).Format(time.RFC3339))
}

// AddKPIs implements twin.Books.
func (b *books) AddKPIs(kpis map[string]float64) {
	if b.vehicles == 0 {
		return
	}
	const hour = float64(time.Hour)
	if len(b.run.Log.Calls) == 0 { // each ship is there from the start, or from its first move in a history, until its last quay crane is ready
		for i := range b.lastAtQuay {
			b.closeShip(&b.lastAtQuay[i])
		}
		turnaround, firstMoves := 0.0, b.firstMoves()
		for _, ship := range slices.Sorted(maps.Keys(b.shipsDone)) {
			turnaround += b.shipsDone[ship].Sub(max(b.start, cmp.Or(firstMoves[ship], b.start))).Hours()
		}
		kpis[quaylevel.Turnaround.Key], kpis[quaylevel.CraneHours.Key], kpis[quaylevel.Makespan.Key] = turnaround, b.cycling/hour, b.end.Sub(b.start).Hours()
		kpis[quaylevel.CostTotal.Key] = quaylevel.Cost(b.run.Common(), b.cycling/hour, turnaround)
	}
	kpis[Containers.Key] = float64(b.containers)
	kpis[MovesPerHour.Key] = kpi.Share(float64(b.containers), b.cycling/hour)
	kpis[CraneWait.Key], kpis[CraneWaitShare.Key] = b.waiting/hour, kpi.Share(b.waiting, b.cycling)
	if b.uneven {
		kpis[CraneStops.Key] = b.stopped / hour
	}
	kpis[EmptyDriving.Key] = kpi.Share(b.drivingEmpty, b.driving)
	var whole results.Summary // the vehicles are there for the span of the whole run
	for _, books := range b.earlier {
		books.AddFacts(&whole)
	}
	b.AddFacts(&whole)
	kpis[VehicleUtilisation.Key] = kpi.Share(b.driving+b.transferring, float64(b.vehicles)*float64(whole.End.Sub(whole.Start)))
}

// firstMoves gives when each ship of a move history began.
func (b *books) firstMoves() map[string]core.Time {
	first := map[string]core.Time{}
	if rows := b.run.Validate.Moves.Rows; len(rows) > 0 && b.run.HasHistory() {
		for _, move := range slices.Backward(rows) {
			first[move.Ship] = core.At(move.AtQuay)
		}
	}
	return first
}
