package report

import (
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
)

func (r *run) queueSection() section {
	return r.counts(
		section{ID: "queue", Title: "Queue", Intro: "Ships waiting for a berth, and ships alongside."},
		chart.Axis{Title: "Ships", Whole: true},
		counted{r.traces.waiting, chart.Line{Name: "Waiting", Colour: chart.Orange, Filled: true}},
		counted{r.traces.alongside, chart.Line{Name: "Alongside", Colour: chart.Blue, Dashed: true}},
	)
}

func (r *run) craneSection() section {
	series := []counted{{r.traces.working, chart.Line{Name: "Working", Colour: chart.Blue, Filled: true}}}
	if slices.ContainsFunc(r.traces.down.Points(), func(p chart.Point) bool { return p.Y > 0 }) {
		series = append(series, counted{r.traces.down, chart.Line{Name: "Broken down", Colour: chart.Vermilion, Dashed: true}})
	}
	return r.counts(
		section{ID: "cranes", Title: "Cranes in use", Intro: "Cranes at work on a ship, without those moving or standing by."},
		chart.Axis{Title: "Cranes", Whole: true, Max: float64(r.summary.Cranes)},
		series...,
	)
}

const costTitle = "Cost (scenario's currency)"

func (r *run) costSection() section {
	s := section{ID: "cost", Title: "Running cost", Intro: "Cost so far, of crane-hours worked and of ships' hours in port."}
	return r.overTime(s, chart.Axis{Title: costTitle},
		chart.Line{Name: "Total", Colour: chart.Green, Points: r.traces.cost.Points(), Filled: true},
		chart.Line{Name: "Ships in port", Colour: chart.Orange, Points: r.traces.shipCost.Points()},
		chart.Line{Name: "Cranes", Colour: chart.Blue, Points: r.traces.craneCost.Points(), Dashed: true},
	)
}

// meanIntervals is few enough for a mean to show the trend rather than each ship.
const meanIntervals = 120

// counted is a count over time, and the line to draw it with.
type counted struct {
	trace *chart.Trace
	line  chart.Line
}

// counts draws counts as steps. Steps too many to tell apart become a mean within a band.
func (r *run) counts(s section, y chart.Axis, series ...counted) section {
	var bands, lines []chart.Layer
	for _, c := range series {
		line := c.line
		line.Stepped, line.Points = true, c.trace.Points()
		if c.trace.Thinned() {
			band := chart.Band{Name: line.Name + ", lowest to highest", Colour: line.Colour}
			line.Points, band.Ranges = c.trace.Spread(meanIntervals)
			line.Name, line.Filled, line.Dashed = line.Name+", mean", false, false
			bands = append(bands, band)
			s.Limits = []string{"There are too many changes to draw each. " +
				"A line gives the mean over each short interval, and its band reaches every peak."}
		}
		lines = append(lines, line)
	}
	return r.overTime(s, y, append(bands, lines...)...)
}

func (r *run) overTime(s section, y chart.Axis, layers ...chart.Layer) section {
	s.Empty = "Nothing was recorded."
	s.Figure = chart.XY{
		Label: s.Title + " over time", X: chart.TimeAxis(r.from, r.to, r.zone), Y: y, Layers: layers,
	}.Figure()
	return s
}
