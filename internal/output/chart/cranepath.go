package chart

import (
	"cmp"
	"slices"
	"strconv"
	"time"
)

// A CranePath is where one crane is over time, and what it does there.
type CranePath struct {
	// Name is for the tooltips. Without one it is "Crane" and its number.
	Name string
	// Legs are in order of time. Where one starts away from the end of the last, a thin line joins them.
	Legs []Leg
}

// A Leg is a time in which a crane stands at one position, or moves steadily between two.
type Leg struct {
	Period
	FromM, ToM float64
	State      CraneState
	// Detail, if any, is a further line of the tooltip.
	Detail string
}

// A CraneState is what a crane does. States differ in the weight and dash of the line, and cranes
// in colour and number, so that neither rests on colour alone.
type CraneState int

// The states. A crane that travels is Idle.
const (
	Idle CraneState = iota
	Working
	Down
)

var (
	stateClasses = [...]string{Idle: "idle", Working: "working", Down: "down"}
	stateNames   = [...]string{Idle: "idle or travelling", Working: "working", Down: "broken down"}
	// craneColours keeps colours that are alike away from each other on the rail.
	craneColours = []Colour{Blue, Vermilion, Green, Purple, Black, Orange, Grey}
)

func craneKeys(cranes []CranePath) (keys []key) {
	for _, state := range []CraneState{Working, Idle, Down} {
		if slices.ContainsFunc(cranes, func(c CranePath) bool {
			return slices.ContainsFunc(c.Legs, func(l Leg) bool { return l.State == state })
		}) {
			keys = append(keys, key{"Crane " + stateNames[state], func(c *canvas, b box) {
				y := b.top + b.height()/2
				c.line("leg black "+stateClasses[state], b.left, y, b.right, y)
			}})
		}
	}
	return keys
}

func (c CranePath) later(by time.Duration) []Leg {
	legs := slices.Clone(c.Legs)
	for i := range legs {
		legs[i].Period = legs[i].later(by)
	}
	return legs
}

// within returns the legs that show in p, with those that only carry on the one before joined to it.
func (c CranePath) within(p Period) (legs []Leg) {
	for _, leg := range c.Legs {
		if !leg.From.Before(p.To) || !leg.To.After(p.From) {
			continue
		}
		if last := len(legs) - 1; last >= 0 && leg.carriesOn(legs[last]) {
			legs[last].To = leg.To
		} else {
			legs = append(legs, leg)
		}
	}
	return legs
}

func (l Leg) carriesOn(before Leg) bool {
	stands := before.FromM == before.ToM && l.FromM == before.ToM && l.ToM == l.FromM
	return stands && l.From.Equal(before.To) && l.State == before.State && l.Detail == before.Detail
}

// ends returns where the leg's line starts and ends, cut to the strip.
func (s *quayStrip) ends(l Leg) (from, to Point) {
	start, end := Seconds(l.From), Seconds(l.To)
	at := func(seconds, metres float64) Point {
		if cut := min(max(seconds, s.x.low), s.x.high); cut != seconds {
			metres = l.FromM + (l.ToM-l.FromM)*(cut-start)/(end-start)
		}
		return Point{s.x.at(seconds), s.y.at(metres)}
	}
	return at(start, l.FromM), at(end, l.ToM)
}

func (s *quayStrip) drawCranePaths() {
	var numbers canvas
	// Numbers in the margin are kept apart where cranes stand close together.
	ceiling := s.wall.bottom + fontSize
	for i, crane := range s.chart.Cranes {
		legs := crane.within(s.period)
		if len(legs) == 0 {
			continue
		}
		number, colour := strconv.Itoa(i+1), string(craneColours[i%len(craneColours)])
		s.printf(`<g class="crane %s">`, colour)
		end := s.drawLegs(cmp.Or(crane.Name, "Crane "+number), legs)
		s.WriteString("</g>\n")
		ceiling = max(min(end.Y+4, ceiling-fontSize+1), fontSize)
		numbers.text("crane-number "+colour, plotRight+4, ceiling, number)
		s.numberWork(&numbers, legs, number, colour)
	}
	s.WriteString(numbers.String())
}

// drawLegs draws the whole way as one thin line, and work and breakdowns over it. It returns the end.
func (s *quayStrip) drawLegs(name string, legs []Leg) (end Point) {
	var way path
	for _, leg := range legs {
		from, to := s.ends(leg)
		if from != end {
			way.to(from.X, from.Y)
		}
		way.to(to.X, to.Y)
		end = to
	}
	s.group("way", []string{name + ", " + stateNames[Idle]}, func() { s.path("leg idle", way) })
	for _, leg := range legs {
		if leg.State == Idle {
			continue
		}
		tooltip := []string{name + ", " + stateNames[leg.State], s.chart.moment(leg.From) + " to " + s.chart.moment(leg.To)}
		if leg.Detail != "" {
			tooltip = slices.Insert(tooltip, 1, leg.Detail)
		}
		from, to := s.ends(leg)
		s.spells = append(s.spells, box{from.X, min(from.Y, to.Y), to.X, max(from.Y, to.Y)})
		s.group("spell", tooltip, func() { s.line("leg "+stateClasses[leg.State], from.X, from.Y, to.X, to.Y) })
	}
	return end
}

// numberWork writes the crane's number at the end of its longer spells of work.
func (s *quayStrip) numberWork(c *canvas, legs []Leg, number, colour string) {
	for _, leg := range legs {
		from, to := s.ends(leg)
		if room := textWidth(number) + padding; leg.State == Working && to.X-from.X >= 3*room {
			c.text("crane-number on-path "+colour, to.X-room, to.Y+4, number)
		}
	}
}
