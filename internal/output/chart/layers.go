package chart

import "slices"

// A Line is a layer that joins points, given in order of X.
type Line struct {
	Name   string
	Colour Colour
	Points []Point
	// Stepped holds each value until the next point, and the last to the end of the axis.
	Stepped bool
	// Until, unless it is zero, is where the last step ends instead.
	Until float64
	// Filled shades the area between the line and zero.
	Filled bool
	// Dashed tells lines apart without colour, and lets one that lies beneath show.
	Dashed bool
}

func (l Line) extent() []Point {
	return slices.DeleteFunc(slices.Clone(l.Points), func(p Point) bool { return !finite(p.X) || !finite(p.Y) })
}

func (l Line) class() string {
	if l.Dashed {
		return "line dashed " + string(l.Colour)
	}
	return "line " + string(l.Colour)
}

func (l Line) key() key {
	return key{l.Name, func(c *canvas, b box) {
		y := b.top + b.height()/2
		if l.Filled {
			c.rect("area "+string(l.Colour), box{b.left, y, b.right, b.bottom})
		}
		c.line(l.class(), b.left, y, b.right, y)
	}}
}

func (l Line) draw(c *canvas, p plane) {
	points := l.extent()
	var outline path
	var end float64
	for i, point := range points {
		outline.to(p.x.at(point.X), p.y.at(point.Y))
		if end = l.reach(points, i, p); l.Stepped {
			outline.to(end, p.y.at(point.Y))
		}
	}
	if l.Filled {
		area := slices.Clone(outline)
		area.to(end, p.y.at(0))
		area.to(p.x.at(points[0].X), p.y.at(0))
		c.path("area "+string(l.Colour), area)
	}
	c.path(l.class(), outline)
	for i, point := range points {
		x, y := p.x.at(point.X), p.y.at(point.Y)
		tooltip := []string{l.Name + ": " + p.yAxis.format(point.Y), p.xAxis.format(point.X)}
		c.group(string(l.Colour), tooltip, func() { c.line("target", x, y, l.reach(points, i, p), y) })
	}
}

// reach returns the coordinate up to which the value of the ith point holds.
func (l Line) reach(points []Point, i int, p plane) float64 {
	switch {
	case !l.Stepped:
		return p.x.at(points[i].X)
	case i+1 < len(points):
		return p.x.at(points[i+1].X)
	case l.Until != 0:
		return p.x.at(l.Until)
	default:
		return p.x.to
	}
}

// A Band is a layer that shades between two values, in steps.
type Band struct {
	Name   string
	Colour Colour
	// Ranges are in order of X. Each holds until the next, and the last to the end of the axis.
	Ranges []Range
	// Sloped joins the ranges by straight lines instead, and ends at the last.
	Sloped bool
}

// A Range is the lowest and highest value from X on. All three are finite.
type Range struct{ X, Low, High float64 }

func (b Band) extent() []Point {
	var points []Point
	for _, r := range b.Ranges {
		points = append(points, Point{r.X, r.Low}, Point{r.X, r.High})
	}
	return points
}

func (b Band) key() key { return blockKey(b.Name, "area "+string(b.Colour)) }

func (b Band) draw(c *canvas, p plane) {
	edges := make([]float64, 0, len(b.Ranges)+1)
	for _, r := range b.Ranges {
		edges = append(edges, p.x.at(r.X))
	}
	edges = append(edges, p.x.to)
	ends := edges[1:]
	if b.Sloped {
		ends = edges
	}

	var outline path
	for i, r := range b.Ranges {
		outline.to(edges[i], p.y.at(r.High))
		outline.to(ends[i], p.y.at(r.High))
	}
	for i, r := range slices.Backward(b.Ranges) {
		outline.to(ends[i], p.y.at(r.Low))
		outline.to(edges[i], p.y.at(r.Low))
	}
	c.group("band", []string{b.Name}, func() { c.path("area "+string(b.Colour), outline) })
}
