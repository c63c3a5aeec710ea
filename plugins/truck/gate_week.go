package truck

import (
	"errors"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/sdk"
)

const (
	oneWeek     = 7 * 24 * time.Hour
	hoursInWeek = 7 * 24
	// gateHorizon is how far beyond the start the gate plans, which keeps its times from overflowing.
	gateHorizon = 100 * 52 * oneWeek
)

// The default profile, in percent. That 79% come between 06:00 and 18:00 and 2% on Saturday is from
// ConFlowGen, whose figures are from a Hamburg terminal. The rest of the shape is our own.
var (
	weekdayDays  = []float64{19.5, 20, 20, 20, 18.5, 2, 0}
	weekdayHours = []float64{0.8, 0.6, 0.6, 1, 2, 3.5, 5.2, 5.8, 6, 6.4, 6.8, 7.2, 7.6, 8, 7.8, 7.2, 6, 5, 3.8, 2.8, 2.1, 1.6, 1.2, 1}
)

// gateCalendar knows when the gate is open, and how a week's trucks are spread over that time.
//
// It measures time in a second way, as a position: the number of the week, plus the share of that
// week's trucks that have come by then. Positions that are spread evenly give times that follow the profile.
type gateCalendar struct {
	zone        *time.Location
	days, hours []float64
	open        []calendar.Weekly
	closed      calendar.Periods
	// even says that all times are alike.
	even bool

	monday time.Time // when week 0 starts
	weeks  map[int]*gateWeek
	oldest int
}

// A gateWeek runs from Monday to Monday by the terminal's clocks.
type gateWeek struct {
	number     int
	start, end core.Time
	open       calendar.Periods
	// stretches are those in which trucks come. A week of holidays has none.
	stretches []stretch
}

// A stretch is an open part of one hour, with the share of the week's trucks before it and up to its end.
type stretch struct {
	start, end    core.Time
	before, after float64
}

func (s *gateSettings) readCalendar(zone *time.Location) (*gateCalendar, error) {
	c, mistakes := &gateCalendar{zone: zone, weeks: map[int]*gateWeek{}}, make([]error, 4)
	c.days, mistakes[0] = s.weights("day_weights", s.DayWeights, weekdayDays)
	c.hours, mistakes[1] = s.weights("hour_weights", s.HourWeights, weekdayHours)
	c.open, mistakes[2] = calendar.ReadAll("open", s.Open)
	c.closed, mistakes[3] = calendar.ReadSpans("closed", s.Closed)
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	c.even = slices.Min(c.days) == slices.Max(c.days) && slices.Min(c.hours) == slices.Max(c.hours) && len(c.open)+len(c.closed) == 0
	if len(c.plainWeek().stretches) == 0 {
		return nil, sdk.Mistake("open", `has no hour in which the profile lets trucks come; set profile = "flat", or day_weights and hour_weights`)
	}
	return c, nil
}

func (s *gateSettings) weights(key string, given, usual []float64) ([]float64, error) {
	switch {
	case given == nil && s.Profile == "flat":
		return slices.Repeat([]float64{1}, len(usual)), nil
	case given == nil:
		return usual, nil
	case len(given) != len(usual):
		return nil, sdk.Mistake(key, "has %d numbers, and needs %d", len(given), len(usual))
	case slices.Min(given) < 0 || slices.Max(given) < 1e-9 || slices.Max(given) > 1e12:
		return nil, sdk.Mistake(key, "must be numbers from 0 to 1e12, and not all 0")
	}
	return given, nil
}

// plainWeek has no holiday and no change of the clocks.
func (c *gateCalendar) plainWeek() *gateWeek {
	plain := gateCalendar{zone: time.UTC, days: c.days, hours: c.hours, open: c.open, monday: time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)}
	return plain.build(0)
}

// meanLag is how much later, in weeks, a position's time is on average than it would be with a flat profile.
func (c *gateCalendar) meanLag() float64 {
	w, mean := c.plainWeek(), 0.0
	for _, s := range w.stretches {
		mean += float64((s.after - s.before) * float64((s.start+s.end)/2-w.start) / float64(oneWeek))
	}
	return mean - 0.5
}

func (c *gateCalendar) begin(now core.Time) {
	local := now.In(c.zone)
	c.monday = time.Date(local.Year(), local.Month(), local.Day()-daysSinceMonday(local), 12, 0, 0, 0, c.zone)
}

