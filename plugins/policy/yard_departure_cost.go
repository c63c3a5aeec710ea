package policy

import (
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// A leaving is what is known of when a container leaves, or of when the first of several does.
type leaving struct {
	// due is the earliest known departure, or core.Never, and days is the time until then.
	due  core.Time
	days float64
	// rate is the departures a day to be expected of the containers that have no known one.
	rate float64
	// haste is the odds that some container yet to come will leave after due.
	haste float64
}

// noDeparture is that of bare ground.
var noDeparture = leaving{due: core.Never, days: 1e6}

func (l leaving) and(other leaving) leaving {
	if other.due < l.due {
		l.due, l.days = other.due, other.days
	}
	if other.haste > l.haste {
		l.haste = other.haste
	}
	l.rate += other.rate
	return l
}

// clear is the chance that some container yet to come could go on top, and be in nobody's way.
func (l leaving) clear() float64 { return 1 / (1 + l.haste + typicalDays*l.rate) }

// blocks is the chance that a container has to be moved, if it is put on others.
func (l *leaving) blocks(below *leaving) float64 {
	if l.rate > 0 {
		rate := l.rate + below.rate
		if below.due == core.Never {
			return below.rate / rate
		}
		return 1 - l.rate/rate*anyWithin(rate*below.days)
	}
	if below.due < l.due {
		return 1
	}
	if below.rate == 0 {
		return 0
	}
	return anyWithin(below.rate * l.days)
}

// anyWithin is the chance of a departure where so many are expected. It is near 1 - exp(-expected), and much quicker.
func anyWithin(expected float64) float64 { return 1 - 1/(1+expected*(1+expected/2)) }

// leavingOf goes by a container's ship, or else by its truck, or else by its dwell so far.
func (p *byDeparture) leavingOf(c yard.Container) leaving {
	var due core.Time
	// later is the share of its ship's containers that are loaded after it.
	var later float64
	switch eta := c.ShipETA(); {
	case eta != core.Never:
		// A ship that has its berth goes before those that are due at about that time and have none.
		if due = c.ShipBerthed(); due == core.Never {
			due = eta.Add(6 * time.Hour)
		}
		p.ports, p.weights = max(p.ports, c.Port+1), max(p.weights, c.WeightClass+1)
		later = (float64(max(0, c.Port))*float64(p.weights) + float64(max(0, c.WeightClass))) / (float64(p.ports) * float64(p.weights))
		due -= core.Time(c.Port)<<16 + core.Time(c.WeightClass) // nanoseconds, which only order the ship's own
	case c.Called():
		due = p.asOf.Add(-24 * time.Hour)
	case c.Booked() != core.Never:
		due = c.Booked()
	default:
		return leaving{due: core.Never, days: noDeparture.days, rate: 1 / p.dwells.daysLeft(c, p.asOf)}
	}
	days := float64(max(due.Sub(p.asOf), time.Hour)) / float64(24*time.Hour)
	return leaving{due: due, days: days, haste: (1+typicalDays/(days+soonDays))/(1-orderLoss*later) - 1}
}

// A pileSummary is all that the cost of a place needs, so that a decision reads no container but its own.
type pileSummary struct {
	leaving
	// worth is its free places, each counted by the chance that it is clear.
	worth     float64
	bay, free int32
}

// cost is in rehandles: the chance of this container's own, and those of later containers for which
// the pile is spoilt. The price of a clear place is high where little ground is free.
// It is infinite where the first part alone reaches the limit.
func (s *pileSummary) cost(c *leaving, price, limit float64) float64 {
	own := c.blocks(&s.leaving)
	if own >= limit {
		return math.Inf(1)
	}
	return own + price*(s.worth-float64(s.free-1)*s.and(*c).clear())
}
