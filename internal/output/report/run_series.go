package report

import (
	"math"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// MeanIntervals is few enough for a mean to show the trend rather than each ship.
const MeanIntervals = 120

// A Series is a value over time, and the line to draw it with.
type Series struct {
	Trace *chart.Trace
	Line  chart.Line
}

// Steps draws series as steps. Steps too many to tell apart become a mean within a band.
func (r *Run) Steps(s Section, y chart.Axis, series ...Series) Section {
	var bands, lines []chart.Layer
	for _, c := range series {
		line := c.Line
		line.Stepped, line.Points = true, c.Trace.Points()
		if c.Trace.Thinned() {
			band := chart.Band{Name: line.Name + ", lowest to highest", Colour: line.Colour}
			line.Points, band.Ranges = c.Trace.Spread(MeanIntervals)
			line.Name, line.Filled, line.Dashed = line.Name+", mean", false, false
			bands = append(bands, band)
			s.Limits = []string{"There are too many changes to draw each. " +
				"A line gives the mean over each short interval, and its band reaches every peak."}
		}
		lines = append(lines, line)
	}
	return r.OverTime(s, y, append(bands, lines...)...)
}

// OverTime draws layers as the chart of a section.
func (r *Run) OverTime(s Section, y chart.Axis, layers ...chart.Layer) Section {
	s.Empty = "Nothing was recorded."
	s.Figure = chart.XY{
		Label: s.Title + " over time", X: chart.TimeAxis(r.Drawn.From, r.Drawn.To, r.Zone), Y: y, Layers: layers,
	}.Figure()
	return s
}

// A MainLine is the one series of a chart that is set against another run's.
type MainLine struct {
	Intro string
	Y     chart.Axis
	Trace *chart.Trace
	// Sloped joins its points with straight lines, in place of steps.
	Sloped bool
}

// Over gives the run for drawing charts over a period of their own. Beside another run, all charts keep one period.
func (r *Run) Over(period chart.Period) *Run {
	other := *r
	if !r.aligned {
		other.Drawn = period
	}
	return &other
}

// NumberOf reads true as 1. It is NaN, which a trace passes over, for text.
func NumberOf(f core.Field) float64 {
	switch {
	case f.Type == core.IntField:
		return float64(f.Int)
	case f.Type == core.FloatField:
		return f.Float
	case f.Type != core.BoolField:
		return math.NaN()
	case f.Bool:
		return 1
	}
	return 0
}
