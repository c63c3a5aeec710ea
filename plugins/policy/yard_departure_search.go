package policy

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// costPerLoad is what a zone costs for each container that it has for the same ship. A ship's loads are
// spread, or its quay cranes would all queue at one yard crane. A pile or two makes no queue.
func costPerLoad(y *yard.Yard, request yard.Request) float64 {
	if request.ToShip == "" {
		return 0
	}
	ofShip := 0
	for zone := range y.Zones() {
		ofShip += request.SameShipIn(zone)
	}
	return shipCost / (float64(ofShip)/float64(y.Zones()) + 10)
}

func (p *byDeparture) zoneCost(y *yard.Yard, request yard.Request, number int, perLoad float64) float64 {
	zone := y.Zone(number)
	return p.QueueCost*float64(zone.Work) + perLoad*float64(request.SameShipIn(number)) + fillCost*fillOf(zone)
}

// promisingZones gives the cheapest few zones that have room.
func (p *byDeparture) promisingZones(y *yard.Yard, request yard.Request, perLoad float64) []choice {
	list := p.shortlist[:0]
	for number := range y.Zones() {
		this, i := choice{number, p.zoneCost(y, request, number, perLoad)}, len(list)
		for i > 0 && this.cost < list[i-1].cost {
			i--
		}
		if i < p.Zones && y.CountCandidates(request, number) > 0 {
			list = slices.Insert(list[:min(len(list), p.Zones-1)], i, this)
		}
	}
	p.shortlist = list
	return list
}

func fillOf(zone yard.Zone) float64 {
	return float64(zone.TakenTEU) / float64((zone.End-zone.First)*int(zone.Block.Tiers))
}

// A search is for a zone's cheapest pile under a limit, with a cost for each bay between it and the crane.
type search struct {
	zone, craneBay int
	perBay, limit  float64
}

func (p *byDeparture) bestPile(y *yard.Yard, request yard.Request, c *leaving, in search) choice {
	zone, best := y.Zone(in.zone), choice{yard.NoPile, in.limit}
	price, onGround := clearPrice*fillOf(zone), -1.0
	for pile, taken := range y.Candidates(request, in.zone) {
		s := &p.piles[pile]
		travel := in.perBay * math.Abs(float64(int(s.bay)-in.craneBay))
		switch {
		case travel >= best.cost:
		case taken > 0:
			best.consider(pile, travel+s.cost(c, price, best.cost-travel))
		default:
			if onGround < 0 {
				onGround = s.cost(c, price, noChoice.cost)
			}
			if !request.Forty && p.splitsForty(zone, pile) {
				travel += splitCost
			}
			best.consider(pile, travel+onGround)
		}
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
	p.bayPiles = append(p.bayPiles[:0], request.Pile())
	piles, containers := p.bayPiles, own.Taken
	for pile := first; pile < first+int(block.Rows); pile++ {
		for c := range y.Containers(pile) {
			if p.leavingOf(c).rate > 0 {
				return otherwise
			}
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
