package hinterlandlevel

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// These bound the hinterland's part of a report.
const (
	maxInlandPanels = 6
	maxFlowOrders   = 300
)

// reportPart is the hinterland's part of a run's report.
type reportPart struct {
	*report.Run
	traces traces
	flows  flowOrders
}

// Report starts the hinterland's part of a run's report.
func (Level) Report(r *report.Run) report.Part { return &reportPart{Run: r} }

// StudyColumns shows how the trucks and services are used, and what they leave undone.
func (Level) StudyColumns() []report.StudyColumn {
	return []report.StudyColumn{
		{Key: "unserved_demand", Label: "Unserved", Charted: true},
		{Key: "empty_truck_share", Label: "Empty", Charted: true},
		{Key: "trucks_peak", Label: "Peak trucks", Charted: true},
		{Key: "service_use_*", Charted: true},
	}
}

func (r *reportPart) Add(p tsdb.Point) {
	if !slices.Contains(inlandKinds, p.Kind) {
		return
	}
	at := p.Time.In(time.UTC)
	r.Extend(at)
	if now := times.Latest(at, r.From); r.Holds(now) {
		r.traces.add(p, now)
	}
}

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	if slices.Contains(inlandKinds, p.Kind) {
		return report.AllPoints
	}
	return report.NoPoints
}

func (r *reportPart) TakeOrder(d results.Decision) bool {
	if d.Flows != nil && r.Holds(d.Time) {
		r.flows.add(d)
	}
	return d.Flows != nil
}

func (r *reportPart) Facts() []report.Fact {
	return []report.Fact{{Label: "Nodes", Value: report.CountIfAny(r.Summary.Nodes)}, {Label: "Steps", Value: report.CountIfAny(r.Summary.Steps)}}
}

// Charts cover the hinterland's own period.
func (r *reportPart) Charts() []report.Section {
	if len(r.traces.ids("node", "stock")) == 0 {
		return nil
	}
	own := reportPart{Run: r.Over(chart.Period{From: r.traces.from, To: times.Latest(r.traces.to, r.Drawn.To)}), traces: r.traces}
	sections := []report.Section{
		own.stackSection(), own.truckSection(), own.serviceSection(), own.stockSection(), own.backlogSection(), own.solverSection(),
	}
	return slices.DeleteFunc(sections, func(s report.Section) bool { return len(s.Figure.Panels) == 0 })
}

func (r *reportPart) Tables() []report.Section {
	if r.flows.count == 0 {
		return nil
	}
	return []report.Section{r.flowSection()}
}

// flowOrders are the first orders to the hinterland, of count in all.
type flowOrders struct {
	first []results.Decision
	count int
}

func (f *flowOrders) add(decision results.Decision) {
	if f.count++; f.count <= maxFlowOrders {
		f.first = append(f.first, decision)
	}
}

func (r *reportPart) flowSection() report.Section {
	t := report.Table{Columns: slices.Concat([]report.Column{report.TimeColumn("Time")},
		report.NumberColumns("Loaded trucks", "Empty trucks", "On or off services"), []report.Column{report.ProseColumn("Reason")})}
	lastReason := ""
	for _, d := range r.flows.first {
		reason := ""
		if d.Reason != lastReason {
			reason, lastReason = d.Reason, d.Reason
		}
		t.Rows = append(t.Rows, []string{
			r.Moment(d.Time), chart.Number(d.Flows.Loaded, 1), chart.Number(d.Flows.Empty, 1), chart.Number(d.Flows.Transshipped, 1), reason,
		})
	}
	return report.Section{
		ID: "flows", Title: "Hinterland orders", Table: t, Limits: report.Listed(len(t.Rows), r.flows.count, "steps", results.DecisionsFile),
		Intro: "The trucks that set off or wait in each step, and the containers that go onto or off services. A reason holds until the next.",
	}
}
