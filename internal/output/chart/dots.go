package chart

// Dots is a layer of separate points: a scatter.
type Dots struct {
	Name   string
	Colour Colour
	Dots   []Dot
	// Hollow tells layers apart without colour.
	Hollow bool
}

// A Dot is a finite point, with the lines of its tooltip.
type Dot struct {
	Point
	Details []string
}

func (d Dots) extent() []Point {
	points := make([]Point, len(d.Dots))
	for i, dot := range d.Dots {
		points[i] = dot.Point
	}
	return points
}

func (d Dots) mark(c *canvas, x, y float64) {
	class := "dot " + string(d.Colour)
	if d.Hollow {
		class += " hollow"
	}
	c.printf(`<circle class="%s" cx="%v" cy="%v" r="3.2"/>`, class, x, y)
}

func (d Dots) key() key {
	return key{d.Name, func(c *canvas, b box) { d.mark(c, b.left+b.width()/2, b.top+b.height()/2) }}
}

func (d Dots) draw(c *canvas, p plane) {
	for _, dot := range d.Dots {
		c.group("point", dot.Details, func() { d.mark(c, p.x.at(dot.X), p.y.at(dot.Y)) })
	}
}
