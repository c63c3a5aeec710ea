package yardlevel

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// reportPart is the yard's part of a run's report.
type reportPart struct {
	*report.Run
	hasYard bool
	// sampled is from the yard's first sample in the view to its last.
	sampled   chart.Period
	occupancy *chart.Trace
	held      [2]*chart.Trace // by origin
	everHeld  bool
	// percent is the latest occupancy, and byPercent sums the hours that have had each.
	percent   float64
	byPercent [101]digging
	film      film
	calls     []results.Call
}

// digging is the work of some hours.
type digging struct{ hours, pickups, rehandles float64 }

// Report starts the yard's part of a run's report.
func (Level) Report(r *report.Run) report.Part {
	trace := func() *chart.Trace { return chart.NewTrace(report.MaxPoints) }
	return &reportPart{
		Run: r, occupancy: trace(), held: [2]*chart.Trace{trace(), trace()}, film: newFilm(),
		hasYard: slices.ContainsFunc(r.Summary.Components, func(c results.Component) bool { return c.Name == "yard" }),
	}
}

// StudyColumns shows how full the yard is, and what that costs in digging.
func (Level) StudyColumns() []report.StudyColumn {
	return []report.StudyColumn{{Key: Occupancy.Key, Label: "Yard full"}, {Key: RehandlesPerPickup.Key, Label: "Rehandles", Charted: true}}
}

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	if r.hasYard && (p.Kind == "yard" || p.Kind == "block" || p.Kind == "yard_crane" || p.Kind == "crane") {
		return report.AllPoints
	}
	return report.NoPoints
}

func (r *reportPart) Add(p tsdb.Point) {
	if r.Needs(p) == report.NoPoints {
		return
	}
	at := p.Time.In(time.UTC)
	r.Extend(at)
	now := times.Latest(at, r.From)
	switch {
	case !r.Holds(now):
	case p.Kind == "yard":
		r.addTotals(p, now)
	default:
		r.film.add(p, now)
	}
}

func (r *reportPart) addTotals(p tsdb.Point, now time.Time) {
	r.sampled = chart.Period{From: times.EarliestKnown(r.sampled.From, now), To: now}
	x, before, hour := chart.Seconds(now), r.percent, digging{hours: 1}
	for _, f := range p.Fields {
		switch value := report.NumberOf(f); f.Key {
		case "occupancy":
			r.percent = 100 * value
			r.occupancy.Add(x, r.percent)
		case "pickups":
			hour.pickups = value
		case "rehandles":
			hour.rehandles = value
		case "ship_lifts_held":
			r.held[sea].Add(x, value)
			r.everHeld = r.everHeld || value > 0
		case "trucks_held":
			r.held[land].Add(x, value)
			r.everHeld = r.everHeld || value > 0
		}
	}
	// The counts are of the hour that has just ended.
	if percent := (before + r.percent) / 2; percent >= 0 && percent <= 100 && now.After(r.sampled.From) {
		sum := &r.byPercent[int(percent+0.5)]
		*sum = digging{sum.hours + 1, sum.pickups + hour.pickups, sum.rehandles + hour.rehandles}
	}
}

// TakeOrder keeps the orders for single containers out of the table of decisions.
func (*reportPart) TakeOrder(d results.Decision) bool { return d.Order == slotOrder }

// Read takes every call, since the plan's moments reach past those that other charts draw.
func (r *reportPart) Read(folder results.Reader) error {
	if r.hasYard {
		r.calls, _ = folder.Calls() // The report has read this file before, and says what is wrong with it.
	}
	return nil
}

func (r *reportPart) Facts() []report.Fact {
	if len(r.film.blocks) == 0 {
		return nil
	}
	return []report.Fact{{Label: "Yard blocks", Value: report.Count(len(r.film.blocks))}, {Label: "Slots", Value: chart.Number(r.film.slots(), 0) + " TEU"}}
}

// Charts cover the yard's own period, which starts before the first ship.
func (r *reportPart) Charts() []report.Section {
	if r.sampled.From.IsZero() {
		return nil
	}
	own := r.Over(chart.Period{From: r.sampled.From, To: times.Latest(r.sampled.To, r.Drawn.To)})
	y := chart.Axis{Title: "Slots taken (%)", Max: 100}
	s := report.Section{ID: "yard-occupancy", Title: "Yard occupancy", Intro: "The share of the yard's slots that hold a container, each hour."}
	s.MainLine = &report.MainLine{Intro: s.Intro, Y: y, Trace: r.occupancy}
	sections := []report.Section{
		r.planSection(), own.Steps(s, y, report.Series{Trace: r.occupancy, Line: chart.Line{Name: "Occupancy", Colour: chart.Blue, Filled: true}}),
	}
	if r.everHeld {
		sections = append(sections, own.Steps(
			report.Section{ID: "yard-full", Title: "Waiting for room", Intro: "Containers that have no place in the yard, each hour."},
			chart.Axis{Title: "Containers", Whole: true},
			report.Series{Trace: r.held[sea], Line: chart.Line{Name: "On ships", Colour: chart.Blue}},
			report.Series{Trace: r.held[land], Line: chart.Line{Name: "On trucks", Colour: chart.Orange, Dashed: true}},
		))
	}
	return append(sections, r.rehandleSection())
}

func (*reportPart) Tables() []report.Section { return nil }

// fewPickups are too few for their rehandles to say much.
const fewPickups = 30

func (r *reportPart) rehandleSection() report.Section {
	many := chart.Dots{Name: fmt.Sprintf("%d pickups or more", fewPickups), Colour: chart.Blue}
	few := chart.Dots{Name: "Fewer pickups", Colour: chart.Grey, Hollow: true}
	for percent, sum := range r.byPercent {
		if !(sum.pickups > 0) {
			continue
		}
		dots, ratio := &many, sum.rehandles/sum.pickups
		if sum.pickups < fewPickups {
			dots = &few
		}
		dots.Dots = append(dots.Dots, chart.Dot{Point: chart.Point{X: float64(percent), Y: ratio}, Details: []string{
			fmt.Sprintf("%d%% full", percent), chart.Number(ratio, 2) + " rehandles per pickup",
			fmt.Sprintf("%s pickups in %s h", chart.Amount(sum.pickups), chart.Amount(sum.hours)),
		}})
	}
	return report.Section{
		ID: "rehandles", Title: "Rehandles against occupancy", Empty: "No container was picked up.",
		Intro: "Each dot sums the hours in which the yard was that full, to the nearest percent.",
		Figure: chart.XY{
			Label: "Rehandles per pickup against the yard's occupancy", Height: 240, Layers: []chart.Layer{few, many},
			X: chart.Axis{Title: "Slots taken (%)", Max: 100}, Y: chart.Axis{Title: RehandlesPerPickup.Label},
		}.Figure(),
	}
}
