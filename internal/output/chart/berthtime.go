package chart

import (
	"slices"
	"time"
)

// BerthTime is the berth–time chart: the anchorage above a lane for each berth, over time.
type BerthTime struct {
	// Label describes the chart to a reader who cannot see it.
	Label string
	Zone  *time.Location
	// Unit, in place of a Zone, is the title of a time axis of plain numbers. Times then come from At.
	Unit string
	// From and To are the period shown. What has not ended by To is drawn up to it.
	From, To time.Time
	// Strips, unless it is zero, is the most strips. They then cover the period exactly, with no regard
	// for midnight, so that the chart lines up with others.
	Strips int
	Lanes  []Lane
	Visits []Visit
}

// A Lane is one berth.
type Lane struct {
	Name   string
	Closed []Period
}

// A Period is a stretch of time. A zero To means that it has not ended.
type Period struct{ From, To time.Time }

// A Visit is one ship's time in port. A time that it never reached is zero.
type Visit struct {
	Name string
	// Lane is the name of the lane where it berthed.
	Lane                   string
	Arrival, Berthed       time.Time
	WorkStarted, WorkEnded time.Time
	Departed               time.Time
	// Cranes is the count of cranes at work, as steps over Seconds.
	Cranes []Point
	// Details are the lines of the tooltip, below the name.
	Details []string
}

// Figure draws the chart. A period too long for its ships to be read is cut into strips of equal
// length, of which those with no ship in port are left out.
func (bt BerthTime) Figure() Figure {
	if len(bt.Visits) == 0 {
		return Figure{}
	}
	bt.settle()
	figure := Figure{Legend: legend(bt.keys())}
	periods, mostCranes := bt.strips(), bt.mostCranes()
	for _, period := range periods {
		s := newStrip(&bt, period, mostCranes, 1)
		if len(periods) > 1 {
			s.caption = bt.caption(period)
		}
		figure.Panels = append(figure.Panels, Panel{Caption: s.caption, SVG: s.draw()})
	}
	return figure
}

// settle puts the visits in order of arrival, and fills in what the chart cannot do without.
func (bt *BerthTime) settle() {
	bt.Visits = slices.Clone(bt.Visits)
	slices.SortStableFunc(bt.Visits, func(a, b Visit) int { return a.Arrival.Compare(b.Arrival) })
	if !bt.To.After(bt.From) {
		bt.To = bt.From.Add(time.Hour)
	}
	if bt.Unit != "" {
		bt.Zone = time.UTC
	}
}

// during returns the period between two times, of which the second may never have come.
func (bt *BerthTime) during(from, to time.Time) Period {
	if to.IsZero() {
		to = bt.To
	}
	return Period{from, to}
}

// touches reports whether p, which may be a single instant, shows in a strip over q.
func (p Period) touches(q Period) bool {
	if !p.To.After(p.From) {
		return !p.From.Before(q.From) && !p.From.After(q.To)
	}
	return p.From.Before(q.To) && p.To.After(q.From)
}

// mostCranes is the count that fills a block. All ships share it, so that heights compare.
func (bt *BerthTime) mostCranes() float64 {
	most := 1.0
	for _, v := range bt.Visits {
		for _, p := range v.Cranes {
			most = max(most, p.Y)
		}
	}
	return most
}

// keys lists the marks that the chart has.
func (bt *BerthTime) keys() []key {
	keys := []key{
		blockKey("Waiting for a berth", "wait"),
		blockKey("Alongside", "stay"),
	}
	if slices.ContainsFunc(bt.Visits, func(v Visit) bool { return len(v.Cranes) > 0 }) {
		keys = append(keys, blockKey("Cranes working (height and number)", "cranes"))
	}
	if slices.ContainsFunc(bt.Visits, func(v Visit) bool { return len(bt.manoeuvres(v)) > 0 }) {
		keys = append(keys, blockKey("Mooring, awaiting cranes or unmooring", "manoeuvre"))
	}
	if slices.ContainsFunc(bt.Lanes, func(l Lane) bool { return len(l.Closed) > 0 }) {
		keys = append(keys, key{"Berth closed", (*canvas).hatch})
	}
	if slices.ContainsFunc(bt.Visits, func(v Visit) bool { return v.Departed.IsZero() }) {
		keys = append(keys, blockKey("Unserved: had not left at the end", "wait unserved"))
	}
	return keys
}

// manoeuvres returns the parts of a stay before and after work.
func (bt *BerthTime) manoeuvres(v Visit) []Period {
	var periods []Period
	if !v.Berthed.IsZero() && v.WorkStarted.After(v.Berthed) {
		periods = append(periods, Period{v.Berthed, v.WorkStarted})
	}
	if p := bt.during(v.WorkEnded, v.Departed); !p.From.IsZero() && p.To.After(p.From) {
		periods = append(periods, p)
	}
	return periods
}
