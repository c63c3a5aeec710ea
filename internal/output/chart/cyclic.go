package chart

import (
	"slices"
	"time"
)

// unroll adds the cycles before and after the one shown.
func (bt *BerthTime) unroll() {
	cycle, ships := bt.To.Sub(bt.From), bt.Visits
	for _, ship := range ships {
		bt.Visits = append(bt.Visits, ship.later(-cycle), ship.later(cycle))
	}
	bt.Cranes = slices.Clone(bt.Cranes)
	for i, crane := range bt.Cranes {
		bt.Cranes[i].Legs = slices.Concat(crane.later(-cycle), crane.Legs, crane.later(cycle))
	}
}

func (v Visit) later(by time.Duration) Visit {
	for _, t := range []*time.Time{&v.Arrival, &v.Berthed, &v.WorkStarted, &v.WorkEnded, &v.Departed} {
		*t = later(*t, by)
	}
	v.Window, v.Holds = v.Window.later(by), slices.Clone(v.Holds)
	for i, hold := range v.Holds {
		v.Holds[i] = hold.later(by)
	}
	return v
}

func (p Period) later(by time.Duration) Period { return Period{later(p.From, by), later(p.To, by)} }

// later leaves a time that never came as it is.
func later(t time.Time, by time.Duration) time.Time {
	if t.IsZero() {
		return t
	}
	return t.Add(by)
}
