package report

import (
	"io"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// RunPage is the report of a run folder, for a view.
func RunPage(folder results.Reader, view View) (*Page, error) {
	r, err := readRun(folder, onScreen(view))
	if err != nil {
		return nil, err
	}
	p := &Page{page: r.page(), Whole: r.whole, Shown: r.Within(r.whole), HasShips: len(r.names) > 0}
	if p.Kind = "Run"; r.whole.To.After(r.whole.From) {
		p.Zone = r.zone
	}
	return p, nil
}

// concerns reports whether a decision is in the view. Those of a ship that is sought are, whenever
// they were made, since it may have been berthed before the period starts.
func (r *run) concerns(d results.Decision) bool {
	if r.Ship == "" {
		return r.holds(d.Time)
	}
	for id := range d.Cranes {
		if r.foundIDs[id] {
			return true
		}
	}
	return r.foundIDs[d.Call]
}

// WriteDecisions writes every decision of a run folder as CSV, in the words of its report.
func WriteDecisions(w io.Writer, folder results.Reader) error {
	r := &run{scope: inFile, summary: new(results.Summary), names: map[string]string{}}
	_ = r.readCalls(folder) // Until a run has written its calls, its ships go by their ids.
	out := results.NewCSV(w, func(d *results.Decision) []results.Cell {
		return []results.Cell{
			{Header: "time", Value: d.Time}, {Header: "policy", Value: d.Policy}, {Header: "order", Value: d.Order},
			{Header: "call", Value: d.Call}, {Header: "name", Value: r.names[d.Call]}, {Header: "berth", Value: d.Berth},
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
