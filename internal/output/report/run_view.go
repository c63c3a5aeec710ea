package report

import (
	"io"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// RunPage is the report of a run folder, for a view.
func RunPage(folder results.Reader, view View, levels []Level) (*Page, error) {
	r, err := readRun(folder, OnScreen(view), levels)
	if err != nil {
		return nil, err
	}
	p := r.page()
	p.Whole, p.Shown, p.HasShips = r.Whole, r.Within(r.Whole), len(r.Names) > 0
	if p.Kind = "Run"; r.Whole.To.After(r.Whole.From) {
		p.Zone = r.Zone
	}
	return &p, nil
}

// concerns reports whether a decision is in the view. Those of a ship that is sought are, whenever
// they were made, since it may have been berthed before the period starts.
func (r *Run) concerns(d results.Decision) bool {
	if r.Ship == "" {
		return r.Holds(d.Time)
	}
	for id := range d.Cranes {
		if r.FoundIDs[id] {
			return true
		}
	}
	return r.FoundIDs[d.Call]
}

// WriteDecisions writes every decision of a run folder as CSV, in the words of its report.
func WriteDecisions(w io.Writer, folder results.Reader, levels []Level) error {
	r := NewRun(new(results.Summary), time.UTC, InFile)
	calls, _ := folder.Calls() // Until a run has written its calls, its ships go by their ids.
	r.Start(calls, levels)
	out := results.NewCSV(w, func(d *results.Decision) []results.Cell {
		return []results.Cell{
			{Header: "time", Value: d.Time}, {Header: "policy", Value: d.Policy}, {Header: "order", Value: d.Order},
			{Header: "call", Value: d.Call}, {Header: "name", Value: r.Names[d.Call]}, {Header: "berth", Value: d.Berth},
			{Header: "text", Value: r.order(*d)}, {Header: "reason", Value: d.Reason},
		}
	})
	for decision, err := range folder.Decisions() {
		if err == nil {
			err = out.Write(&decision)
		}
		if err != nil {
			return err
		}
	}
	return out.Flush()
}
