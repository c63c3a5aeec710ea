package chart

import (
	"math"
	"slices"
)

// Crosses is a layer of named points, each with an interval along both axes.
type Crosses struct {
	Name    string
	Crosses []Cross
}

// A Cross is a finite point. Its tooltip has the Details of X.
type Cross struct {
	Name   string
	Colour Colour
	X, Y   Estimate
}

func (cs Crosses) extent() (points []Point) {
	for _, cross := range cs.Crosses {
		left, right := cross.X.ends()
		low, high := cross.Y.ends()
		points = append(points, Point{left, low}, Point{right, high})
	}
	return points
}

func (cs Crosses) key() key {
	return key{cs.Name, func(c *canvas, b box) { drawCross(c, Grey, b.left+b.width()/2, b.top+b.height()/2, b) }}
}

func drawCross(c *canvas, colour Colour, x, y float64, arms box) {
	c.line("line "+string(colour), arms.left, y, arms.right, y)
	c.line("line "+string(colour), x, arms.top, x, arms.bottom)
	c.printf(`<circle class="estimate %s" cx="%v" cy="%v" r="4"/>`, string(colour), x, y)
}

func (cs Crosses) draw(c *canvas, p plane) {
	var taken []box
	for _, cross := range cs.Crosses {
		x, y := p.x.at(cross.X.Value), p.y.at(cross.Y.Value)
		taken = append(taken, box{x - 4, y - 4, x + 4, y + 4})
	}
	for _, cross := range cs.Crosses {
		x, y := p.x.at(cross.X.Value), p.y.at(cross.Y.Value)
		left, right := cross.X.ends()
		low, high := cross.Y.ends()
		name := fit(cross.Name, plotWidth/3)
		label := labelPlace(x, y, textWidth(name), box{p.x.from, p.y.to, p.x.to, p.y.from}, taken)
		taken = append(taken, label)
		c.group("point", cross.X.Details, func() {
			drawCross(c, cross.Colour, x, y, box{p.x.at(left), p.y.at(high), p.x.at(right), p.y.at(low)})
			if middle := label.top + label.height()/2; math.Abs(middle-y) > label.height() { // too far to be plainly this point's
				c.line("leg idle "+string(cross.Colour), x, y, min(max(x, label.left), label.right), middle)
			}
			c.text("name", label.left, label.bottom-3, name)
		})
	}
}

// labelPlace finds the free place for a name that is nearest its point, off the arms of its cross.
func labelPlace(x, y, length float64, plot box, taken []box) box {
	const height, margin = fontSize + 2, 7.0
	for away := 2.0; away < plot.height(); away += height {
		for _, left := range []float64{x + margin, x - margin - length} {
			for _, top := range []float64{y - away - height, y + away} {
				b := box{left, top, left + length, top + height}
				overlaps := func(other box) bool {
					return b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom
				}
				if b.left >= plot.left && b.right <= plot.right && b.top >= plot.top && b.bottom <= plot.bottom && !slices.ContainsFunc(taken, overlaps) {
					return b
				}
			}
		}
	}
	return box{x + margin, y - height, x + margin + length, y}
}
