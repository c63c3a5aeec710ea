package hinterlandlevel

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// addPanel draws some series as one more panel of a section. The fullest legend serves them all.
func (r *reportPart) addPanel(s *report.Section, caption string, y chart.Axis, series ...report.Series) {
	drawn := r.Steps(report.Section{Title: s.Title}, y, series...)
	for _, panel := range drawn.Figure.Panels {
		s.Figure.Panels = append(s.Figure.Panels, chart.Panel{Caption: report.Label(caption), SVG: panel.SVG})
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
func (n *traces) largest(s *report.Section, most int, kind, field string) []string {
	ids := n.ids(kind, field)
	if len(ids) <= most {
		return ids
	}
	s.Limits = append(s.Limits, fmt.Sprintf("The %d of %s with the highest peaks are drawn. All are in %s.", most, report.Count(len(ids)), results.TrajectoriesFile))
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(n.gauge(kind, b, field).peak, n.gauge(kind, a, field).peak) })
	return slices.SortedFunc(slices.Values(ids[:most]), report.ByID)
}

func (r *reportPart) stackSection() report.Section {
	n := &r.traces
	s := report.Section{
		ID: "stack", Title: "Stack",
		Intro: "Where the terminal meets the hinterland. From here on the charts cover the hinterland's period, which is longer than the ships'.",
	}
	r.addPanel(&s, "", chart.Axis{Title: "Containers", Whole: true},
		n.line("stack", "total", "imports", chart.Line{Name: "Imports", Colour: chart.Blue, Filled: true}),
		n.line("stack", "total", "exports", chart.Line{Name: "Exports", Colour: chart.Green, Dashed: true}),
		n.line("stack", "total", "held_up", chart.Line{Name: "Held up by the stack", Colour: chart.Vermilion}))
	return s
}

func (r *reportPart) truckSection() report.Section {
	n := &r.traces
	s := report.Section{ID: "trucks", Title: "Trucks in use", Intro: "Driving or waiting, by type. Those between the two lines are empty."}
	for _, id := range n.largest(&s, maxInlandPanels, "trucks", "") {
		r.addPanel(&s, id, chart.Axis{Title: "Trucks"},
			n.line("trucks", id, "", chart.Line{Name: "Loaded and empty", Colour: chart.Orange, Filled: true}),
			n.line("trucks", id, "loaded", chart.Line{Name: "Loaded", Colour: chart.Blue, Filled: true}))
	}
	return s
}

func (r *reportPart) serviceSection() report.Section {
	n := &r.traces
	s := report.Section{ID: "services", Title: "Services", Intro: "Containers aboard each barge, train and ship of the timetable."}
	for _, id := range n.largest(&s, maxInlandPanels, "service", "stock") {
		r.addPanel(&s, id, chart.Axis{Title: "Containers"},
			n.line("service", id, "stock", chart.Line{Name: "Aboard", Colour: chart.Green, Filled: true}),
			n.line("service", id, "capacity", chart.Line{Name: "Capacity", Colour: chart.Grey, Dashed: true}))
	}
	return s
}

func (r *reportPart) stockSection() report.Section {
	n := &r.traces
	s := report.Section{ID: "stocks", Title: "Stocks", Intro: "Containers stored at each node that has any."}
	var series []report.Series
	for _, id := range n.largest(&s, len(report.Colours), "node", "stock") {
		if n.gauge("node", id, "stock").peak > 0 {
			series = append(series, n.line("node", id, "stock", chart.Line{Name: report.Label(id), Colour: report.ColourOf(len(series)), Dashed: len(series)%2 == 1}))
		}
	}
	r.addPanel(&s, "", chart.Axis{Title: "Containers"}, series...)
	return s
}

func (r *reportPart) backlogSection() report.Section {
	n := &r.traces
	s := report.Section{ID: "backlog", Title: "Backlog", Intro: "Containers that are ready and not collected, and that are due and not delivered, over all nodes."}
	r.addPanel(&s, "", chart.Axis{Title: "Containers"},
		n.line("", "", "undelivered", chart.Line{Name: "Not delivered", Colour: chart.Vermilion, Filled: true}),
		n.line("", "", "uncollected", chart.Line{Name: "Not collected", Colour: chart.Blue, Dashed: true}))
	return s
}

func (r *reportPart) solverSection() report.Section {
	n := &r.traces
	s := report.Section{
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
