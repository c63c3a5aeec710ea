package quay

import (
	"cmp"
	"math"
	"slices"
)

// Room is the function Room for a ship that cranes must be able to reach.
//
// The ship takes the free place with the most holds in reach, and then the most cranes. Of places that
// are as good, it prefers the one clear of the quay that is cut off. Where no work could start at
// any free place it has no room, since alongside it would wait for the repair even when a better
// place came free. With every crane down no place is better, and it takes any.
func (r *Reach) Room(quayM, gapM float64, taken []Stretch, hull *Hull, near float64) (position float64, found bool) {
	position, found = Room(quayM, gapM, taken, hull.LengthM, near)
	if r == nil || !found || len(r.ranges) == 0 || hull.MinCranes == 0 {
		return position, found
	}
	clearAt, isClear := Room(quayM, gapM, slices.Concat(taken, r.cutOff), hull.LengthM, near)
	clearHolds, clearCranes := r.service(hull, clearAt)
	isClear = isClear && clearHolds == len(hull.Holds) && clearCranes > 0
	if isClear && clearCranes >= min(hull.MaxCranes, len(r.ranges)) { // no place can be better
		return clearAt, true
	}
	mostHolds, mostCranes := 0, 0
	for _, wish := range append(r.edges(hull), near, 0, quayM) {
		at, _ := Room(quayM, gapM, taken, hull.LengthM, wish)
		holds, cranes := r.service(hull, at)
		if cranes > 0 && cmp.Or(holds-mostHolds, cranes-mostCranes, cmp.Compare(math.Abs(position-near), math.Abs(at-near))) > 0 {
			position, mostHolds, mostCranes = at, holds, cranes
		}
	}
	if isClear && (clearHolds > mostHolds || clearCranes >= mostCranes) {
		return clearAt, true
	}
	return position, mostCranes > 0
}

// service counts a ship's holds that are in reach at a position, and the cranes that can work on it
// there. Fewer than its least count as none.
func (r *Reach) service(hull *Hull, position float64) (holds, cranes int) {
	for _, hold := range hull.Holds {
		if slices.ContainsFunc(r.ranges, func(s Stretch) bool { return s.From-Tolerance <= position+hold && position+hold <= s.To+Tolerance }) {
			holds++
		}
	}
	if cranes = r.post(Gang{hull, position, hull.MaxCranes}); cranes < hull.MinCranes {
		return holds, 0
	}
	return holds, cranes
}

// edges are the positions at which a ship's end or one of its holds just comes within a crane's reach.
func (r *Reach) edges(hull *Hull) (positions []float64) {
	points := hull.Holds
	if !hull.ByHold {
		points = []float64{0, hull.LengthM}
	}
	for _, within := range r.ranges {
		for _, point := range points {
			positions = append(positions, within.From-point, within.To-point)
		}
	}
	return positions
}

// Hull gives what is left to be worked of a ship, for a Reach. A hold that a broken crane has begun
// waits for that crane, which also counts toward the ship's most.
func (r *Rail) Hull(ship *Ship) *Hull {
	hull := &Hull{LengthM: ship.LengthM, MinCranes: ship.MinCranes, MaxCranes: ship.MaxCranes, ByHold: !r.ByContainer && len(ship.Holds) > 0}
	if ship.Work.Remaining == 0 {
		hull.MinCranes = 0
	}
	for hold := 0; hull.ByHold && hold < len(ship.HoldsLeft); hold++ {
		if crane := slices.Index(r.Holding, Holding{ship, hold, true}); crane >= 0 && r.Down[crane] {
			hull.MaxCranes--
		} else if ship.HoldsLeft[hold] > 0 {
			hull.Holds = append(hull.Holds, HoldCentre(ship.Call, 0, hold))
		}
	}
	return hull
}
