package chart

import "html/template"

const (
	// pairedLaneHeight has room for a ship's name and no more, so that both sides of a berth lie close.
	pairedLaneHeight = 25.0
	// pairedQuayHeight lets both sides of a strip be seen at once.
	pairedQuayHeight = 220.0
)

// drawPairedLanes draws each berth as the field recorded it, directly above the same berth in the twin.
func drawPairedLanes(inField, inTwin *BerthTime, period Period, label string) template.HTML {
	field := newStrip(inField, period, 1)
	twin := newStrip(inTwin, period, field.anchorage.bottom)
	plot := box{plotLeft, field.anchorage.top, plotRight, twin.anchorage.bottom}
	for _, lane := range inTwin.Lanes {
		// Each side reaches into the other's padding, which draws the two together.
		field.lanes[lane.Name] = box{plotLeft, plot.bottom, plotRight, plot.bottom + pairedLaneHeight}
		plot.bottom += 2*pairedLaneHeight - padding
		twin.lanes[lane.Name] = box{plotLeft, plot.bottom - pairedLaneHeight, plotRight, plot.bottom}
	}
	var c canvas
	c.begin(label, plot.bottom+axisHeight)
	c.rect("anchorage", field.anchorage)
	c.rect("anchorage", twin.anchorage)
	field.x.drawAcross(&c, plot)
	c.line("grid", plotLeft, twin.anchorage.top, plotRight, twin.anchorage.top)
	for _, lane := range inTwin.Lanes {
		c.line("axis", 0, field.lanes[lane.Name].top, plotRight, field.lanes[lane.Name].top)
	}
	for i, s := range []*strip{field, twin} {
		suffix := ", " + sides[i]
		room := plotLeft - 12 - textWidth(suffix)
		s.drawLaneName(fit("Waiting", room)+suffix, s.anchorage)
		for _, lane := range inTwin.Lanes {
			s.drawLaneName(fit(lane.Name, room)+suffix, s.lanes[lane.Name])
		}
		s.drawVisits()
		c.side(sides[i], s)
	}
	return c.end()
}

// drawPairedQuay draws the quay as the field recorded it, above the same quay in the twin.
func drawPairedQuay(inField, inTwin, both *BerthTime, period Period, label string) template.HTML {
	layOut := func(side *BerthTime, title string, top float64) *quayStrip {
		s := newQuayStrip(side, period, top, pairedQuayHeight)
		s.y = both.up(title, s.wall) // One scale for both, or their positions could not be compared.
		return s
	}
	field := layOut(inField, "Field: position (m)", 1)
	twin := layOut(inTwin, "Twin: position (m)", field.wall.bottom+4*padding)
	var c canvas
	c.begin(label, twin.wall.bottom+axisHeight)
	field.x.drawAcross(&c, box{plotLeft, field.anchorage.top, plotRight, twin.wall.bottom})
	for i, s := range []*quayStrip{field, twin} {
		s.drawGround()
		s.drawMarks()
		c.side(sides[i], s.strip)
	}
	return c.end()
}

var sides = [2]string{"field", "twin"}

// side adds what a strip has drawn, under a class by which the style sheet colours it.
func (c *canvas) side(name string, s *strip) {
	c.printf(`<g class="side %s">`, name)
	c.WriteString(s.String())
	c.WriteString("</g>")
}
