package holdplan

import (
	"math"
	"math/bits"
	"slices"
)

// A bestCase has the earliest times that are possible for a ship whose departure is not yet fixed.
type bestCase struct {
	index int
	ship  *Ship
	// Its remaining work, in crane-periods, starts no sooner than ready.
	ready, work int
	departs     int
}

// groupSize is how many ships are bounded together. The work doubles with each.
const groupSize = 8

// bound is a cost below which the plan so far cannot be completed. It leaves the ships that are
// not settled in t.open.
func (t *tree) bound(now int) float64 {
	total := t.spent
	t.open = t.open[:0]
	for _, alongside := range []bool{true, false} { // those that wait must know when the others leave
		for i := range t.Ships {
			if t.plan[i].Departs == 0 && (t.placeOf[i] != waiting) == alongside {
				bestCase, craneCost := t.bestCaseOf(now, i)
				t.open, total = append(t.open, bestCase), total+craneCost
			}
		}
	}
	slices.SortStableFunc(t.open, func(a, b bestCase) int { return a.ready - b.ready })
	for group := range slices.Chunk(t.open, groupSize) {
		total += t.groupBound(now, group)
	}
	return total
}

// bestCaseOf supposes that a ship has the cranes to itself once they are free. It also gives the
// least that they can cost it.
func (t *tree) bestCaseOf(now, i int) (o bestCase, craneCost float64) {
	ship, stay := &t.Ships[i], &t.plan[i]
	berths := stay.Berths
	if t.placeOf[i] == waiting {
		berths = t.soonestBerthing(now, i)
	}
	o = bestCase{index: i, ship: ship, ready: max(now, berths+ship.Mooring)}
	ends := t.committedUntil[i]
	for k, hold := range ship.Holds {
		if hold == nil || stay.Jobs[k].End > 0 {
			ends = max(ends, stay.Jobs[k].End)
			continue
		}
		soonest, cheapest := math.MaxInt, math.Inf(1)
		for q, periods := range hold {
			if t.placeOf[i] == waiting || t.reaches(ship.PostAt(stay.PositionM, k, q)) {
				soonest, cheapest = min(soonest, max(o.ready, t.latest[q].end)+periods), min(cheapest, t.jobCost(q, periods))
			}
		}
		o.work, ends, craneCost = o.work+slices.Min(hold), max(ends, soonest), craneCost+cheapest
	}
	o.departs = ship.departure(berths, max(ends, o.ready+divideUp(o.work, ship.MaxCranes)))
	return o, craneCost
}

// soonestBerthing is the first time at which the ships alongside can have left room for another.
func (t *tree) soonestBerthing(now, i int) int {
	ship, soonest := &t.Ships[i], math.MaxInt
	for _, place := range t.places[i] {
		free := max(now, ship.release())
		for j := range t.plan {
			if other := &t.plan[j]; t.placeOf[j] != waiting && t.Overlap(ship, place.positionM, &t.Ships[j], other.PositionM) {
				free = max(free, t.soonestDeparture(j))
			}
		}
		if soonest = min(soonest, free); soonest == max(now, ship.release()) {
			break
		}
	}
	return soonest
}

func (t *tree) soonestDeparture(i int) int {
	for _, o := range t.open {
		if o.index == i {
			return o.departs
		}
	}
	return t.plan[i].Departs
}

// groupBound is the least that some ships, in order of readiness, can cost. In whatever order
// their work ends, that of each ends no sooner than all cranes could do it and the work before it.
func (t *tree) groupBound(now int, group []bestCase) float64 {
	// For each set of the ships: its least cost, its work, and the crane-periods from period 0 until
	// that is done, if it is shared perfectly and each ship is ready when its bestCase says.
	var least [1 << groupSize]float64
	var work, shared [1 << groupSize]int
	for set := 1; set < 1<<len(group); set++ {
		last := bits.Len(uint(set)) - 1
		rest := set &^ (1 << last)
		work[set] = work[rest] + group[last].work
		shared[set] = max(shared[rest], group[last].ready*len(t.Cranes)) + group[last].work
		ends := max(divideUp(shared[set], len(t.Cranes)), t.doneBy(now, work[set]))
		least[set] = math.Inf(1)
		for n, o := range group {
			if set&(1<<n) != 0 {
				least[set] = min(least[set], least[set&^(1<<n)]+t.shipCost(o.ship, max(o.departs, ends+o.ship.Unmooring)))
			}
		}
	}
	return least[1<<len(group)-1]
}

// doneBy is a time before which the cranes cannot do some work, if each joins in when it is free.
func (t *tree) doneBy(now, work int) int {
	for end := now; ; {
		left := work
		for _, latest := range t.latest {
			left -= max(0, end-max(now, latest.end))
		}
		if left <= 0 {
			return end
		}
		end += divideUp(left, len(t.Cranes))
	}
}

func divideUp(a, b int) int { return (a + b - 1) / b }
