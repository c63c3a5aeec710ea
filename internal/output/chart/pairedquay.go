package chart

import (
	"html/template"
	"slices"
	"strings"
	"time"
)

// pairedQuayHeight lets both sides of a strip be seen at once.
const pairedQuayHeight = 220.0

// PairedQuayTime is two charts in metres on one time axis: the quay as the field recorded it, above
// the same quay in the twin.
type PairedQuayTime struct {
	// Label describes the chart to a reader who cannot see it.
	Label       string
	Zone        *time.Location
	From, To    time.Time
	LengthM     float64
	Field, Twin []QuayShip
	// Strips is as in a BerthTime.
	Strips int
}

// Figure draws the chart, in strips as a BerthTime is.
func (p PairedQuayTime) Figure() Figure {
	both := p.side(slices.Concat(p.Field, p.Twin))
	if len(both.Ships) == 0 {
		return Figure{}
	}
	figure := Figure{Legend: pairedLegend()}
	periods := both.settle().strips()
	for _, period := range periods {
		var panel Panel
		if len(periods) > 1 {
			panel.Caption = caption(period)
		}
		panel.SVG = p.draw(both, period, strings.TrimSpace(p.Label+" "+panel.Caption))
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

func (p PairedQuayTime) side(ships []QuayShip) *QuayTime {
	return &QuayTime{Zone: p.Zone, From: p.From, To: p.To, LengthM: p.LengthM, Strips: p.Strips, Ships: ships}
}

func (p PairedQuayTime) draw(both *QuayTime, period Period, label string) template.HTML {
	layOut := func(ships []QuayShip, title string, top float64) *quayStrip {
		side := p.side(ships)
		s := newQuayStrip(side, side.settle(), period, top, pairedQuayHeight)
		s.y = both.up(title, s.wall) // One scale for both, or their positions could not be compared.
		return s
	}
	field := layOut(p.Field, "Field: position (m)", 1)
	twin := layOut(p.Twin, "Twin: position (m)", field.wall.bottom+4*padding)
	var c canvas
	c.begin(label, twin.wall.bottom+axisHeight)
	field.x.drawAcross(&c, box{plotLeft, field.anchorage.top, plotRight, twin.wall.bottom})
	for i, s := range []*quayStrip{field, twin} {
		s.drawGround()
		s.drawMarks()
		c.printf(`<g class="side %s">`, []string{"field", "twin"}[i])
		c.WriteString(s.String())
		c.WriteString("</g>")
	}
	return c.end()
}
