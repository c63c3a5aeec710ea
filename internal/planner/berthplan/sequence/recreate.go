package sequence

import (
	"cmp"
	"math"
	"slices"
)

// A looseShip waits to be put back. The lowest rank goes first.
type looseShip struct {
	ship int
	rank float64
}

// shuffleLoose ranks the loose ships by a rule drawn at random, since no one order suits all cases.
func (c *chain) shuffleLoose() {
	rule := c.below(4)
	for i := range c.loose {
		loose := &c.loose[i]
		switch ship := &c.Ships[loose.ship]; rule {
		case 0:
			loose.rank = ship.Arrival
		case 1:
			loose.rank = -shortest(ship.Hours)
		default:
			loose.rank = c.fraction()
		}
	}
}

// recreate puts each loose ship where it adds least to the price.
func (c *chain) recreate() {
	slices.SortStableFunc(c.loose, func(a, b looseShip) int { return cmp.Compare(a.rank, b.rank) })
	for _, loose := range c.loose {
		berth, place := c.cheapestBerth(loose.ship)
		l := &c.lines[berth]
		l.stays = slices.Insert(l.stays, place, c.stay(loose.ship, berth))
		c.retime(berth)
	}
	c.loose = c.loose[:0]
}

// cheapestBerth starts its tour of the berths at random, so that ties do not always go one way.
func (c *chain) cheapestBerth(i int) (bestBerth, bestPlace int) {
	ship, least := &c.Ships[i], math.Inf(1)
	berth := c.below(len(c.lines))
	for range c.lines {
		if berth++; berth == len(c.lines) {
			berth = 0
		}
		if !c.allows(i, berth) {
			continue
		}
		place, added := c.lines[berth].cheapestPlace(ship, ship.Hours[berth], c.latest(i, berth), c.fine, least)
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
