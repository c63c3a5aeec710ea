package validationpage

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (v validation) moveTiles() (tiles []report.Tile) {
	add := func(name string, e results.Errors) {
		if e.N > 0 {
			tiles = append(tiles, report.Tile{Label: name + " error (MAE)", Value: report.Decimal(e.MAE), Unit: "s", Doc: fmt.Sprintf("bias %s s, over %s moves", report.Signed(e.Bias), report.Count(e.N))})
		}
	}
	add("Quay time", v.Moves.AtQuay)
	add("Stack time", v.Moves.AtStack)
	add("Crane cycle", v.Moves.Cycle)
	return tiles
}

func (v validation) moveSections() []report.Section {
	sections := []report.Section{v.craneErrorSection(), v.progressSection(), v.moveDriftSection()}
	all := v.Moves.Unmatched
	if len(all) == 0 {
		return sections
	}
	t := report.Table{Columns: []report.Column{report.TimeColumn("Line"), report.ProseColumn("Fault")}}
	for _, f := range all[:min(len(all), report.MaxRows)] {
		t.Rows = append(t.Rows, []string{strconv.Itoa(f.Line), f.Text})
	}
	return append(sections, report.Section{
		ID: "unmatched", Title: "Unmatched moves", Intro: "These rows name no one container of the twin, and are not scored.",
		Table: t, Limits: report.Listed(len(t.Rows), len(all), "rows", results.ValidationFile),
	})
}

func (v validation) craneErrorSection() report.Section {
	t := report.Table{Columns: append([]report.Column{report.NameColumn("Quay crane")}, report.NumberColumns(
		"Handovers", "Quay MAE", "Quay RMSE", "Quay bias", "Stack MAE", "Stack bias", "Cycles", "Cycle MAE", "Cycle RMSE", "Cycle bias")...)}
	cranes := v.Moves.ByCrane[:min(len(v.Moves.ByCrane), report.MaxRows)]
	for _, c := range append([]results.CraneScores{{Name: "All", MoveErrors: v.Moves.MoveErrors}}, cranes...) {
		t.Rows = append(t.Rows, []string{
			report.Label(c.Name), report.Count(c.AtQuay.N), report.Decimal(c.AtQuay.MAE), report.Decimal(c.AtQuay.RMSE), report.Signed(c.AtQuay.Bias),
			report.Decimal(c.AtStack.MAE), report.Signed(c.AtStack.Bias), report.Count(c.Cycle.N), report.Decimal(c.Cycle.MAE), report.Decimal(c.Cycle.RMSE), report.Signed(c.Cycle.Bias),
		})
	}
	which := ""
	if v.hasWork() {
		which = " These are of the first run, as it ran."
	}
	return report.Section{
		ID: "moves", Title: "Moves by crane", Table: t.WithoutEmptyColumns(),
		Limits: report.Listed(len(cranes), len(v.Moves.ByCrane), "cranes", results.ValidationFile),
		Intro: "Seconds, twin minus field. A handover's error carries those of all before it. " +
			"A cycle, from one handover of a quay crane to its next, does not." + which,
	}
}

func (v validation) progressSection() report.Section {
	var twin, field []time.Time
	for _, p := range v.Moves.Pairs {
		if !p.AtQuay.IsZero() && v.view.Holds(p.AtQuay) {
			twin, field = append(twin, p.Twin.AtQuay), append(field, p.AtQuay)
		}
	}
	return report.Section{
		ID: "progress", Title: "Containers over the quay", Intro: "The scored containers that quay cranes had handed over by each time.",
		Empty: noQuayTimes,
		Figure: chart.XY{
			Label: "Containers over the quay in field and twin", Height: 260, X: v.moveAxis(), Y: chart.Axis{Title: "Containers", Whole: true},
			Layers: []chart.Layer{
				chart.Line{Name: "Field", Colour: fieldColour, Points: countUp(field)},
				chart.Line{Name: "Twin", Colour: twinColour, Points: countUp(twin), Dashed: true},
			},
		}.Figure(),
	}
}

const noQuayTimes = "No scored move has a recorded time at the quay."

// moveAxis takes its range from the view, or else from the moves, which may cover far less than the scored calls.
func (v validation) moveAxis() chart.Axis { return chart.TimeAxis(v.view.From, v.view.Until, v.zone) }

// countUp sorts times in place, and gives how many have come by each.
func countUp(times []time.Time) []chart.Point {
	slices.SortFunc(times, time.Time.Compare)
	trace := chart.NewTrace(report.MaxPoints)
	for i, t := range times {
		trace.Add(chart.Seconds(t), float64(i+1))
	}
	return trace.Points()
}

func (v validation) moveDriftSection() report.Section {
	s := report.Section{
		ID: "move-drift", Title: "Handover errors", Empty: noQuayTimes,
		Intro: "Each container's errors, by its recorded time at the quay. Where those of the handovers climb, the twin is too slow.",
	}
	handovers, cycles := chart.Dots{Name: "Handover at the quay", Colour: twinColour}, chart.Dots{Name: "Cycle", Colour: chart.Orange, Hollow: true}
	moves := report.Only(v.Moves.Pairs, func(p *results.MovePair) bool { return v.view.Holds(p.AtQuay) })
	stride := 1 + 2*len(moves)/maxDots
	if stride > 1 {
		s.Limits = []string{fmt.Sprintf("One move in %d is drawn. The errors are of all.", stride)}
	}
	for i := 0; i < len(moves); i += stride {
		p := &moves[i]
		add := func(to *chart.Dots, off results.Number) {
			if off.Known() {
				to.Dots = append(to.Dots, chart.Dot{
					Point:   chart.Point{X: chart.Seconds(p.AtQuay), Y: float64(off)},
					Details: []string{p.Crane + ", container " + transportlevel.ContainerName(p.Twin.Number, p.Twin.Ship), to.Name + ": " + report.Signed(off) + " s"},
				})
			}
		}
		add(&handovers, p.QuayError)
		add(&cycles, p.CycleError)
	}
	s.Figure = chart.XY{
		Label: s.Title, Height: 260, X: v.moveAxis(), Y: chart.Axis{Title: "Twin minus field (s)"}, Layers: []chart.Layer{cycles, handovers},
	}.Figure()
	return s
}
