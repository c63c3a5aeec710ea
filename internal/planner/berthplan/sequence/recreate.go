package sequence

import (
	"cmp"
	"math"
	"slices"
)

// A removedShip waits to be put back. The lowest rank goes first.
type removedShip struct {
	ship int
	rank float64
}

// rankRemoved ranks the removed ships by a rule drawn at random, since no one order suits all cases.
func (c *chain) rankRemoved() {
	rule := c.randomBelow(4)
	for i := range c.removed {
		removed := &c.removed[i]
		switch ship := &c.Ships[removed.ship]; rule {
		case 0:
			removed.rank = ship.Arrival
		case 1:
			removed.rank = -shortest(ship.Hours)
		default:
			removed.rank = c.randomFraction()
		}
	}
}

// recreate puts each removed ship where it adds least to the price.
func (c *chain) recreate() {
	slices.SortStableFunc(c.removed, func(a, b removedShip) int { return cmp.Compare(a.rank, b.rank) })
	for _, removed := range c.removed {
		berth, place := c.cheapestBerth(removed.ship)
		l := &c.lines[berth]
		l.stays = slices.Insert(l.stays, place, c.stay(removed.ship, berth))
		c.retime(berth)
	}
	c.removed = c.removed[:0]
}

// cheapestBerth starts its tour of the berths at random, so that ties do not always go one way.
func (c *chain) cheapestBerth(i int) (bestBerth, bestPlace int) {
	ship, least := &c.Ships[i], math.Inf(1)
	berth := c.randomBelow(len(c.lines))
	for range c.lines {
		if berth++; berth == len(c.lines) {
			berth = 0
		}
		if !c.allows(i, berth) {
			continue
		}
		place, added := c.lines[berth].cheapestPlace(ship, ship.Hours[berth], c.latest(i, berth), c.overrunPrice, least)
		if place >= 0 {
			bestBerth, bestPlace, least = berth, place, added
		}
	}
	return bestBerth, bestPlace
}

func (p *Problem) stay(i, berth int) stay {
	ship := &p.Ships[i]
	return stay{ship: i, arrival: ship.Arrival, hours: ship.Hours[berth], weight: ship.Weight, latest: p.latest(i, berth)}
}
