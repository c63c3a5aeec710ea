package chart

import (
	"html/template"
	"slices"
)

// quayHeight is that of the quay in a strip.
const quayHeight = 340.0

// A quayStrip is one panel of a continuous quay, laid out.
type quayStrip struct {
	*strip
	wall box
	y    scale
	// spells are the lines of work and breakdowns drawn so far, which names keep clear of.
	spells []box
}

// newQuayStrip lays a strip out from top downwards.
func newQuayStrip(bt *BerthTime, period Period, top, height float64) *quayStrip {
	s := &quayStrip{strip: newStrip(bt, period, top)}
	if !bt.hasAnchorage() {
		s.anchorage.bottom = top
	}
	top = s.anchorage.bottom + 2*padding
	s.wall = box{plotLeft, top, plotRight, top + height}
	s.y = bt.up("Position on the quay (m)", s.wall)
	return s
}

// up lays the axis of metres out.
func (bt *BerthTime) up(title string, wall box) scale {
	low, high := bt.reach()
	return Axis{Title: title, Min: low, Max: high}.layOut(low, high, wall.bottom, wall.top, ticksUp+1)
}

func (s *quayStrip) draw(label string) template.HTML {
	s.begin(label, s.wall.bottom+axisHeight)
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
	if end := s.y.at(s.chart.QuayM); s.chart.QuayM > 0 {
		s.group("quay", []string{"The quay ends at " + Amount(s.chart.QuayM) + " m"}, func() {
			s.line("axis", plotLeft, end, plotRight, end)
		})
	}
}

// drawMarks draws the names last, so that no crane's path runs over one.
func (s *quayStrip) drawMarks() {
	for i, ship := range s.chart.Visits {
		if s.chart.during(ship.Arrival, ship.Departed).touches(s.period) || s.shows(ship.Window) {
			s.group("visit", ship.tooltip(), func() { s.drawShip(i, ship) })
		}
	}
	s.drawCranePaths()
	shared := sharedWord(s.chart.Visits)
	for _, ship := range s.chart.Visits {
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
func (s *quayStrip) block(ship Visit, positionM float64) (_ box, shown bool) {
	stay := s.chart.during(ship.Berthed, ship.Departed)
	return s.over(stay, s.row(positionM, ship.LengthM)), s.shows(stay)
}

func (s *quayStrip) drawShip(i int, ship Visit) {
	s.drawWait(i, ship)
	row := s.row(ship.PositionM, ship.LengthM)
	if block, ok := s.block(ship, ship.PositionM); ok {
		s.rect(ship.class("stay"), block)
		for _, p := range s.chart.manoeuvres(ship) {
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

func (s *quayStrip) drawHolds(ship Visit, block box) {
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

// displaced reports whether the ship lies away from a position that it prefers.
func (v Visit) displaced() bool {
	const noticeM = 0.5
	return v.PreferredM != nil && max(*v.PreferredM-v.PositionM, v.PositionM-*v.PreferredM) > noticeM
}

// reach returns the metres that the axis must cover.
func (bt *BerthTime) reach() (low, high float64) {
	high = bt.QuayM
	for _, ship := range bt.Visits {
		if !ship.Berthed.IsZero() {
			low, high = min(low, ship.PositionM), max(high, ship.PositionM+ship.LengthM)
		}
	}
	for _, crane := range bt.Cranes {
		for _, leg := range crane.Legs {
			low, high = min(low, leg.FromM, leg.ToM), max(high, leg.FromM, leg.ToM)
		}
	}
	return low, high
}

// quayKeys lists the marks that only a continuous quay has.
func (bt *BerthTime) quayKeys() (keys []key) {
	if slices.ContainsFunc(bt.Visits, func(s Visit) bool { return len(s.Holds) > 0 }) {
		keys = append(keys, blockKey("Hold being worked", "hold"))
	}
	if slices.ContainsFunc(bt.Visits, func(s Visit) bool { return !s.Window.From.IsZero() }) {
		keys = append(keys, blockKey("Planned window", "window"))
	}
	if slices.ContainsFunc(bt.Visits, Visit.displaced) {
		keys = append(keys, blockKey("Preferred position", "preferred"))
	}
	return append(keys, craneKeys(bt.Cranes)...)
}
