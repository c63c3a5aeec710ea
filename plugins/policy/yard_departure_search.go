package policy

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// promisingZones gives the cheapest few zones that have room, and the one where a pile has been begun
// for containers that leave with this one.
func (p *byDeparture) promisingZones(y *yard.Yard, request yard.Request, c *leaving) []choice {
	begun, ofShip := -1, 0
	if request.ToShip != "" {
		if pile, found := p.begun[groupOf(request.Container, c.due)]; found && y.Fits(request, pile) {
			begun = y.Pile(pile).Zone
		}
		for zone := range y.Zones() {
			ofShip += request.SameShipIn(zone)
		}
	}
	// A ship's loads are spread, or its quay cranes would all queue at one yard crane. A pile or two makes no queue.
	perLoad := shipCost / (float64(ofShip)/float64(y.Zones()) + 10)
	list, extra := p.shortlist[:0], noChoice
	for number := range y.Zones() {
		if y.CountCandidates(request, number) == 0 {
			continue
		}
		zone := y.Zone(number)
		this := choice{number, p.QueueCost*float64(zone.Work) + perLoad*float64(request.SameShipIn(number)) + fillCost*fillOf(zone)}
		if number == begun {
			extra = this
			continue
		}
		i := len(list)
		for i > 0 && this.cost < list[i-1].cost {
			i--
		}
		if i < p.Zones {
			list = slices.Insert(list[:min(len(list), p.Zones-1)], i, this)
		}
	}
	if extra != noChoice {
		list = append(list, extra)
	}
	p.shortlist = list
	return list
}

func fillOf(zone yard.Zone) float64 {
	return float64(zone.TakenTEU) / float64((zone.End-zone.First)*int(zone.Block.Tiers))
}

// bestPile adds a cost for each bay between a pile and the crane.
func (p *byDeparture) bestPile(y *yard.Yard, request yard.Request, c *leaving, number, craneBay int, perBay float64) choice {
	zone, best := y.Zone(number), noChoice
	price := clearPrice * fillOf(zone)
	for pile, taken := range y.Candidates(request, number) {
		s := &p.piles[pile]
		cost := perBay * math.Abs(float64(int(s.bay)-craneBay))
		if cost >= best.cost {
			continue
		}
		if taken == 0 && !request.Forty && p.splitsForty(zone, pile) {
			cost += splitCost
		}
		best.consider(pile, cost+s.cost(c, price))
	}
	return best
}

// splitsForty reports whether bare ground is half of a length that a 40 foot container could take.
func (p *byDeparture) splitsForty(zone yard.Zone, pile int) bool {
	other := pile + int(zone.Block.Rows)
	if p.piles[pile].bay%2 == 1 {
		other = pile - int(zone.Block.Rows)
	}
	return other < zone.End && p.piles[other].free == zone.Block.Tiers
}

// mostLookedAt bounds the containers of a bay that is played out, since the time grows with their cube.
const mostLookedAt = 100

// lookAhead improves on a pile in the container's own bay, if the order in which that bay empties is known.
func (p *byDeparture) lookAhead(y *yard.Yard, request yard.Request, wanted yard.Container, otherwise int) int {
	own := y.Pile(request.Pile())
	block, first := y.Zone(own.Zone).Block, request.Pile()-own.Row
	piles, containers := append(p.bayPiles[:0], request.Pile()), own.Taken
	for pile := first; pile < first+int(block.Rows); pile++ {
		if p.piles[pile].rate > 0 {
			return otherwise
		}
		if taken := y.Pile(pile).Taken; y.Fits(request, pile) || pile != request.Pile() && taken == int(block.Tiers) {
			piles, containers = append(piles, pile), containers+taken
		}
	}
	if p.bayPiles = piles; containers > mostLookedAt {
		return otherwise
	}
	p.bay.Tiers, p.bay.Stacks = int(block.Tiers), slices.Grow(p.bay.Stacks[:0], len(piles))[:len(piles)]
	for i, pile := range piles {
		stack := p.bay.Stacks[i][:0]
		for c := range y.Containers(pile) {
			due := p.leavingOf(c).due
			if c.Id == wanted.Id {
				due = -core.Never
			}
			if stack = append(stack, int64(due)); c.Id == request.Id {
				break
			}
		}
		p.bay.Stacks[i] = stack
	}
	return piles[p.planner.Best(p.bay, 0)]
}
