package validationpage

import (
	"cmp"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// maxDots bounds the calls in a scatter.
const maxDots = 3000

// dots places each call, or an even sample of very many. A call with a figure missing has no dot.
func (v validation) dots(name string, colour chart.Colour, place func(*results.Pair) (x, y results.Number)) chart.Dots {
	dots := chart.Dots{Name: name, Colour: colour}
	for i := 0; i < len(v.shown); i += v.dotStride() {
		p := &v.shown[i]
		if x, y := place(p); x.Known() && y.Known() {
			dots.Dots = append(dots.Dots, chart.Dot{
				Point: chart.Point{X: float64(x), Y: float64(y)}, Details: append([]string{shipOf(&p.Field)}, v.details(p)...),
			})
		}
	}
	return dots
}

func (v validation) dotStride() int { return (len(v.shown) + maxDots - 1) / maxDots }

func (v validation) dotLimits() []string {
	if v.dotStride() <= 1 {
		return nil
	}
	return []string{fmt.Sprintf("One call in %d is drawn. All are in %s.", v.dotStride(), results.PairsFile)}
}

func (v validation) staySection() report.Section {
	s := report.Section{
		ID: "stays", Title: "Stays", Limits: v.dotLimits(), Empty: "No call has both a recorded berthing and a departure.",
		Intro: "Predicted against recorded stay. Above the line the twin is too slow, and below it too fast.",
	}
	dots := v.dots("A call", twinColour, func(p *results.Pair) (x, y results.Number) { return p.Field.Stay(), p.Twin.Stay() })
	if len(dots.Dots) == 0 {
		return s
	}
	var agreed float64 // the line ends level with the highest dot
	for _, dot := range dots.Dots {
		agreed = max(agreed, dot.Y)
	}
	s.Figure = chart.XY{
		Label: "Predicted against recorded stay", Height: 380,
		X: chart.Axis{Title: "Recorded stay (h)"}, Y: chart.Axis{Title: "Twin's stay (h)"},
		Layers: []chart.Layer{
			chart.Line{Name: "Perfect agreement", Colour: chart.Grey, Dashed: true, Points: []chart.Point{{}, {X: agreed, Y: agreed}}}, dots,
		},
	}.Figure()
	return s
}

func (v validation) driftSection() report.Section {
	errorOf := func(measure results.Measure) func(*results.Pair) (x, y results.Number) {
		return func(p *results.Pair) (x, y results.Number) {
			if !v.view.Holds(p.Field.Arrival) {
				return results.Unknown(), results.Unknown()
			}
			return results.Number(chart.Seconds(p.Field.Arrival)), p.Off(measure)
		}
	}
	exact := chart.Line{Name: "No error", Colour: chart.Grey, Points: []chart.Point{{X: chart.Seconds(v.from)}, {X: chart.Seconds(v.to)}}}
	layers := []chart.Layer{exact}
	if !v.Replay {
		wait := v.dots("Wait", chart.Orange, errorOf((*results.Call).Wait))
		wait.Hollow = true
		layers = append(layers, wait)
	}
	return report.Section{
		ID: "drift", Title: "Error over time", Limits: v.dotLimits(),
		Intro: "Each call's error, by its arrival. A drift away from zero says that the terminal has changed.",
		Figure: chart.XY{
			Label: "Error over time", Height: 260, X: chart.TimeAxis(v.from, v.to, v.zone), Y: chart.Axis{Title: "Twin minus field (h)"},
			Layers: append(layers, v.dots("Stay", twinColour, errorOf((*results.Call).Stay))),
		}.Figure(),
	}
}

// overlay draws the twin's trajectory over the field's.
func (v validation) overlay(s report.Section, y chart.Axis, t results.Trajectory) report.Section {
	if s.Empty = "There was nothing to compare."; t.Hours == 0 {
		return s
	}
	s.Intro += fmt.Sprintf(" Weighted by time, the MAE is %s, the RMSE %s and the bias %s.", report.Decimal(t.MAE), report.Decimal(t.RMSE), report.Signed(t.Bias))
	if s = v.sides(s, y, t.Twin, t.Field); s.Limits != nil {
		s.Limits[0] += " The errors are exact."
	}
	return s
}

// sides draws the steps of either side, or of both, as far as they are in the view.
func (v validation) sides(s report.Section, y chart.Axis, twin, field []results.Step) report.Section {
	lines := []chart.Line{{Name: "Field", Colour: fieldColour, Stepped: true, Filled: true}, {Name: "Twin", Colour: twinColour, Stepped: true}}
	twin, field = clip(v.view, twin), clip(v.view, field)
	var from, to time.Time
	var layers []chart.Layer
	for i, steps := range [][]results.Step{field, twin} {
		if len(steps) < 2 {
			continue
		}
		first, last := steps[0].At, steps[len(steps)-1].At
		from, to = times.EarliestKnown(from, first), times.Latest(to, last)
		if lines[i].Points = pointsOf(steps); max(len(field), len(twin)) > maxOverlaid {
			lines[i].Points, y.Whole = chart.Means(lines[i].Points, report.MeanIntervals), false
			s.Limits = []string{fmt.Sprintf("There are too many changes to draw each. The lines give the mean over every %s h.",
				chart.Amount(last.Sub(first).Hours()/report.MeanIntervals))}
		}
		lines[i].Until = chart.Seconds(last)
		layers = append(layers, lines[i])
	}
	s.Figure = chart.XY{
		Label: s.Title + " in field and twin", X: chart.TimeAxis(cmp.Or(v.view.From, from), cmp.Or(v.view.Until, to), v.zone), Y: y, Layers: layers,
	}.Figure()
	return s
}

// maxOverlaid is the most steps at which two lines, one over the other, can still be followed.
const maxOverlaid = 160

func pointsOf(steps []results.Step) []chart.Point {
	points := make([]chart.Point, len(steps))
	for i, step := range steps {
		points[i] = chart.Point{X: chart.Seconds(step.At), Y: step.Value}
	}
	return points
}
