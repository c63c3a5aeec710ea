// Package outage says when a machine is down. Random breakdowns come by the calendar, whether the
// machine works or not, so that every policy meets the same ones.
package outage

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Random holds the settings of random breakdowns.
type Random struct {
	TimeBetweenBreakdowns time.Duration `key:"time_between_breakdowns" role:"random_breakdowns" doc:"the mean time from a repair to the machine's next random breakdown"`
	TimeToRepair          time.Duration `key:"time_to_repair" role:"random_breakdowns" doc:"the mean length of a random breakdown"`
}

// Check refuses times so short that they would fill a run with nothing but breakdowns.
func (r Random) Check() error {
	if r == (Random{}) {
		return nil
	}
	const both = "random breakdowns need time_between_breakdowns and time_to_repair, each of at least 1m"
	var mistakes []error
	if r.TimeBetweenBreakdowns < time.Minute {
		mistakes = append(mistakes, mistake.In("time_between_breakdowns", both))
	}
	if r.TimeToRepair < time.Minute {
		mistakes = append(mistakes, mistake.In("time_to_repair", both))
	}
	return errors.Join(mistakes...)
}

// Calendar gives the breakdowns of one machine, which the names tell from all others.
func (r Random) Calendar(seed uint64, names ...string) Calendar {
	if r == (Random{}) {
		return Calendar{}
	}
	return Calendar{means: r, random: core.Stream(seed, names...)}
}

type period struct{ from, until core.Time }

// A Calendar is when one machine is down. Its random breakdowns count from the first time that
// it is asked about. At forgets the past, so no later question may be about an earlier time.
type Calendar struct {
	scheduled []period
	means     Random
	random    *rand.Rand // nil without random breakdowns
	drawn     []period   // the random breakdowns from the present or next one on
}

// Schedule adds a breakdown.
func (c *Calendar) Schedule(from time.Time, lasts time.Duration) {
	c.scheduled = append(c.scheduled, period{core.At(from), core.At(from).Add(lasts)})
}

// Empty reports whether the machine never breaks down.
func (c *Calendar) Empty() bool { return c.random == nil && c.scheduled == nil }

// At says whether the machine is down now, and when that may next change.
func (c *Calendar) At(now core.Time) (down bool, next core.Time) {
	if c.Empty() {
		return false, core.Never
	}
	down, next = c.lookAhead(now)
	for len(c.drawn) > 0 && c.drawn[0].until <= now {
		c.drawn = c.drawn[1:]
	}
	return down, next
}

// lookAhead is At for a time that may lie ahead.
func (c *Calendar) lookAhead(now core.Time) (down bool, next core.Time) {
	next = core.Never
	consider := func(p period) {
		if now < p.from {
			next = min(next, p.from)
		} else if now < p.until {
			down, next = true, min(next, p.until)
		}
	}
	for _, p := range c.scheduled {
		consider(p)
	}
	if c.random != nil {
		if c.drawn == nil {
			c.drawn = append(c.drawn, c.draw(now))
		}
		for c.drawn[len(c.drawn)-1].until <= now {
			c.drawn = append(c.drawn, c.draw(c.drawn[len(c.drawn)-1].until))
		}
		consider(c.drawn[slices.IndexFunc(c.drawn, func(p period) bool { return now < p.until })])
	}
	return down, next
}

func (c *Calendar) draw(after core.Time) period {
	from := after.Add(core.Hours(c.random.ExpFloat64() * c.means.TimeBetweenBreakdowns.Hours()))
	return period{from, from.Add(core.Hours(c.random.ExpFloat64() * c.means.TimeToRepair.Hours()))}
}

// After is when the machine has done so much work from start on, and the stops on the way.
func (c *Calendar) After(start core.Time, work time.Duration) (done core.Time, stops []*pb.Period) {
	for !c.Empty() {
		down, next := c.lookAhead(start)
		switch {
		case down:
			stops = append(stops, &pb.Period{Start: int64(start), End: int64(next)})
		case next == core.Never || next.Sub(start) >= work:
			return start.Add(work), stops
		default:
			work -= next.Sub(start)
		}
		start = next
	}
	return start.Add(work), nil
}

// Length is the nanoseconds that some stops take.
func Length(stops []*pb.Period) (total int64) {
	for _, stop := range stops {
		total += stop.End - stop.Start
	}
	return total
}
