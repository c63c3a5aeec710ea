package policy

import (
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/planner/relocation"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// These weigh the costs of a place against each other. A rehandle costs 1. They were chosen on the
// example yard-and-gate, with longer dwells that fill it to 80%.
const (
	typicalDays  = 6.0   // the stay of a container that is yet to come
	soonDays     = 1.0   // however soon a container leaves, the pile above it is of some use
	orderLoss    = 0.3   // the share of a pile's worth that the first container of a ship's loading order takes
	clearPrice   = 0.3   // a clear place, in a full zone
	fillCost     = 0.5   // a full zone against an empty one
	shipCost     = 0.2   // a zone that has its even share of a ship's loads against one with none
	splitCost    = 0.1   // a 20 foot container on ground that a 40 foot one could take
	approachCost = 0.002 // each bay from where the crane last was to a new container's pile
)

type departureSettings struct {
	TravelCost float64 `key:"travel_cost" min:"0" max:"100" doc:"what it costs, in rehandles, to move a container that is in the way by one bay"`
	QueueCost  float64 `key:"queue_cost" min:"0" max:"100" doc:"what it costs, in rehandles, to queue behind one more container at a yard crane"`
	Zones      int     `key:"zones" min:"1" max:"1000" doc:"how many of the most promising zones are searched for a pile"`
}

// byDeparture puts each container where it costs the fewest rehandles, now and later, with the yard
// cranes' queues and travel counted as rehandles too. It sees the yard only through the public SDK.
type byDeparture struct {
	departureSettings
	dwells *dwells
	// ports and weights count the ports and weight classes that have been seen.
	ports, weights int32

	// asOf is the time from which the summaries count. They are all made again when it is a day old.
	asOf  core.Time
	piles []pileSummary
	// begun has, for containers that leave together, a pile of them that had room.
	begun map[loadingGroup]int

	shortlist []choice
	bay       relocation.Bay
	bayPiles  []int
	planner   relocation.Planner
}

type loadingGroup struct {
	due  core.Time
	area pb.YardArea
	teu  int32
}

func groupOf(c yard.Container, due core.Time) loadingGroup {
	if c.Forty {
		return loadingGroup{due, c.Area, 2}
	}
	return loadingGroup{due, c.Area, 1}
}

// A choice is a zone or a pile, and its cost in rehandles.
type choice struct {
	number int
	cost   float64
}

var noChoice = choice{yard.NoPile, math.Inf(1)}

func (c *choice) consider(number int, cost float64) {
	if cost < c.cost {
		*c = choice{number, cost}
	}
}

func newByDeparture() core.Component {
	p := &byDeparture{
		departureSettings: departureSettings{TravelCost: 0.05, QueueCost: 0.15, Zones: 1},
		ports:             1, weights: 1, begun: map[loadingGroup]int{},
	}
	return yard.Policy("by-departure", "puts a container on others that leave later, going by ships, bookings and the dwell so far", &p.departureSettings, p.choose)
}

func (p *byDeparture) choose(y *yard.Yard, request yard.Request) (int, error) {
	p.catchUp(y)
	c := p.leavingOf(request.Container)
	if wanted, rehandle := request.InWayOf(); rehandle {
		from := y.Pile(request.Pile())
		best := p.bestPile(y, request, &c, search{from.Zone, from.Bay, p.TravelCost, noChoice.cost}).number
		if best != yard.NoPile && y.Pile(best).Bay == from.Bay {
			return p.lookAhead(y, request, wanted, best), nil
		}
		return best, nil
	}
	best, perLoad := noChoice, costPerLoad(y, request)
	if pile, found := p.begun[groupOf(request.Container, c.due)]; found && y.Fits(request, pile) {
		number := y.Pile(pile).Zone
		best = choice{pile, p.zoneCost(y, request, number, perLoad) + p.piles[pile].cost(&c, clearPrice*fillOf(y.Zone(number)), best.cost)}
	}
	for _, zone := range p.promisingZones(y, request, perLoad) {
		if zone.cost >= best.cost {
			break
		}
		pile := p.bestPile(y, request, &c, search{zone.number, y.Zone(zone.number).CraneBay, approachCost, best.cost - zone.cost})
		if pile.number != yard.NoPile {
			best = choice{pile.number, pile.cost + zone.cost}
		}
	}
	return best.number, nil
}

// catchUp brings the summaries up to date.
func (p *byDeparture) catchUp(y *yard.Yard) {
	if p.piles == nil {
		p.dwells, p.piles = newDwells(), make([]pileSummary, y.Zone(y.Zones()-1).End)
		p.asOf = y.Now().Add(-24 * time.Hour)
	}
	for c, left := range y.Left() {
		p.dwells.see(c, left)
	}
	if y.Now().Sub(p.asOf) < 24*time.Hour {
		for pile := range y.Changed() {
			p.summarise(y, pile)
		}
		return
	}
	p.asOf = y.Now()
	p.dwells.learn()
	clear(p.begun)
	for pile := range p.piles {
		p.summarise(y, pile)
	}
}

func (p *byDeparture) summarise(y *yard.Yard, number int) {
	pile, all := y.Pile(number), noDeparture
	free := y.Zone(pile.Zone).Block.Tiers - int32(pile.Taken)
	if free == 0 { // nothing can go on it, so its containers need not be read
		p.piles[number] = pileSummary{bay: int32(pile.Bay)}
		return
	}
	var top yard.Container
	for top = range y.Containers(number) {
		all = all.and(p.leavingOf(top))
	}
	p.piles[number] = pileSummary{leaving: all, worth: float64(free) * all.clear(), bay: int32(pile.Bay), free: free}
	if all.rate == 0 && pile.Taken > 0 && top.ToShip != "" {
		p.begun[groupOf(top, all.due)] = number
	}
}
