package gatelevel

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A run warns where the mean move by an appointment, or the mean wait outside, is longer than these.
const (
	farMove  = 4 * time.Hour
	longWait = 2 * time.Hour
)

// books add up the trucks' visits, in memory that does not grow with their number.
type books struct {
	level.NoBooks
	zone *time.Location
	// first says that no other level gives the span of the run.
	first      bool
	plan       *pb.GatePlan
	start, end core.Time

	entered                             map[int64]entry // by visit
	turns                               histogram
	dual, waited                        int
	turnMin, waitInMin, checkInMin      float64
	insideMin, waitOutMin, longestQueue float64

	bookings, noShows, tooLate, movedMin, mostMovedMin float64
}

type entry struct {
	at   core.Time
	dual bool
}

// Books implements twin.Level.
func (Level) Books(run twin.Run, earlier []twin.Books) twin.Books {
	return &books{zone: run.Zone, first: len(earlier) == 0, entered: map[int64]entry{}}
}

// Stepped implements core.Observer.
func (b *books) Stepped(now core.Time, out *core.Output) error {
	b.end = now
	for i := range out.Messages {
		switch body := out.Messages[i].Body.(type) {
		case *pb.GatePlan:
			b.plan, b.start = body, now
		case *pb.TruckInside:
			b.entered[body.Visit] = entry{now, body.Brings != 0 && body.Takes != 0}
		case *pb.TruckLeft:
			b.addVisit(now, body)
		}
	}
	for i := range out.Samples {
		if sample := &out.Samples[i]; isHourly(sample.Kind, sample.ID) {
			b.addHour(sample.Fields)
		}
	}
	return nil
}

func isHourly(kind, id string) bool { return kind == "gate" && id == "total" }

func (b *books) addVisit(now core.Time, v *pb.TruckLeft) {
	entered := b.entered[v.Visit]
	delete(b.entered, v.Visit)
	if v.OffRoad {
		return
	}
	minutes := func(from, to int64) float64 { return float64(to-from) / float64(time.Minute) }
	b.turns.add(now.Sub(core.Time(v.Arrived)))
	b.turnMin += minutes(v.Arrived, int64(now))
	b.waitInMin += minutes(v.Arrived, v.CheckedIn)
	b.checkInMin += minutes(v.CheckedIn, int64(entered.at))
	b.insideMin += minutes(int64(entered.at), v.Served)
	b.waitOutMin += minutes(v.Served, v.CheckedOut)
	if entered.dual {
		b.dual++
	}
	if v.CheckedIn > v.Arrived {
		b.waited++
	}
}

// addHour takes what only the model knows, such as the trucks' wishes.
func (b *books) addHour(fields []core.Field) {
	bookings := valueOf(fields, "bookings")
	b.bookings += bookings
	b.noShows += valueOf(fields, "no_shows")
	b.tooLate += valueOf(fields, "booked_too_late")
	b.movedMin += float64(bookings * valueOf(fields, "moved_min_mean"))
	b.mostMovedMin = max(b.mostMovedMin, valueOf(fields, "moved_min_max"))
	b.longestQueue = max(b.longestQueue, valueOf(fields, "queue_max"))
}

// valueOf is 0 for a field that is missing.
func valueOf(fields []core.Field, key string) float64 {
	for i := range fields {
		if f := &fields[i]; f.Key == key {
			return f.Float + float64(f.Int)
		}
	}
	return 0
}

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) { meter.Count("trucks", int(b.turns.count)) }

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	if b.first && b.plan != nil {
		summary.Start, summary.End = b.start.In(b.zone), b.end.In(b.zone)
	}
}

// Close warns of a quota or lanes that cannot cope.
func (b *books) Close(outcome *twin.Outcome, _ bool) error {
	if b.movedMin > b.bookings*farMove.Minutes() {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("gate.appointments.quota is too small for the trucks: a slot was on average %.1f h from the time wanted, "+
			"and at most %.1f h, which the turn time leaves out", b.movedMin/b.bookings/60, b.mostMovedMin/60))
	}
	if b.tooLate > b.bookings/100 {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("%.0f of %.0f appointments were after their export's cut-off, since no earlier slot was free; "+
			"see gate.appointments.quota and gate.open", b.tooLate, b.bookings))
	}
	if visits := float64(b.turns.count); b.waitInMin > visits*longWait.Minutes() {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("trucks waited on average %.1f h outside the gate, in a queue of up to %.0f, and none turns away in this model; "+
			"see gate.lanes_in and gate.open", b.waitInMin/visits/60, b.longestQueue))
	}
	return nil
}

// AddKPIs implements twin.Books. A run without a truck has no turn time.
func (b *books) AddKPIs(kpis map[string]float64) {
	visits := float64(b.turns.count)
	if kpis[Visits.Key] = visits; visits > 0 {
		kpis[TurnMean.Key], kpis[TurnP90.Key], kpis[TurnMax.Key] = b.turnMin/visits, b.turns.percentile(90).Minutes(), b.turns.longest.Minutes()
		kpis[WaitIn.Key], kpis[Inside.Key], kpis[WaitOut.Key] = b.waitInMin/visits, b.insideMin/visits, b.waitOutMin/visits
		kpis[Waited.Key], kpis[QueueMax.Key] = float64(b.waited)/visits, b.longestQueue
		if !b.first { // alone, trucks carry nothing
			kpis[Dual.Key] = float64(b.dual) / visits
		}
	}
	if lanes := b.plan.GetLanesIn(); lanes > 0 && b.end > b.start {
		kpis[LaneUse.Key] = b.checkInMin / float64(lanes) / b.end.Sub(b.start).Minutes()
	}
	if b.bookings > 0 {
		kpis[Bookings.Key], kpis[NoShows.Key], kpis[TooLate.Key] = b.bookings, b.noShows, b.tooLate
		kpis[MovedMean.Key], kpis[MovedMax.Key] = b.movedMin/b.bookings, b.mostMovedMin
	}
}
