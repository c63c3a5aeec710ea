package chart

import "slices"

// An Estimate is a value with the interval around it, whose ends are NaN where there is none.
type Estimate struct {
	Value, Low, High float64
	// Details are the lines of the tooltip.
	Details []string
}

// ends gives the interval, which shrinks to the value where there is none.
func (e Estimate) ends() (low, high float64) {
	if !finite(e.Low) || !finite(e.High) {
		return e.Value, e.Value
	}
	return e.Low, e.High
}

// Intervals is a chart with a row for each estimate, read against a line at zero.
type Intervals struct {
	// Label describes the chart to a reader who cannot see it.
	Label  string
	X      Axis
	Groups []IntervalGroup
}

// An IntervalGroup is rows under one heading, which may be empty.
type IntervalGroup struct {
	Name string
	Rows []IntervalRow
}

// An IntervalRow is one estimate, with its name on the left and its figures on the right.
type IntervalRow struct {
	Name, Figures string
	Colour        Colour
	Estimate
}

// The layout of an Intervals chart.
const (
	intervalPitch = 20.0
	intervalLeft  = 330.0
	intervalRight = 960.0
)

// Figure draws the chart.
func (iv Intervals) Figure() Figure {
	var low, high, lines float64
	groups := slices.DeleteFunc(slices.Clone(iv.Groups), func(g IntervalGroup) bool { return len(g.Rows) == 0 })
	for _, g := range groups {
		if lines += float64(len(g.Rows)); g.Name != "" {
			lines++
		}
		for _, row := range g.Rows {
			from, to := row.ends()
			low, high = min(low, from), max(high, to)
		}
	}
	if lines == 0 {
		return Figure{}
	}
	plot := box{intervalLeft, 4, intervalRight, 4 + lines*intervalPitch}
	x := iv.X.layOut(low, high, plot.left, plot.right, ticksUp)
	var c canvas
	c.begin(iv.Label, plot.bottom+axisHeight)
	x.drawAcross(&c, plot)
	c.line("zero", x.at(0), plot.top, x.at(0), plot.bottom)
	y := plot.top + intervalPitch/2
	for _, g := range groups {
		if g.Name != "" {
			c.line("axis", 0, y-intervalPitch/2, width, y-intervalPitch/2)
			c.text("group-name", 0, y+4, fit(g.Name, width))
			y += intervalPitch
		}
		for _, row := range g.Rows {
			row.draw(&c, x, y)
			y += intervalPitch
		}
	}
	return Figure{Panels: []Panel{{SVG: c.end()}}}
}

func (r IntervalRow) draw(c *canvas, x scale, y float64) {
	c.group(string(r.Colour), r.Details, func() {
		low, high := r.ends()
		c.text("lane-name", intervalLeft-12, y+4, fit(r.Name, intervalLeft-12))
		c.line("line", x.at(low), y, x.at(high), y)
		drawEstimate(c, x.at(r.Value), y)
		c.text("lane-name", width, y+4, fit(r.Figures, width-intervalRight-8))
	})
}

func drawEstimate(c *canvas, x, y float64) {
	c.printf(`<circle class="estimate" cx="%v" cy="%v" r="3.5"/>`, x, y)
}

// A Curve is a layer of estimates, joined in order of X, each with a bar for its interval.
type Curve struct {
	Name   string
	Colour Colour
	// Dashed tells curves apart without colour, and lets one that lies beneath show.
	Dashed bool
	Points []CurvePoint
}

// A CurvePoint is an estimate of Y at X.
type CurvePoint struct {
	X float64
	Estimate
}

func (cv Curve) extent() (points []Point) {
	for _, p := range cv.Points {
		low, high := p.ends()
		points = append(points, Point{p.X, low}, Point{p.X, high})
	}
	return points
}

func (cv Curve) line() Line { return Line{Name: cv.Name, Colour: cv.Colour, Dashed: cv.Dashed} }

func (cv Curve) key() key { return cv.line().key() }

func (cv Curve) draw(c *canvas, p plane) {
	var outline path
	for _, point := range cv.Points {
		outline.to(p.x.at(point.X), p.y.at(point.Value))
	}
	c.path(cv.line().class(), outline)
	for _, point := range cv.Points {
		c.group(string(cv.Colour), point.Details, func() {
			x := p.x.at(point.X)
			low, high := point.ends()
			c.line("line", x, p.y.at(low), x, p.y.at(high))
			drawEstimate(c, x, p.y.at(point.Value))
		})
	}
}
