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
	// fine is the price of an hour's overrun, so high that no saving makes up for one.
	fine float64
	// stake is the cost of a typical ship's handling, and the unit of temperature.
	stake float64

	// lines is the plan being changed, and kept is the plan as it was before this round.
	lines, kept []line
	changed     []bool // by berth
	price       float64
	// loose are the ships that are in no line.
	loose []looseShip

	best      [][]int
	bestPrice float64
}

// newChain starts from an order, which may be nil, and places the ships that it lacks as they arrive.
func newChain(p *Problem, order [][]int, seed, stream uint64) *chain {
	berths := len(p.Berths)
	c := &chain{
		Problem: p, changed: make([]bool, berths), best: make([][]int, berths),
		loose: make([]looseShip, 0, len(p.Ships)), bestPrice: math.Inf(1),
	}
	c.random.Seed(seed, stream)
	c.makeLines()
	weights := 1.0
	for i, ship := range p.Ships {
		if hours := shortest(ship.Hours); !math.IsInf(hours, 1) {
			c.loose = append(c.loose, looseShip{i, ship.Arrival})
			c.stake += ship.Weight * hours / float64(len(p.Ships))
			weights += ship.Weight
		}
	}
	c.fine = 1e6 * weights
	for berth, ships := range order {
		for _, i := range ships {
			c.lines[berth].stays = append(c.lines[berth].stays, c.stay(i, berth))
		}
		c.retime(berth)
		c.loose = slices.DeleteFunc(c.loose, func(l looseShip) bool { return slices.Contains(ships, l.ship) })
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

// play plays rounds at one temperature, in stakes.
func (c *chain) play(rounds int, temperature float64) {
	for range rounds {
		c.ruin()
		c.shuffleLoose()
		c.recreate()
		if price := c.total(); price <= c.price || price-c.price < -temperature*c.stake*math.Log(c.fraction()) {
			c.keep(price)
		} else {
			c.settle(c.lines, c.kept)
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
	c.settle(c.kept, c.lines)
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

// settle ends a round by copying the lines that it changed, one way or the other.
func (c *chain) settle(to, from []line) {
	for berth, changed := range c.changed {
		if changed {
			to[berth].copyFrom(&from[berth])
		}
	}
	clear(c.changed)
}

func (c *chain) retime(berth int) {
	c.lines[berth].retime(c.fine)
	c.changed[berth] = true
}

// below draws a whole number from 0 to n-1.
func (c *chain) below(n int) int { return int((c.random.Uint64() >> 32) * uint64(n) >> 32) }

// fraction draws a number from 0 up to 1.
func (c *chain) fraction() float64 { return float64(c.random.Uint64()>>11) / (1 << 53) }

func shortest(hours []float64) float64 {
	least := math.Inf(1)
	for _, h := range hours {
		least = min(least, h)
	}
	return least
}
