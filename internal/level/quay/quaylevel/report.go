package quaylevel

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// These bound the quay's part of a report. The page says when one is reached.
const (
	maxClosures   = 3000
	maxLegs       = 12000 // of all cranes' paths
	maxCraneSteps = 48    // of one ship
)

// reportPart is the quay's part of a run's report.
type reportPart struct {
	*report.Run
	traces *traces
}

// Report starts the quay's part of a run's report.
func (Level) Report(r *report.Run) report.Part { return &reportPart{r, newTraces(r)} }

// CallSections gives the berth–time chart and the table of a run of which only the calls are known.
func CallSections(r *report.Run) (berths, calls report.Section) {
	part := reportPart{r, newTraces(r)}
	return part.berthSection(), part.callSection()
}

func (r *reportPart) Add(p tsdb.Point) { r.traces.add(p) }

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	if p.Kind == "cost" || (slices.Contains(stateKinds, p.Kind) && !r.IsPast(p)) {
		return report.AllPoints
	}
	return report.NoPoints
}

func (r *reportPart) Facts() []report.Fact {
	size := report.Fact{Label: "Berths", Value: report.CountIfAny(len(r.Summary.Berths))}
	if r.Summary.QuayM > 0 {
		size = report.Fact{Label: "Quay", Value: chart.Amount(r.Summary.QuayM) + " m"}
	}
	return []report.Fact{size, {Label: "Cranes", Value: report.CountIfAny(r.Summary.Cranes)}}
}

func (r *reportPart) Charts() []report.Section {
	if !r.HasShips() {
		return nil
	}
	return slices.Concat([]report.Section{r.berthSection(), r.queueSection()}, r.waitSections(), []report.Section{r.craneSection(), r.costSection()})
}

func (r *reportPart) Tables() []report.Section {
	if !r.HasShips() {
		return nil
	}
	return []report.Section{r.callSection()}
}

func (r *reportPart) queueSection() report.Section {
	y := chart.Axis{Title: "Ships", Whole: true}
	s := report.Section{ID: "queue", Title: "Queue", Intro: "Ships waiting for a berth, and ships alongside."}
	s.MainLine = &report.MainLine{Intro: "Ships waiting for a berth.", Y: y, Trace: r.traces.waiting}
	return r.Steps(s, y,
		report.Series{Trace: r.traces.waiting, Line: chart.Line{Name: "Waiting", Colour: chart.Orange, Filled: true}},
		report.Series{Trace: r.traces.alongside, Line: chart.Line{Name: "Alongside", Colour: chart.Blue, Dashed: true}},
	)
}

func (r *reportPart) craneSection() report.Section {
	series := []report.Series{{Trace: r.traces.working, Line: chart.Line{Name: "Working", Colour: chart.Blue, Filled: true}}}
	if slices.ContainsFunc(r.traces.down.Points(), func(p chart.Point) bool { return p.Y > 0 }) {
		series = append(series, report.Series{Trace: r.traces.down, Line: chart.Line{Name: "Broken down", Colour: chart.Vermilion, Dashed: true}})
	}
	y := chart.Axis{Title: "Cranes", Whole: true}
	s := report.Section{ID: "cranes", Title: "Cranes in use", Intro: "Cranes at work on a ship, without those moving or standing by."}
	s.MainLine = &report.MainLine{Intro: s.Intro, Y: y, Trace: r.traces.working}
	y.Max = float64(r.Summary.Cranes)
	return r.Steps(s, y, series...)
}

func (r *reportPart) costSection() report.Section {
	s := report.Section{ID: "cost", Title: "Running cost", Intro: "Cost so far, of crane-hours worked and of ships' hours in port."}
	y := chart.Axis{Title: report.WithUnit("Cost", cmp.Or(r.Summary.Currency, "scenario's currency"))}
	s.MainLine = &report.MainLine{Intro: s.Intro, Y: y, Trace: r.traces.cost.Trace, Sloped: true}
	return r.OverTime(s, y,
		chart.Line{Name: "Total", Colour: chart.Green, Points: r.traces.cost.Points(), Filled: true},
		chart.Line{Name: "Ships in port", Colour: chart.Orange, Points: r.traces.shipCost.Points()},
		chart.Line{Name: "Cranes", Colour: chart.Blue, Points: r.traces.craneCost.Points(), Dashed: true},
	)
}
