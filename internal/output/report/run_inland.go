package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// These bound the hinterland's part of a report.
const (
	maxInlandPanels = 6
	maxFlowOrders   = 300
)

// inlandSections are those of a run with a hinterland network.
func (r *run) inlandSections() []section {
	n := &r.traces.inland
	if len(n.ids("node", "stock")) == 0 {
		return nil
	}
	inland := *r
	inland.from, inland.to = n.from, times.Latest(n.to, r.to)
	sections := []section{
		inland.stackSection(), inland.truckSection(), inland.serviceSection(),
		inland.stockSection(), inland.backlogSection(), inland.solverSection(),
	}
	return slices.DeleteFunc(sections, func(s section) bool { return len(s.Figure.Panels) == 0 })
}

// addPanel draws some series as one more panel of a section. The fullest legend serves them all.
func (r *run) addPanel(s *section, caption string, y chart.Axis, series ...counted) {
	drawn := r.counts(section{Title: s.Title}, y, series...)
	for _, panel := range drawn.Figure.Panels {
		s.Figure.Panels = append(s.Figure.Panels, chart.Panel{Caption: label(caption), SVG: panel.SVG})
	}
	if len(drawn.Figure.Legend) > len(s.Figure.Legend) {
		s.Figure.Legend = drawn.Figure.Legend
	}
	for _, limit := range drawn.Limits {
		if !slices.Contains(s.Limits, limit) {
			s.Limits = append(s.Limits, limit)
		}
	}
}

// largest keeps those entities that reach the highest peaks, and has the section say so.
func (n *inland) largest(s *section, most int, kind, field string) []string {
	ids := n.ids(kind, field)
	if len(ids) <= most {
		return ids
	}
	s.Limits = append(s.Limits, fmt.Sprintf("The %d of %s with the highest peaks are drawn. All are in %s.", most, count(len(ids)), results.TrajectoriesFile))
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(n.gauge(kind, b, field).peak, n.gauge(kind, a, field).peak) })
	return slices.SortedFunc(slices.Values(ids[:most]), byID)
}

func (r *run) stackSection() section {
	n := &r.traces.inland
	s := section{
		ID: "stack", Title: "Stack",
		Intro: "Where the terminal meets the hinterland. From here on the charts cover the hinterland's period, which is longer than the ships'.",
	}
	r.addPanel(&s, "", chart.Axis{Title: "Containers", Whole: true},
		n.line("stack", "total", "imports", chart.Line{Name: "Imports", Colour: chart.Blue, Filled: true}),
		n.line("stack", "total", "exports", chart.Line{Name: "Exports", Colour: chart.Green, Dashed: true}),
		n.line("stack", "total", "held_up", chart.Line{Name: "Held up by the stack", Colour: chart.Vermilion}))
	return s
}

func (r *run) truckSection() section {
	n := &r.traces.inland
	s := section{ID: "trucks", Title: "Trucks in use", Intro: "Driving or waiting, by type. Those between the two lines are empty."}
	for _, id := range n.largest(&s, maxInlandPanels, "trucks", "") {
		r.addPanel(&s, id, chart.Axis{Title: "Trucks"},
			n.line("trucks", id, "", chart.Line{Name: "Loaded and empty", Colour: chart.Orange, Filled: true}),
			n.line("trucks", id, "loaded", chart.Line{Name: "Loaded", Colour: chart.Blue, Filled: true}))
	}
	return s
}

func (r *run) serviceSection() section {
	n := &r.traces.inland
	s := section{ID: "services", Title: "Services", Intro: "Containers aboard each barge, train and ship of the timetable."}
	for _, id := range n.largest(&s, maxInlandPanels, "service", "stock") {
		r.addPanel(&s, id, chart.Axis{Title: "Containers"},
			n.line("service", id, "stock", chart.Line{Name: "Aboard", Colour: chart.Green, Filled: true}),
			n.line("service", id, "capacity", chart.Line{Name: "Capacity", Colour: chart.Grey, Dashed: true}))
	}
	return s
}

func (r *run) stockSection() section {
	n := &r.traces.inland
	s := section{ID: "stocks", Title: "Stocks", Intro: "Containers stored at each node that has any."}
	var series []counted
	for _, id := range n.largest(&s, len(policyColours), "node", "stock") {
		if n.gauge("node", id, "stock").peak > 0 {
			series = append(series, n.line("node", id, "stock", chart.Line{Name: label(id), Colour: colourOf(len(series)), Dashed: len(series)%2 == 1}))
		}
	}
	r.addPanel(&s, "", chart.Axis{Title: "Containers"}, series...)
	return s
}

func (r *run) backlogSection() section {
	n := &r.traces.inland
	s := section{ID: "backlog", Title: "Backlog", Intro: "Containers that are ready and not collected, and that are due and not delivered, over all nodes."}
	r.addPanel(&s, "", chart.Axis{Title: "Containers"},
		n.line("", "", "undelivered", chart.Line{Name: "Not delivered", Colour: chart.Vermilion, Filled: true}),
		n.line("", "", "uncollected", chart.Line{Name: "Not collected", Colour: chart.Blue, Dashed: true}))
	return s
}

func (r *run) solverSection() section {
	n := &r.traces.inland
	s := section{
		ID: "solver", Title: "Solver",
		Intro: "How near each step's plan came to the best, and what that took. The step that is carried out keeps every limit, whatever the gap.",
	}
	for _, id := range n.largest(&s, 1, "solver", "gap") {
		r.addPanel(&s, "", chart.Axis{Title: "Gap (%)"}, n.line("solver", id, "gap", chart.Line{Name: "Gap", Colour: chart.Purple}))
		r.addPanel(&s, "", chart.Axis{Title: "Iterations", Whole: true}, n.line("solver", id, "iterations", chart.Line{Name: "Iterations", Colour: chart.Grey}))
	}
	s.Figure.Legend = "" // each axis names its one line
	return s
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

func (r *run) flowSection() section {
	t := table{Columns: slices.Concat([]column{{"Time", timeCell}},
		numberColumns("Loaded trucks", "Empty trucks", "On or off services"), []column{{"Reason", proseCell}})}
	lastReason := ""
	for _, d := range r.flows.first {
		reason := ""
		if d.Reason != lastReason {
			reason, lastReason = d.Reason, d.Reason
		}
		t.Rows = append(t.Rows, []string{
			r.moment(d.Time), chart.Number(d.Flows.Loaded, 1), chart.Number(d.Flows.Empty, 1), chart.Number(d.Flows.Transshipped, 1), reason,
		})
	}
	return section{
		ID: "flows", Title: "Hinterland orders", Table: t, Limits: listed(len(t.Rows), r.flows.count, "steps", results.DecisionsFile),
		Intro: "The trucks that set off or wait in each step, and the containers that go onto or off services. A reason holds until the next.",
	}
}
