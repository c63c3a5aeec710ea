package quaylevel

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// railTraces is what a report keeps of the cranes that have a position.
type railTraces struct {
	cranes []*railCrane // in order of their first position, which is their order on the rail
	byName map[string]*railCrane
	legs   int
	// cut is when maxLegs was reached, if it was.
	cut time.Time
}

// A railCrane is the legs of a crane's path so far. The last has not ended.
type railCrane struct {
	name string
	legs []railLeg
	// next is the leg that would start now. A point holds only the fields that were sampled.
	next railLeg
}

type railLeg struct {
	chart.Leg
	ship string
}

var craneStates = map[string]chart.CraneState{"working": chart.Working, "down": chart.Down}

// add takes a point of a crane.
func (r *railTraces) add(p tsdb.Point, now time.Time) {
	if !r.cut.IsZero() {
		return
	}
	crane := r.byName[p.ID]
	if crane == nil {
		crane = &railCrane{name: p.ID}
		r.byName[p.ID] = crane
	}
	placed, before := crane.read(p), len(crane.legs)
	// Without a position, a point does not tell where a crane is that has none yet or is under way.
	if !placed && (before == 0 || crane.next.FromM != crane.next.ToM) {
		return
	}
	if before == 0 {
		r.cranes = append(r.cranes, crane)
	}
	crane.turn(now)
	if r.legs += len(crane.legs) - before; r.legs == maxLegs {
		r.cut = now
	}
}

// read reports whether the point has a position.
func (c *railCrane) read(p tsdb.Point) (placed bool) {
	var target *float64
	for _, f := range p.Fields {
		switch f.Key {
		case "position_m":
			c.next.FromM, c.next.ToM, placed = f.Float, f.Float, true
		case "target_m":
			target = &f.Float
		case "state":
			c.next.State = craneStates[f.Text]
		case "ship":
			c.next.ship = f.Text
		}
	}
	if target != nil {
		c.next.ToM = *target
	}
	return placed
}

// turn starts the next leg. A trip that it cuts short ends where the crane is now.
func (c *railCrane) turn(now time.Time) {
	c.next.From = now
	if n := len(c.legs); n > 0 {
		last := &c.legs[n-1]
		if last.To = now; last.ToM != last.FromM {
			last.ToM = c.next.FromM
		}
		if !now.After(last.From) {
			c.legs = c.legs[:n-1]
		}
	}
	c.legs = append(c.legs, c.next)
}

// paths ends each crane's last leg at end, standing. ship names a call.
func (r *railTraces) paths(end time.Time, ship func(id string) string) []chart.CranePath {
	if !r.cut.IsZero() {
		end = r.cut
	}
	paths := make([]chart.CranePath, len(r.cranes))
	for i, crane := range r.cranes {
		paths[i].Name = craneName(crane.name)
		for _, leg := range crane.legs {
			if leg.To.IsZero() {
				leg.To, leg.ToM = end, leg.FromM
			}
			if leg.ship != "" {
				leg.Detail = ship(leg.ship)
			}
			paths[i].Legs = append(paths[i].Legs, leg.Leg)
		}
	}
	return paths
}

func craneName(name string) string { return "Crane " + report.Label(name) }
