package chart

import (
	"math"
	"time"
)

// An Axis says how one dimension of a chart is read.
type Axis struct {
	// Title names the quantity and its unit.
	Title string
	// Zone makes this a time axis, whose values come from Seconds and are shown in that zone.
	Zone *time.Location
	// Min and Max fix the range where Min < Max. Otherwise the data does, with zero included
	// on a numeric axis.
	Min, Max float64
	// Whole keeps the ticks on whole numbers, for things that are counted.
	Whole bool
	// week marks a WeekAxis.
	week bool
}

// TimeAxis returns an axis from one time to another, read in zone.
func TimeAxis(from, to time.Time, zone *time.Location) Axis {
	return Axis{Title: "Time (" + zone.String() + ")", Zone: zone, Min: Seconds(from), Max: Seconds(to)}
}

// Seconds gives a time's value on a time axis.
func Seconds(t time.Time) float64 { return float64(t.UnixMilli()) / 1000 }

func instant(seconds float64) time.Time { return time.UnixMilli(int64(math.Round(seconds * 1000))) }

// format writes a value for a tooltip.
func (a Axis) format(v float64) string {
	if a.Zone != nil {
		return Moment(instant(v), a.Zone)
	}
	if a.week {
		return NameOfHour(int(v))
	}
	return Amount(v)
}

// A tick is a labelled value. Its context, such as the date of an hour, goes on a second line.
type tick struct {
	value          float64
	label, context string
}

// A scale is an axis laid out: it maps the values low to high onto the coordinates from to to.
type scale struct {
	title     string
	low, high float64
	from, to  float64
	ticks     []tick
	// timed marks a scale of Seconds.
	timed bool
}

// layOut fits the axis to data between low and high, with at most about the given count of ticks.
func (a Axis) layOut(low, high, from, to float64, ticks int) scale {
	s := scale{title: a.Title, low: low, high: high, from: from, to: to, timed: a.Zone != nil}
	fixed := a.Min < a.Max
	if fixed {
		s.low, s.high = a.Min, a.Max
	}
	if a.Zone != nil {
		if s.high <= s.low {
			s.high = s.low + time.Hour.Seconds()
		}
		s.ticks = timeTicks(instant(s.low).In(a.Zone), instant(s.high), ticks)
		return s
	}
	if a.week {
		s.ticks = weekTicks()
		return s
	}
	if !fixed {
		s.low, s.high = min(low, 0), max(high, 0)
	}
	if s.high <= s.low {
		s.high = s.low + 1
	}
	step := roundStep((s.high - s.low) / float64(ticks))
	if a.Whole {
		step = max(step, 1)
	}
	if !fixed {
		s.low, s.high = math.Floor(s.low/step+slack)*step, math.Ceil(s.high/step-slack)*step
	}
	s.ticks = numberTicks(s.low, s.high, step)
	return s
}

// at returns the coordinate of v, or of the nearer end where v is out of range.
func (s scale) at(v float64) float64 {
	return s.from + (s.to-s.from)*min(max((v-s.low)/(s.high-s.low), 0), 1)
}

// drawAcross draws s along the bottom of plot, with a grid line for each tick.
func (s scale) drawAcross(c *canvas, plot box) {
	for i, t := range s.ticks {
		x := s.at(t.value)
		// The first tick has its date whatever its hour, and so may stand close to the next date.
		if i == 0 && len(s.ticks) > 1 && s.ticks[1].context != "" && s.at(s.ticks[1].value)-x < textWidth(t.context)+padding {
			t.context = ""
		}
		c.line("grid", x, plot.top, x, plot.bottom+4)
		c.text("tick x", x, plot.bottom+17, t.label)
		c.text("tick context", min(x, width-textWidth(t.context)/2), plot.bottom+31, t.context)
	}
	if s.timed { // The dashboard's script reads from this line what time a place on the chart is.
		c.printf(`<line class="axis" x1="%v" y1="%v" x2="%v" y2="%v" data-from="%v" data-until="%v"/>`,
			plot.left, plot.bottom, plot.right, plot.bottom, s.low, s.high)
	} else {
		c.line("axis", plot.left, plot.bottom, plot.right, plot.bottom)
	}
	c.text("axis-title", plot.left+plot.width()/2, plot.bottom+axisHeight-5, fit(s.title, plot.width()))
}

// drawUp draws s up the left side of plot.
func (s scale) drawUp(c *canvas, plot box) {
	for _, t := range s.ticks {
		y := s.at(t.value)
		c.line("grid", plot.left-4, y, plot.right, y)
		c.text("tick y", plot.left-8, y+4, t.label)
	}
	c.printf(`<text class="axis-title" transform="translate(16 %v) rotate(-90)">%s</text>`,
		plot.top+plot.height()/2, fit(s.title, plot.height()))
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
