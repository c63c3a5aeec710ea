package chart

import (
	"math"
	"strconv"
	"time"
)

// slack keeps a value that rounding has put just past a tick on that tick.
const slack = 1e-9

// roundStep returns the least of 1, 2 or 5 times a power of ten that is no less than rough.
func roundStep(rough float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5} {
		if rough <= factor*power*(1+slack) {
			return factor * power
		}
	}
	return 10 * power
}

func numberTicks(low, high, step float64) []tick {
	first := math.Ceil(low/step - slack)
	var ticks []tick
	// The count is bounded for ranges at the limits of floating point, where a step is no step.
	for i := range 2 * ticksAcross {
		v := (first + float64(i)) * step
		if !finite(v) || v > high+step*slack {
			break
		}
		ticks = append(ticks, tick{value: v, label: numberLabel(v, step)})
	}
	return ticks
}

// numberLabel is short enough for the margin of a chart, whatever the size of v.
func numberLabel(v, step float64) string {
	switch {
	case v == 0:
		return "0"
	case step >= 1e12, step < 1e-6:
		return strconv.FormatFloat(v, 'g', 3, 64)
	case step >= 1e9:
		return Number(v/1e9, 0) + " bn"
	case step >= 1e6:
		return Number(v/1e6, 0) + " M"
	default:
		return Number(v, max(0, int(math.Ceil(-math.Log10(step)-slack))))
	}
}

const (
	day  = 24 * time.Hour
	week = 7 * day
)

// A calendarUnit is what the ticks of a time axis count.
type calendarUnit struct {
	// seconds is the unit's usual length, and strides are the counts of it that read well.
	seconds float64
	strides []int
	// nth returns the start of the nth unit, counted from a round date at or before t.
	nth func(t time.Time, n int) time.Time
	// label and context are time layouts.
	label, context string
}

var calendarUnits = []calendarUnit{
	{1, []int{1, 2, 5, 10, 15, 30}, nthSecond, "15:04:05", "2 Jan 2006"},
	{60, []int{1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720}, nthMinute, "15:04", "2 Jan 2006"},
	{day.Seconds(), []int{1, 2}, nthDay, "Mon 2", "Jan 2006"},
	{week.Seconds(), []int{1, 2}, nthMonday, "2 Jan", "2006"},
	{30.44 * day.Seconds(), []int{1, 2, 3, 6}, nthMonth, "Jan", "2006"},
	{365.25 * day.Seconds(), []int{1, 2, 5, 10, 20, 50, 100, 1000}, nthYear, "2006", ""},
}

// timeTicks puts about most ticks, or fewer, on round times of the calendar in from's zone.
func timeTicks(from, to time.Time, most int) []tick {
	rough := (Seconds(to) - Seconds(from)) / float64(most)
	for _, unit := range calendarUnits {
		for _, stride := range unit.strides {
			if unit.seconds*float64(stride) >= rough {
				return unit.ticks(from, to, stride)
			}
		}
	}
	return nil
}

func (u calendarUnit) ticks(from, to time.Time, stride int) []tick {
	var ticks []tick
	var lastContext string
	for n := 0; ; n += stride {
		t := u.nth(from, n)
		if t.After(to) {
			return ticks
		}
		// An hour that a clock change skips lands on one that may have its tick already.
		if t.Before(from) || (len(ticks) > 0 && Seconds(t) <= ticks[len(ticks)-1].value) {
			continue
		}
		next := tick{value: Seconds(t), label: t.Format(u.label)}
		if context := t.Format(u.context); context != lastContext {
			next.context, lastContext = context, context
		}
		ticks = append(ticks, next)
	}
}

func nthSecond(t time.Time, n int) time.Time {
	return t.Truncate(time.Minute).Add(time.Duration(n) * time.Second)
}

func nthMinute(t time.Time, n int) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, n, 0, 0, t.Location())
}

func nthDay(t time.Time, n int) time.Time {
	return startOfDay(t.Year(), t.Month(), t.Day()+n, t.Location())
}

func nthMonday(t time.Time, n int) time.Time {
	sinceMonday := (int(t.Weekday()) + 6) % 7
	return nthDay(t, 7*n-sinceMonday)
}

func nthMonth(t time.Time, n int) time.Time {
	return startOfDay(t.Year(), time.Month(1+n), 1, t.Location())
}

func nthYear(t time.Time, n int) time.Time {
	return startOfDay(t.Year()/100*100+n, time.January, 1, t.Location())
}

func startOfDay(year int, month time.Month, date int, zone *time.Location) time.Time {
	t := time.Date(year, month, date, 0, 0, 0, 0, zone)
	if t.Hour() == 23 { // The clocks went forward at midnight, so the day began at one.
		return t.Add(time.Hour)
	}
	return t
}
