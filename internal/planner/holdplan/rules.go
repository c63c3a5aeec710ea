package holdplan

import (
	"cmp"
	"math"
	"slices"
)

// A Rule is an order of priority among the ships. Ties go to the earlier arrival.
type Rule struct {
	Name string
	rank func(*Ship) float64
}

// Rules are the three that the paper compares.
var Rules = []Rule{
	{"first come, first served", func(s *Ship) float64 { return s.Arrival }},
	{"largest vessel first", func(s *Ship) float64 { return -s.LengthM }},
	{"shortest processing time first", func(s *Ship) float64 { return float64(s.work()) }},
}

// Plan takes the ships in the rule's order, and gives each the place and the cranes that cost it
// least around those before it.
func (r Rule) Plan(p *Problem) Plan {
	b := newPlanBuilder(newSite(p))
	b.follow(r)
	p.berthEarly(b.plan)
	return b.plan
}

// work is the fewest crane-periods that the ship needs.
func (s *Ship) work() (periods int) {
	for _, hold := range s.Holds {
		if hold != nil {
			periods += slices.Min(hold)
		}
	}
	return periods
}

// follow places every ship, in the order of a rule. Ships that are alongside come first, so that they
// keep their places, and then those with pinned times.
func (b *planBuilder) follow(r Rule) []choice {
	choices := make([]choice, len(b.Ships))
	for i := range choices {
		choices[i].ship = i
	}
	rank := func(s *Ship) float64 {
		if s.Alongside {
			return math.Inf(-1)
		}
		if s.timePinned() {
			return float64(s.release()) - missedPinCost
		}
		return r.rank(s)
	}
	slices.SortStableFunc(choices, func(x, y choice) int {
		first, second := &b.Ships[x.ship], &b.Ships[y.ship]
		return cmp.Or(cmp.Compare(rank(first), rank(second)), cmp.Compare(first.Arrival, second.Arrival))
	})
	b.placed = b.placed[:0]
	for n, c := range choices {
		choices[n] = b.cheapest(c.ship)
		b.add(choices[n])
	}
	return choices
}

// cheapest tries a ship at each of its places, with each gang of neighbouring cranes.
func (b *planBuilder) cheapest(ship int) (best choice) {
	least := math.Inf(1)
	most := max(1, min(b.Ships[ship].MaxCranes, len(b.Ships[ship].Holds)))
	for place := range b.places[ship] {
		for first := range b.Cranes {
			for size := 1; size <= min(most, len(b.Cranes)-first); size++ {
				c := b.gang(ship, place, first, size)
				if cost := b.try(c); cost < least-tolerance {
					best, least = c, cost
				}
			}
		}
	}
	return best
}

// gang shares a ship's holds among neighbouring cranes, so that each has a run of them with about
// as much work as the others. All move the same way, and so seldom wait for each other.
func (s *site) gang(ship, place, first, size int) choice {
	holds := s.Ships[ship].Holds
	c := choice{ship: ship, place: place, holds: make([]int, 0, len(holds)), cranes: make([]int, len(holds))}
	total, before := s.Ships[ship].work(), 0
	for k, hold := range holds {
		if hold == nil {
			continue
		}
		work := slices.Min(hold)
		c.cranes[k] = s.nearestCrane(c, k, first+size*(2*before+work)/(2*total))
		c.holds, before = append(c.holds, k), before+work
	}
	// The crane ahead is placed first, for the one behind it must follow.
	slices.SortStableFunc(c.holds, func(x, y int) int { return c.cranes[y] - c.cranes[x] })
	return c
}

// nearestCrane is the wanted crane if it reaches a hold, and otherwise a neighbour that does.
func (s *site) nearestCrane(c choice, hold, wanted int) int {
	reach := s.places[c.ship][c.place].cranes[hold]
	i, _ := slices.BinarySearch(reach, wanted)
	return reach[min(i, len(reach)-1)]
}
