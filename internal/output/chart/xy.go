package chart

import (
	"cmp"
	"math"
)

// XY is a chart of layers over two axes.
type XY struct {
	// Label describes the chart to a reader who cannot see it.
	Label  string
	X, Y   Axis
	Layers []Layer
	// Height is that of the plot, which is 1,000 wide. Zero gives a low one, for a series over time.
	Height float64
}

// A Layer is one kind of mark on an XY chart. Later layers are drawn over earlier ones.
type Layer interface {
	// extent returns points that the axes must reach.
	extent() []Point
	draw(c *canvas, p plane)
	key() key
}

// A Point is a pair of values.
type Point struct{ X, Y float64 }

// A Colour is one of a palette (Okabe and Ito's) that colour-blind readers can tell apart.
type Colour string

// The palette.
const (
	Blue      Colour = "blue"
	Orange    Colour = "orange"
	Green     Colour = "green"
	Vermilion Colour = "vermilion"
	Grey      Colour = "grey"
	Purple    Colour = "purple"
	Sky       Colour = "sky"
	Black     Colour = "black"
)

// A plane is where layers are drawn: the axes, and the scales they were laid out to.
type plane struct {
	xAxis, yAxis Axis
	x, y         scale
}

// Figure draws the chart.
func (xy XY) Figure() Figure {
	low, high, ok := xy.bounds()
	if !ok {
		return Figure{}
	}
	plot := box{plotLeft, 10, plotRight, 10 + cmp.Or(xy.Height, 180)}
	p := plane{
		xAxis: xy.X, x: xy.X.layOut(low.X, high.X, plot.left, plot.right, ticksAcross),
		yAxis: xy.Y, y: xy.Y.layOut(low.Y, high.Y, plot.bottom, plot.top, ticksUp),
	}
	var c canvas
	c.begin(xy.Label, plot.bottom+axisHeight)
	p.y.drawUp(&c, plot)
	p.x.drawAcross(&c, plot)
	var keys []key
	for _, layer := range xy.Layers {
		if len(layer.extent()) > 0 {
			layer.draw(&c, p)
			keys = append(keys, layer.key())
		}
	}
	return Figure{Legend: legend(keys), Panels: []Panel{{SVG: c.end()}}}
}

// The most intervals between ticks that leave their labels room.
const (
	ticksAcross = 15
	ticksUp     = 7
)

func (xy XY) bounds() (low, high Point, ok bool) {
	low, high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, layer := range xy.Layers {
		for _, p := range layer.extent() {
			low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
			ok = true
		}
	}
	return low, high, ok
}
