package chart

import (
	"html/template"
	"slices"
	"strings"
	"time"
)

// pairedLaneHeight has room for a ship's name and no more, so that both sides of a berth lie close.
const pairedLaneHeight = 25.0

// PairedBerthTime is two berth–time charts on one axis: each berth as the field recorded it, directly
// above the same berth in the twin.
type PairedBerthTime struct {
	// Label describes the chart to a reader who cannot see it.
	Label    string
	Zone     *time.Location
	From, To time.Time
	// Strips is as in a BerthTime.
	Strips int
	Berths []string
	// Field and Twin are in order of arrival. Their cranes and times of work are not drawn.
	Field, Twin []Visit
}

// Figure draws the chart, in strips as a BerthTime is.
func (p PairedBerthTime) Figure() Figure {
	both := p.side(slices.Concat(p.Field, p.Twin))
	if len(both.Visits) == 0 {
		return Figure{}
	}
	slices.SortStableFunc(both.Visits, func(a, b Visit) int { return a.Arrival.Compare(b.Arrival) })
	figure := Figure{Legend: pairedLegend()}
	periods := both.strips()
	for _, period := range periods {
		var panel Panel
		if len(periods) > 1 {
			panel.Caption = caption(period)
		}
		panel.SVG = p.draw(period, strings.TrimSpace(p.Label+" "+panel.Caption))
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

func pairedLegend() template.HTML {
	return legend([]key{
		blockKey("Alongside in the field", "stay recorded"), blockKey("Alongside in the twin", "stay"), blockKey("Waiting for a berth", "wait"),
	})
}

func (p PairedBerthTime) side(visits []Visit) *BerthTime {
	return &BerthTime{Zone: p.Zone, From: p.From, To: latest(p.To, p.From.Add(time.Hour)), Strips: p.Strips, Visits: visits}
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (p PairedBerthTime) draw(period Period, label string) template.HTML {
	field := newStrip(p.side(p.Field), period, 0, 1)
	twin := newStrip(p.side(p.Twin), period, 0, field.anchorage.bottom)
	plot := box{plotLeft, field.anchorage.top, plotRight, twin.anchorage.bottom}
	for _, berth := range p.Berths {
		// Each side reaches into the other's padding, which draws the two together.
		field.lanes[berth] = box{plotLeft, plot.bottom, plotRight, plot.bottom + pairedLaneHeight}
		plot.bottom += 2*pairedLaneHeight - padding
		twin.lanes[berth] = box{plotLeft, plot.bottom - pairedLaneHeight, plotRight, plot.bottom}
	}
	var c canvas
	c.begin(label, plot.bottom+axisHeight)
	c.rect("anchorage", field.anchorage)
	c.rect("anchorage", twin.anchorage)
	field.x.drawAcross(&c, plot)
	c.line("grid", plotLeft, twin.anchorage.top, plotRight, twin.anchorage.top)
	for _, berth := range p.Berths {
		c.line("axis", 0, field.lanes[berth].top, plotRight, field.lanes[berth].top)
	}
	p.drawSide(&c, field, "field")
	p.drawSide(&c, twin, "twin")
	return c.end()
}

func (p PairedBerthTime) drawSide(c *canvas, s *strip, side string) {
	name := func(lane string, row box) {
		s.drawLaneName(fit(lane, plotLeft-12-textWidth(", "+side))+", "+side, row)
	}
	name("Waiting", s.anchorage)
	for _, berth := range p.Berths {
		name(berth, s.lanes[berth])
	}
	s.drawVisits()
	c.printf(`<g class="side %s">`, side)
	c.WriteString(s.String())
	c.WriteString("</g>")
}
