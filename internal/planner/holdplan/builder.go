package holdplan

import "math"

// A choice is how one ship is to be served. Its times follow from the ships placed before it.
// The slices of a choice are shared, and never changed.
type choice struct {
	ship, place int
	holds       []int // those with work, in the order in which they are placed
	cranes      []int // by hold
}

// A planBuilder builds a plan ship by ship. Each goes as early as it can around those placed before,
// which may be into a gap that they have left.
type planBuilder struct {
	*site
	plan   Plan
	placed []int // ships
	near   []task
}

func newPlanBuilder(s *site) *planBuilder { return &planBuilder{site: s, plan: s.blankPlan()} }

// add places a ship and gives its cost.
func (b *planBuilder) add(c choice) float64 {
	cost := b.try(c)
	b.placed = append(b.placed, c.ship)
	return cost
}

// try works out a ship's stay and its cost, and leaves the ship unplaced.
func (b *planBuilder) try(c choice) float64 {
	ship, stay := &b.Ships[c.ship], &b.plan[c.ship]
	stay.PositionM, stay.Berths = b.places[c.ship][c.place].positionM, ship.release()
	stay.Departs = stay.Berths + 1
	for scheduled := false; ; {
		switch free := b.freeFrom(c.ship); {
		case free > stay.Berths:
			stay.Berths, stay.Departs, scheduled = free, free+1, false
		case scheduled:
			return b.stayCost(ship, stay)
		default:
			b.schedule(c)
			scheduled = true
		}
	}
}

// freeFrom is when the last of the ships leaves that are in the way of a stay.
func (b *planBuilder) freeFrom(i int) int {
	stay := &b.plan[i]
	free := stay.Berths
	for _, j := range b.placed {
		other := &b.plan[j]
		if other.Departs > free && other.Berths < stay.Departs && b.Overlap(&b.Ships[i], stay.PositionM, &b.Ships[j], other.PositionM) {
			free = other.Departs
		}
	}
	return free
}

// schedule gives each hold its earliest time after the ship's berthing.
func (b *planBuilder) schedule(c choice) {
	ship, stay := &b.Ships[c.ship], &b.plan[c.ship]
	ready, ends := stay.Berths+ship.Mooring, b.committedUntil[c.ship]
	b.gather(ready)
	for _, k := range c.holds {
		crane := c.cranes[k]
		t := task{ship.PostAt(stay.PositionM, k, crane), c.ship, ready, ready + ship.Holds[k][crane]}
		for start := b.clearFrom(t); start > t.start; start = b.clearFrom(t) {
			t.start, t.end = start, start+ship.Holds[k][crane]
		}
		b.near = append(b.near, t)
		stay.Jobs[k], ends = Job{crane, t.start, t.end}, max(ends, t.end)
	}
	stay.Departs = ship.departure(stay.Berths, ends)
}

// gather collects the tasks that end after a time.
func (b *planBuilder) gather(after int) {
	b.near = append(b.near[:0], b.committed...)
	for _, i := range b.placed {
		ship, stay := &b.Ships[i], &b.plan[i]
		if stay.Departs <= after {
			continue
		}
		for k, job := range stay.Jobs {
			if job.End > after {
				b.near = append(b.near, task{ship.PostAt(stay.PositionM, k, job.Crane), i, job.Start, job.End})
			}
		}
	}
}

// clearFrom is the task's own start if nothing is in its way, and otherwise a later one to try.
func (b *planBuilder) clearFrom(t task) int {
	start, cranesOnShip, firstEnd := t.start, 0, math.MaxInt
	for i := range b.near {
		other := &b.near[i]
		if other.end <= t.start || other.start >= t.end {
			continue
		}
		if other.end > start && b.Clash(t.Post, other.Post) {
			start = other.end
		}
		if other.ship == t.ship {
			cranesOnShip, firstEnd = cranesOnShip+1, min(firstEnd, other.end)
		}
	}
	if start == t.start && cranesOnShip >= b.Ships[t.ship].MaxCranes && b.atCraneLimit(t) {
		return firstEnd
	}
	return start
}

// atCraneLimit reports whether the task's ship has all the cranes that fit at some time during it.
func (b *planBuilder) atCraneLimit(t task) bool {
	for _, joining := range b.near {
		if joining.ship != t.ship || joining.start >= t.end {
			continue
		}
		at, working := max(t.start, joining.start), 0
		for _, other := range b.near {
			if other.ship == t.ship && other.start <= at && at < other.end {
				working++
			}
		}
		if working >= b.Ships[t.ship].MaxCranes {
			return true
		}
	}
	return false
}
