package chart

import (
	"slices"
	"time"
)

// QuayTime is the berth–time chart of a continuous quay: metres against time, each ship a
// rectangle, and each crane's path drawn over them. Ships that wait are in a band above the quay.
type QuayTime struct {
	// Label describes the chart to a reader who cannot see it.
	Label string
	Zone  *time.Location
	// Unit, in place of a Zone, is the title of a time axis of plain numbers. Times then come from At.
	Unit string
	// From and To are the period shown. What has not ended by To is drawn up to it.
	From, To time.Time
	// Strips is as in a BerthTime.
	Strips int
	// Cyclic makes that period repeat: whatever runs past To comes in again at From, and the other
	// way round. A stay that wraps is given once, with its end after To.
	Cyclic bool
	// LengthM is the quay's length. The axis is longer where something lies beyond it.
	LengthM float64
	Ships   []QuayShip
	// Cranes are in their order on the rail, and numbered from 1.
	Cranes []CranePath
}

// A QuayShip is a visit at a place on the quay. The visit's Lane and Cranes are not used, and
// without an Arrival it did not wait.
type QuayShip struct {
	Visit
	// PositionM is that of the end nearest the start of the quay, as PreferredM is.
	PositionM, LengthM float64
	// PreferredM, if any, is drawn as an outline where the ship lies elsewhere.
	PreferredM *float64
	// Window, if any, is the time planned or agreed for the ship, drawn as an outline.
	Window Period
	// Holds divide the ship's length equally, from the start of the quay. Each is the time during
	// which that hold is worked, or zero.
	Holds []Period
}

// Figure draws the chart, in strips as a BerthTime is.
func (qt QuayTime) Figure() Figure {
	if len(qt.Ships) == 0 {
		return Figure{}
	}
	frame := qt.settle()
	figure := Figure{Legend: legend(qt.keys(frame))}
	periods := []Period{{frame.From, frame.To}}
	if !qt.Cyclic {
		periods = frame.strips()
	}
	for _, period := range periods {
		s := newQuayStrip(&qt, frame, period, 1, quayHeight)
		if len(periods) > 1 {
			s.caption = frame.caption(period)
		}
		figure.Panels = append(figure.Panels, Panel{Caption: s.caption, SVG: s.draw()})
	}
	return figure
}

// settle unrolls a cycle and puts the ships in order of arrival. It returns the same visits, in
// that order, as a chart without lanes, which knows how to lay out time and the anchorage.
func (qt *QuayTime) settle() *BerthTime {
	qt.Ships = slices.Clone(qt.Ships)
	for i, ship := range qt.Ships {
		if ship.Arrival.IsZero() {
			qt.Ships[i].Arrival = ship.Berthed
		}
	}
	if qt.Cyclic {
		qt.unroll()
	}
	slices.SortStableFunc(qt.Ships, func(a, b QuayShip) int { return a.Arrival.Compare(b.Arrival) })
	frame := &BerthTime{Label: qt.Label, Zone: qt.Zone, Unit: qt.Unit, From: qt.From, To: qt.To, Strips: qt.Strips}
	for _, ship := range qt.Ships {
		ship.Cranes = nil
		frame.Visits = append(frame.Visits, ship.Visit)
	}
	frame.settle()
	return frame
}

// unroll adds the cycles before and after the one shown.
func (qt *QuayTime) unroll() {
	cycle, ships := qt.To.Sub(qt.From), qt.Ships
	for _, ship := range ships {
		qt.Ships = append(qt.Ships, ship.later(-cycle), ship.later(cycle))
	}
	qt.Cranes = slices.Clone(qt.Cranes)
	for i, crane := range qt.Cranes {
		qt.Cranes[i].Legs = slices.Concat(crane.later(-cycle), crane.Legs, crane.later(cycle))
	}
}

func (s QuayShip) later(by time.Duration) QuayShip {
	for _, t := range []*time.Time{&s.Arrival, &s.Berthed, &s.WorkStarted, &s.WorkEnded, &s.Departed} {
		*t = later(*t, by)
	}
	s.Window, s.Holds = s.Window.later(by), slices.Clone(s.Holds)
	for i, hold := range s.Holds {
		s.Holds[i] = hold.later(by)
	}
	return s
}

func (p Period) later(by time.Duration) Period { return Period{later(p.From, by), later(p.To, by)} }

// later leaves a time that never came as it is.
func later(t time.Time, by time.Duration) time.Time {
	if t.IsZero() {
		return t
	}
	return t.Add(by)
}

// displaced reports whether the ship lies away from a position that it prefers.
func (s QuayShip) displaced() bool {
	const noticeM = 0.5
	return s.PreferredM != nil && max(*s.PreferredM-s.PositionM, s.PositionM-*s.PreferredM) > noticeM
}

// reach returns the metres that the axis must cover.
func (qt *QuayTime) reach() (low, high float64) {
	high = qt.LengthM
	for _, ship := range qt.Ships {
		if !ship.Berthed.IsZero() {
			low, high = min(low, ship.PositionM), max(high, ship.PositionM+ship.LengthM)
		}
	}
	for _, crane := range qt.Cranes {
		for _, leg := range crane.Legs {
			low, high = min(low, leg.FromM, leg.ToM), max(high, leg.FromM, leg.ToM)
		}
	}
	return low, high
}

// keys lists the marks that the chart has.
func (qt *QuayTime) keys(frame *BerthTime) []key {
	keys := frame.keys()
	if !slices.ContainsFunc(qt.Ships, QuayShip.waits) {
		keys = keys[1:]
	}
	if slices.ContainsFunc(qt.Ships, func(s QuayShip) bool { return len(s.Holds) > 0 }) {
		keys = append(keys, blockKey("Hold being worked", "hold"))
	}
	if slices.ContainsFunc(qt.Ships, func(s QuayShip) bool { return !s.Window.From.IsZero() }) {
		keys = append(keys, blockKey("Planned window", "window"))
	}
	if slices.ContainsFunc(qt.Ships, QuayShip.displaced) {
		keys = append(keys, blockKey("Preferred position", "preferred"))
	}
	return append(keys, craneKeys(qt.Cranes)...)
}

func (s QuayShip) waits() bool { return s.Berthed.IsZero() || s.Berthed.After(s.Arrival) }