func daysSinceMonday(t time.Time) int { return (int(t.Weekday()) + 6) % 7 }

func (c *gateCalendar) build(number int) *gateWeek {
	year, month, day := c.monday.Date()
	start := func(week int) core.Time { return core.At(time.Date(year, month, day+7*week, 0, 0, 0, 0, c.zone)) }
	w := &gateWeek{number: number, start: start(number), end: start(number + 1)}
	var shut calendar.Periods
	if len(c.open) > 0 {
		shut = calendar.AllBetween(c.open, w.start, w.end, c.zone).Gaps(w.start, w.end)
	}
	w.open = calendar.Merge(shut, c.closed).Gaps(w.start, w.end)
	total := 0.0
	for _, period := range w.open {
		for at := core.Time(period.Start); at < core.Time(period.End); {
			local, end := at.In(c.zone), min(c.nextHour(at), core.Time(period.End))
			if weight := float64(c.days[daysSinceMonday(local)] * c.hours[local.Hour()] * end.Sub(at).Hours()); weight > 0 {
				w.stretches = append(w.stretches, stretch{at, end, total, total + weight})
				total += weight
			}
			at = end
		}
	}
	for i := range w.stretches {
		w.stretches[i].before /= total
		w.stretches[i].after /= total
	}
	return w
}

// nextHour is when the terminal's clocks next show a full hour.
func (c *gateCalendar) nextHour(t core.Time) core.Time {
	local := t.In(c.zone)
	return t.Add(time.Hour - time.Duration(60*local.Minute()+local.Second())*time.Second - time.Duration(local.Nanosecond()))
}

func (c *gateCalendar) week(number int) *gateWeek {
	w := c.weeks[number]
	if w == nil {
		w = c.build(number)
		c.weeks[number], c.oldest = w, min(c.oldest, number)
	}
	return w
}

func (c *gateCalendar) weekOf(t core.Time) *gateWeek {
	w := c.week(int((t.Sub(core.At(c.monday)) + 12*time.Hour) / oneWeek))
	for t < w.start {
		w = c.week(w.number - 1)
	}
	for t >= w.end {
		w = c.week(w.number + 1)
	}
	return w
}

// forget lets go of the weeks that are well past.
func (c *gateCalendar) forget(now core.Time) {
	for keep := c.weekOf(now).number - 1; c.oldest < keep; c.oldest++ {
		delete(c.weeks, c.oldest)
	}
}

// openFrom gives the first time from t on at which the gate is open, and a time up to which it then stays so.
func (c *gateCalendar) openFrom(t core.Time) (opens, until core.Time) {
	if len(c.open)+len(c.closed) == 0 {
		return t, core.Never
	}
	for {
		t = c.closed.OutsideFrom(t)
		w := c.weekOf(t)
		within, changes := w.open.At(t)
		if within {
			return t, changes
		}
		t = min(changes, w.end)
	}
}

// evenPosition is the position that a time would have with a flat profile.
func (c *gateCalendar) evenPosition(t core.Time) float64 {
	w := c.weekOf(t)
	return float64(w.number) + float64(t-w.start)/float64(w.end-w.start)
}

func (c *gateCalendar) position(t core.Time) float64 {
	w := c.weekOf(t)
	i := sort.Search(len(w.stretches), func(i int) bool { return w.stretches[i].end > t })
	if i == len(w.stretches) {
		return float64(w.number + min(i, 1))
	}
	s := w.stretches[i]
	return float64(w.number) + s.before + float64((s.after-s.before)*float64(max(0, t-s.start))/float64(s.end-s.start))
}

// timeAt is the inverse of position. The trucks of a week of holidays come in the next.
func (c *gateCalendar) timeAt(position float64) core.Time {
	number := math.Floor(position)
	w, share := c.week(int(number)), position-number
	for len(w.stretches) == 0 {
		w = c.weekOf(c.closed.OutsideFrom(w.end))
	}
	s := w.stretches[sort.Search(len(w.stretches)-1, func(i int) bool { return w.stretches[i].after > share })]
	return min(s.start+core.Time(float64(s.end-s.start)*(share-s.before)/(s.after-s.before)), s.end-1)
}
