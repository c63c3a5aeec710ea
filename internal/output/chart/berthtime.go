package chart

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// BerthTime is the berth–time chart: the ships that wait, above a lane for each berth or above the
// metres of a continuous quay.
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
	// Cyclic makes the period repeat: whatever runs past To comes in again at From, and the other
	// way round. A stay that wraps is given once, with its end after To.
	Cyclic bool

	Lanes []Lane
	// QuayM, in place of Lanes, is the length of a continuous quay. The axis is longer where something lies beyond it.
	QuayM float64
	// Cranes are drawn on a continuous quay. They are in their order on the rail, and numbered from 1.
	Cranes []CranePath
	Visits []Visit

	// Paired draws Field, the visits as they were recorded, above Visits, which are then the twin's.
	Paired bool
	Field  []Visit
}

// A Lane is one berth.
type Lane struct {
	Name   string
	Closed []Period
}

// A Period is a stretch of time. A zero To means that it has not ended.
type Period struct{ From, To time.Time }

// A Visit is one ship's time in port. A time that it never reached is zero, and without an Arrival it did not wait.
type Visit struct {
	Name string
	// Lane is the name of the lane where it berthed.
	Lane                   string
	Arrival, Berthed       time.Time
	WorkStarted, WorkEnded time.Time
	Departed               time.Time
	// Cranes is the count of cranes at work, as steps over Seconds. It is drawn in a lane.
	Cranes []Point
	// Details are the lines of the tooltip, below the name.
	Details []string

	// The rest is for a continuous quay. PositionM and PreferredM are of the end nearest the quay's start.
	PositionM, LengthM float64
	// PreferredM, if any, is drawn as an outline where the ship lies elsewhere.
	PreferredM *float64
	// Window, if any, is the time planned or agreed for the ship, drawn as an outline.
	Window Period
	// Holds divide the ship's length equally, from the start of the quay. Each is the time during
	// which that hold is worked, or zero.
	Holds []Period
}

// Figure draws the chart. A period too long for its ships to be read is cut into strips of equal
// length, of which those with no ship in port are left out.
func (bt BerthTime) Figure() Figure {
	all := bt.of(slices.Concat(bt.Field, bt.Visits))
	if len(all.Visits) == 0 {
		return Figure{}
	}
	figure, periods := Figure{Legend: legend(all.keys())}, all.strips()
	for _, period := range periods {
		var panel Panel
		if len(periods) > 1 {
			panel.Caption = all.caption(period)
		}
		switch label := strings.TrimSpace(bt.Label + " " + panel.Caption); {
		case bt.Paired && bt.QuayM > 0:
			panel.SVG = drawPairedQuay(bt.of(bt.Field), bt.of(bt.Visits), all, period, label)
		case bt.Paired:
			panel.SVG = drawPairedLanes(bt.of(bt.Field), bt.of(bt.Visits), period, label)
		case bt.QuayM > 0:
			panel.SVG = newQuayStrip(all, period, 1, quayHeight).draw(label)
		default:
			panel.SVG = newStrip(all, period, 1).draw(label)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// of gives the chart of these visits, ready to draw: in order of arrival, and with any cycle unrolled.
func (bt BerthTime) of(visits []Visit) *BerthTime {
	bt.Visits = slices.Clone(visits)
	for i, v := range visits {
		bt.Visits[i].Arrival = cmp.Or(v.Arrival, v.Berthed)
	}
	if bt.Cyclic {
		bt.unroll()
	}
	slices.SortStableFunc(bt.Visits, func(a, b Visit) int { return a.Arrival.Compare(b.Arrival) })
	if !bt.To.After(bt.From) {
		bt.To = bt.From.Add(time.Hour)
	}
	if bt.Unit != "" {
		bt.Zone = time.UTC
	}
	return &bt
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
	waiting := blockKey("Waiting for a berth", "wait")
	if bt.Paired {
		return []key{blockKey("Alongside in the field", "stay recorded"), blockKey("Alongside in the twin", "stay"), waiting}
	}
	var keys []key
	if bt.hasAnchorage() {
		keys = append(keys, waiting)
	}
	keys = append(keys, blockKey("Alongside", "stay"))
	if bt.QuayM == 0 && slices.ContainsFunc(bt.Visits, func(v Visit) bool { return len(v.Cranes) > 0 }) {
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
	return append(keys, bt.quayKeys()...)
}

// hasAnchorage is false for a continuous quay at which no ship waits, as in a plan of positions.
func (bt *BerthTime) hasAnchorage() bool {
	return bt.QuayM == 0 || slices.ContainsFunc(bt.Visits, Visit.waits)
}

func (v Visit) waits() bool { return v.Berthed.IsZero() || v.Berthed.After(v.Arrival) }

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
