package holdplan

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A block is a ship's stay as a rectangle of quay and time, with a number of cranes throughout its work.
// It leaves out which cranes those are, and so is quick to place.
type block struct {
	ship, place int
	// fromM and toM include the gap to the next ship.
	fromM, toM      float64
	berths, departs int
	cranes          int
}

// A pace is a number of cranes, and how long a ship stays with them.
type pace struct{ cranes, periods int }

// paces lists the gangs that shorten a ship's stay when it has the quay to itself, smallest first.
func (s *site) paces(i int) (paces []pace) {
	ship, alone := &s.Ships[i], newPlanBuilder(s)
	for size := min(1, ship.holdsWithWork()); size <= min(max(1, ship.MaxCranes), ship.holdsWithWork(), len(s.Cranes)); size++ {
		shortest := math.MaxInt
		for first := 0; first+size <= len(s.Cranes); first++ {
			alone.try(s.gang(i, len(s.places[i])/2, first, size))
			shortest = min(shortest, alone.plan[i].Departs-alone.plan[i].Berths)
		}
		if paces == nil || shortest < paces[len(paces)-1].periods {
			paces = append(paces, pace{size, shortest})
		}
	}
	return paces
}

// placesBetween gives a ship's first and last place at which its block lies within a stretch. The first
// is the greater if there is none.
func (s *site) placesBetween(ship int, fromM, toM float64) (first, last int) {
	places, lastM := s.places[ship], toM-s.Ships[ship].LengthM-s.ShipGapM
	first = sort.Search(len(places), func(n int) bool { return places[n].positionM >= fromM-tolerance })
	return first, sort.Search(len(places), func(n int) bool { return places[n].positionM > lastM+tolerance }) - 1
}

// choicesFor turns blocks into choices, in order of berthing. Each ship gets the lowest gang that
// keeps the cranes in order and apart, as far as the rail has such gangs.
func (s *site) choicesFor(blocks []block) []choice {
	blocks = slices.Clone(blocks)
	slices.SortStableFunc(blocks, func(a, b block) int { return cmp.Compare(a.berths, b.berths) })
	first := make([]int, len(blocks))
	for changed := true; changed; {
		changed = false
		for n, b := range blocks {
			lowest := s.lowestCrane(b)
			for m, other := range blocks {
				if m != n && other.cranes > 0 && other.berths < b.departs && b.berths < other.departs {
					lowest = max(lowest, s.lowestBeside(b, other, first[m]))
				}
			}
			if lowest = min(lowest, len(s.Cranes)-max(1, b.cranes)); lowest > first[n] {
				first[n], changed = lowest, true
			}
		}
	}
	choices := make([]choice, len(blocks))
	for n, b := range blocks {
		choices[n] = s.gang(b.ship, b.place, first[n], b.cranes)
	}
	return choices
}

// lowestCrane is the first crane of the lowest gang that reaches both ends of a ship.
func (s *site) lowestCrane(b block) (lowest int) {
	behind := 0
	for _, reach := range s.places[b.ship][b.place].cranes {
		if reach != nil {
			lowest, behind = max(lowest, reach[0]-behind), b.cranes-1
		}
	}
	return lowest
}

// lowestBeside is the lowest first crane of a block, given that of another which is alongside with it.
func (s *site) lowestBeside(b, other block, othersFirst int) int {
	if other.fromM < b.fromM {
		return othersFirst + other.cranes
	}
	if s.CraneGapM == 0 {
		return 0
	}
	// The idle cranes between the two gangs need room too.
	ship := &s.Ships[b.ship]
	apartM := s.Ships[other.ship].HoldM(other.fromM, 0) - ship.HoldM(b.fromM, len(ship.Holds)-1)
	return min(othersFirst-int(apartM/s.CraneGapM+tolerance), othersFirst-1) - b.cranes + 1
}
