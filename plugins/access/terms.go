package access

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// The tables of tide and daylight are renewed once a week, and then reach two weeks ahead.
const renewal = 7 * 24 * time.Hour

// longestWait is how far ahead a time to sail is looked for, before a ship is said to have none.
const longestWait = 90 * 24 * time.Hour

// A direction is the way of a passage.
type direction int

const (
	inward direction = iota
	outward
)

// ship is a call, and when it cannot sail.
type ship struct {
	*pb.Call
	// lasts is its longest passage, for all of which it needs the water and the light.
	lasts      time.Duration
	needsLevel [2]float64 // by direction
	needsLight bool

	// The times at which it cannot set off.
	shallow [2]calendar.Periods
	dark    calendar.Periods
}

func (c *channel) announce(call *pb.Call) (err error) {
	s, env := &ship{Call: call}, &shipEnv{rules.ShipOf(call, c.zone)}
	c.ships[call.Id] = s
	for way := inward; way <= outward && c.tide != nil && err == nil; way++ {
		s.needsLevel[way], err = c.tide.needs(call, env, way)
	}
	if c.daylight != nil && err == nil {
		if s.needsLight, err = c.daylight.applies.Run(env); err != nil {
			return sdk.Mistake("daylight.ships", "fails for %s: %v", quay.Label(call), err)
		}
	}
	return err
}

// renewTerms works out anew when each ship cannot sail.
func (c *channel) renewTerms(now core.Time, out *core.Output) {
	c.renewed, c.lowWater = now, map[float64]calendar.Periods{}
	if c.daylight != nil {
		c.nights = c.daylight.dark(now, now.Add(2*renewal), c.zone)
	}
	for _, s := range slices.SortedFunc(maps.Values(c.ships), func(a, b *ship) int { return cmp.Compare(a.Index, b.Index) }) {
		c.sendTerms(s, out)
	}
}

func (c *channel) sendTerms(s *ship, out *core.Output) {
	hadTerms := len(s.shallow[inward])+len(s.shallow[outward])+len(s.dark) > 0
	for way := inward; way <= outward && c.tide != nil; way++ {
		level := s.needsLevel[way]
		if _, known := c.lowWater[level]; !known {
			c.lowWater[level] = c.tide.below(level, c.renewed, c.renewed.Add(2*renewal))
		}
		s.shallow[way] = startingSooner(c.lowWater[level], s.lasts)
	}
	if s.needsLight {
		s.dark = startingSooner(c.nights, s.lasts)
	}
	terms := &pb.AccessTerms{Call: s.Id, NoEntry: calendar.Merge(s.shallow[inward], s.dark), NoExit: calendar.Merge(s.shallow[outward], s.dark)}
	if hadTerms || len(terms.NoEntry)+len(terms.NoExit) > 0 {
		sdk.Send(out, terms)
	}
}

// checkCanSail refuses a ship for whose passage the water or the light never lasts long enough.
func (c *channel) checkCanSail(s *ship) error {
	const never = "leaves %s no time to sail in the next %d days: its passage takes %.4g h, and needs %s throughout"
	from, until := c.renewed, c.renewed.Add(longestWait)
	sailsBy := func(by core.Time, barred ...calendar.Periods) bool {
		return calendar.Merge(barred...).OutsideFrom(from).Add(s.lasts) < by
	}
	for way := inward; way <= outward; way++ {
		if sailsBy(from.Add(2*renewal), s.shallow[way], s.dark) {
			continue
		}
		var shallow, dark calendar.Periods
		if c.tide != nil {
			shallow = startingSooner(c.tide.below(s.needsLevel[way], from, until), s.lasts)
		}
		if s.needsLight {
			dark = startingSooner(c.daylight.dark(from, until, c.zone), s.lasts)
		}
		var key, needs string
		switch {
		case sailsBy(until, shallow, dark) || len(shallow)+len(dark) == 0:
			continue
		case dark == nil || (shallow != nil && !sailsBy(until, shallow)):
			key, needs = c.tide.keyOf(way), "the water"
		case !sailsBy(until, dark):
			key, needs = "daylight", "the light"
		default:
			key, needs = "daylight", "both the water and the light"
		}
		return sdk.Mistake(key, never, quay.Label(s.Call), longestWait/(24*time.Hour), s.lasts.Hours(), needs)
	}
	return nil
}

// startingSooner gives the times from which a passage would reach into one of the periods. One that
// ends just as a period starts does not.
func startingSooner(periods calendar.Periods, lasts time.Duration) calendar.Periods {
	sooner := make(calendar.Periods, len(periods))
	for i, p := range periods {
		sooner[i] = &pb.Period{Start: p.Start - max(0, int64(lasts)-1), End: p.End}
	}
	return calendar.Merge(sooner)
}
