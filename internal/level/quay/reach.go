package quay

import (
	"cmp"
	"math"
	"slices"
)

// Reach is where the cranes of a rail can get to while some of them are down. A crane that is down
// stands where it is, and no other can pass it. A nil Reach says that nothing is in the way.
type Reach struct {
	gapM float64
	// ranges has, for each crane in service, the stretch in which it can stand if the others give way.
	ranges []Stretch
	// cutOff is the quay between two broken cranes, or between one and an end of the rail.
	cutOff []Stretch
}

// reach is nil while every crane is in service.
func (r *Rail) reach(quayM float64) *Reach {
	if !slices.Contains(r.Down, true) {
		return nil
	}
	reach := &Reach{gapM: r.GapM}
	// Each turn takes the cranes from first on, up to the next broken one or the end of the rail.
	first, after, from := 0, 0.0, 0.0
	for stop := range len(r.Down) + 1 {
		before, to := quayM, quayM
		if stop < len(r.Down) {
			if !r.Down[stop] {
				continue
			}
			before, to = r.Positions[stop], r.Positions[stop]-r.GapM
		}
		if stop == first {
			reach.cutOff = append(reach.cutOff, Stretch{after, before})
		}
		for crane := first; crane < stop; crane++ {
			reach.ranges = append(reach.ranges, Stretch{from + float64(crane-first)*r.GapM, to - float64(stop-1-crane)*r.GapM})
		}
		first, after, from = stop+1, before, before+r.GapM
	}
	return reach
}

// A Hull is what decides which cranes can work on a ship.
type Hull struct {
	LengthM float64
	// MinCranes is 0 for a ship with no work left.
	MinCranes, MaxCranes int
	// ByHold says that cranes work only at Holds, which are the centres of those that need a crane,
	// in metres from the ship's position.
	ByHold bool
	Holds  []float64
}

// A Gang is a number of cranes for a ship that lies at a position.
type Gang struct {
	*Hull
	PositionM float64
	Cranes    int
}

// stand is the first point, from a given one on, at which a crane can work on the ship, or +Inf.
// The first few holds are taken already; it also says how many are taken afterwards.
func (g Gang) stand(from float64, taken int) (at float64, nowTaken int) {
	if !g.ByHold && from <= g.PositionM+g.LengthM+Tolerance {
		return max(from, g.PositionM), 0
	}
	for hold := taken; hold < len(g.Holds); hold++ {
		if at = g.PositionM + g.Holds[hold]; at >= from-Tolerance {
			return at, hold + 1
		}
	}
	return math.Inf(1), taken
}

// post counts the cranes that can be at their ships at once. It takes both from the start of the
// quay, and stops at the first gang that stays short.
func (r *Reach) post(gangs ...Gang) (posted int) {
	last, crane := math.Inf(-1), 0
	for _, gang := range gangs {
		for wanted, taken := gang.Cranes, 0; wanted > 0; crane++ {
			if crane == len(r.ranges) {
				return posted
			}
			last = max(last+r.gapM, r.ranges[crane].From)
			if at, nowTaken := gang.stand(last, taken); at <= r.ranges[crane].To+Tolerance {
				last, taken, wanted, posted = at, nowTaken, wanted-1, posted+1
			}
		}
	}
	return posted
}

// Allows reports whether all the gangs can be at their ships at once. It sorts them by position.
func (r *Reach) Allows(gangs []Gang) bool {
	if r == nil {
		return true
	}
	wanted := 0
	for _, gang := range gangs {
		wanted += gang.Cranes
	}
	slices.SortStableFunc(gangs, func(a, b Gang) int { return cmp.Compare(a.PositionM, b.PositionM) })
	return r.post(gangs...) == wanted
}

// Limit turns the gangs that a policy would like into counts that the rail allows. Where it does not
// allow them as they are, the ships get their least cranes in turn. Each further crane then goes to
// the ship that is furthest below its wish, of those that can take one.
func (r *Reach) Limit(wishes []Gang) []int {
	counts := make([]int, len(wishes))
	allowed := func() bool {
		gangs := slices.Clone(wishes)
		for i := range gangs {
			gangs[i].Cranes = counts[i]
		}
		return r.Allows(gangs)
	}
	raise := func(i, to int) bool {
		before := counts[i]
		if counts[i] = to; to > wishes[i].MaxCranes || !allowed() {
			counts[i] = before
		}
		return counts[i] > before
	}
	for i, wish := range wishes {
		counts[i] = wish.Cranes
	}
	if allowed() {
		return counts
	}
	clear(counts)
	var open []int // the ships that may take another crane
	for _, wished := range []bool{true, false} {
		for i, wish := range wishes {
			if (wish.Cranes > 0) == wished && raise(i, wish.MinCranes) {
				open = append(open, i)
			}
		}
	}
	for len(open) > 0 {
		i := slices.MaxFunc(open, func(a, b int) int { return (wishes[a].Cranes - counts[a]) - (wishes[b].Cranes - counts[b]) })
		if !raise(i, counts[i]+1) {
			open = slices.DeleteFunc(open, func(other int) bool { return other == i })
		}
	}
	return counts
}
