package sequence

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A chain is one run of the annealing: a plan that changes a little in each round.
type chain struct {
	*Problem
	random rand.PCG
	// overrunPrice is the price of each hour past a deadline. It is so high that no saving makes up
	// for it.
	overrunPrice float64
	// costScale is the cost of a typical ship's handling, and the unit of temperature.
	costScale float64

	// lines is the plan being changed, and kept is the plan as it was before this round.
	lines, kept []line
	changed     []bool // by berth
	price       float64
	// removed are the ships that are in no line.
	removed []removedShip

	best      [][]int
	bestPrice float64
}

// newChain starts from an order, which may be nil, and places the ships that it lacks as they arrive.
func newChain(p *Problem, order [][]int, seed, stream uint64) *chain {
	berths := len(p.Berths)
	c := &chain{
		Problem: p, changed: make([]bool, berths), best: make([][]int, berths),
		removed: make([]removedShip, 0, len(p.Ships)), bestPrice: math.Inf(1),
	}
	c.random.Seed(seed, stream)
	c.makeLines()
	weights := 1.0
	for i, ship := range p.Ships {
		if hours := shortest(ship.Hours); !math.IsInf(hours, 1) {
			c.removed = append(c.removed, removedShip{i, ship.Arrival})
			c.costScale += ship.Weight * hours / float64(len(p.Ships))
			weights += ship.Weight
		}
	}
	c.overrunPrice = 1e6 * weights
	for berth, ships := range order {
		for _, i := range ships {
			c.lines[berth].stays = append(c.lines[berth].stays, c.stay(i, berth))
		}
		c.retime(berth)
		c.removed = slices.DeleteFunc(c.removed, func(l removedShip) bool { return slices.Contains(ships, l.ship) })
	}
	c.recreate()
	c.keep(c.total())
	return c
}

// makeLines cuts all lines from one allocation, with room for more than their share of the ships.
func (c *chain) makeLines() {
	berths := len(c.Berths)
	room := min(len(c.Ships), len(c.Ships)/max(berths, 1)+3)
	lines, stays, places := make([]line, 2*berths), make([]stay, 2*berths*room), make([]int, berths*room)
	for i := range lines {
		lines[i] = line{opens: c.Berths[i%berths].Opens, stays: stays[i*room : i*room : (i+1)*room]}
	}
	for i := range c.best {
		c.best[i] = places[i*room : i*room : (i+1)*room]
	}
	c.lines, c.kept = lines[:berths], lines[berths:]
}

// runRounds runs rounds at one temperature, which is a multiple of costScale.
func (c *chain) runRounds(rounds int, temperature float64) {
	for range rounds {
		c.ruin()
		c.rankRemoved()
		c.recreate()
		if price := c.total(); price <= c.price || price-c.price < -temperature*c.costScale*math.Log(c.randomFraction()) {
			c.keep(price)
		} else {
			c.copyChanged(c.lines, c.kept)
		}
	}
}

func (c *chain) total() float64 {
	price := 0.0
	for i := range c.lines {
		price += c.lines[i].price
	}
	return price
}

func (c *chain) keep(price float64) {
	c.copyChanged(c.kept, c.lines)
	c.price = price
	if price >= c.bestPrice {
		return
	}
	c.bestPrice = price
	for berth, l := range c.lines {
		c.best[berth] = c.best[berth][:0]
		for i := range l.stays {
			c.best[berth] = append(c.best[berth], l.stays[i].ship)
		}
	}
}

// copyChanged ends a round by copying the lines that it changed, one way or the other.
func (c *chain) copyChanged(to, from []line) {
	for berth, changed := range c.changed {
		if changed {
			to[berth].copyFrom(&from[berth])
		}
	}
	clear(c.changed)
}

func (c *chain) retime(berth int) {
	c.lines[berth].retime(c.overrunPrice)
	c.changed[berth] = true
}

// randomBelow draws a whole number from 0 to n-1.
func (c *chain) randomBelow(n int) int { return int((c.random.Uint64() >> 32) * uint64(n) >> 32) }

// randomFraction draws a number from 0 up to 1.
func (c *chain) randomFraction() float64 { return float64(c.random.Uint64()>>11) / (1 << 53) }

func shortest(hours []float64) float64 {
	least := math.Inf(1)
	for _, h := range hours {
		least = min(least, h)
	}
	return least
}
