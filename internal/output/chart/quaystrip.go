package chart

import (
	"html/template"
	"slices"
	"strings"
)

// quayHeight is that of the quay in a strip.
const quayHeight = 340.0

// A quayStrip is one panel of a QuayTime, laid out.
type quayStrip struct {
	*strip
	quay *QuayTime
	wall box
	y    scale
	// spells are the lines of work and breakdowns drawn so far, which names keep clear of.
	spells []box
}

// newQuayStrip lays a strip out from top downwards. It has an anchorage if any ship of the chart waits.
func newQuayStrip(qt *QuayTime, frame *BerthTime, period Period, top, height float64) *quayStrip {
	s := &quayStrip{strip: newStrip(frame, period, 0, top), quay: qt}
	if !slices.ContainsFunc(qt.Ships, QuayShip.waits) {
		s.anchorage.bottom = top
	}
	top = s.anchorage.bottom + 2*padding
	s.wall = box{plotLeft, top, plotRight, top + height}
	s.y = qt.up("Position on the quay (m)", s.wall)
	return s
}

// up lays the axis of metres out.
func (qt *QuayTime) up(title string, wall box) scale {
	low, high := qt.reach()
	return Axis{Title: title, Min: low, Max: high}.layOut(low, high, wall.bottom, wall.top, ticksUp+1)
}

func (s *quayStrip) draw() template.HTML {
	s.begin(strings.TrimSpace(s.chart.Label+" "+s.caption), s.wall.bottom+axisHeight)
	s.drawGround()
	s.x.drawAcross(&s.canvas, box{plotLeft, s.anchorage.top, plotRight, s.wall.bottom})
	s.drawMarks()
	return s.end()
}

func (s *quayStrip) drawGround() {
	if s.anchorage.height() > 0 {
		s.rect("anchorage", s.anchorage)
		s.drawLaneName("Waiting", s.anchorage)
	}
	s.y.drawUp(&s.canvas, s.wall)
	if end := s.y.at(s.quay.LengthM); s.quay.LengthM > 0 {
		s.group("quay", []string{"The quay ends at " + Amount(s.quay.LengthM) + " m"}, func() {
			s.line("axis", plotLeft, end, plotRight, end)
		})
	}
}

// drawMarks draws the names last, so that no crane's path runs over one.
func (s *quayStrip) drawMarks() {
	for i, ship := range s.quay.Ships {
		if s.chart.during(ship.Arrival, ship.Departed).touches(s.period) || s.shows(ship.Window) {
			s.group("visit", ship.tooltip(), func() { s.drawShip(i, ship) })
		}
	}
	s.drawCranePaths()
	shared := sharedWord(s.quay.Ships)
	for _, ship := range s.quay.Ships {
		if block, ok := s.block(ship, ship.PositionM); ok {
			s.drawShipName(ship.Name, shared, block)
		}
	}
}

// shows reports whether p has begun, and falls in the strip.
func (s *quayStrip) shows(p Period) bool {
	return !p.From.IsZero() && s.chart.during(p.From, p.To).touches(s.period)
}

// row is the band of the strip that so many metres take from a position.
func (s *quayStrip) row(positionM, lengthM float64) box {
	bottom := s.y.at(positionM)
	return box{plotLeft, min(s.y.at(positionM+lengthM), bottom-1), plotRight, bottom}
}

// block is the ship's stay, were it at a position.
func (s *quayStrip) block(ship QuayShip, positionM float64) (_ box, shown bool) {
	stay := s.chart.during(ship.Berthed, ship.Departed)
	return s.over(stay, s.row(positionM, ship.LengthM)), s.shows(stay)
}

func (s *quayStrip) drawShip(i int, ship QuayShip) {
	s.drawWait(i, ship.Visit)
	row := s.row(ship.PositionM, ship.LengthM)
	if block, ok := s.block(ship, ship.PositionM); ok {
		s.rect(ship.class("stay"), block)
		for _, p := range s.chart.manoeuvres(ship.Visit) {
			if s.shows(p) {
				s.rect("manoeuvre", s.over(p, row))
			}
		}
		s.drawHolds(ship, block)
		if ship.displaced() {
			preferred, _ := s.block(ship, *ship.PreferredM)
			s.rect("preferred", preferred)
		}
	}
	if s.shows(ship.Window) {
		s.rect("window", s.over(s.chart.during(ship.Window.From, ship.Window.To), row))
	}
}

func (s *quayStrip) drawHolds(ship QuayShip, block box) {
	for i, work := range ship.Holds {
		lengthM := ship.LengthM / float64(len(ship.Holds))
		row := s.row(ship.PositionM+float64(i)*lengthM, lengthM)
		if i > 0 {
			s.line("bulkhead", block.left, row.bottom, block.right, row.bottom)
		}
		if s.shows(work) {
			s.rect("hold", s.over(s.chart.during(work.From, work.To), row))
		}
	}
}
