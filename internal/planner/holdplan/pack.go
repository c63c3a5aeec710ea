package holdplan

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A packer arranges the ships' blocks by ruin and recreate: it takes out some that are close in time,
// puts each back as early as it fits, and accepts the result as annealing does.
type packer struct {
	*site
	random *rand.Rand
	paces  [][]pace // by ship
	blocks []block  // by ship

	// out are the blocks that are being put back, and near those that they may meet, in order along the quay.
	out, near []block
	// horizon is the time up to which near is complete.
	horizon int
	inWay   []block
}

const (
	// mostTakenOut is the most blocks that a round moves.
	mostTakenOut = 12
	// The packer cools from hottest to coldest, as shares of startTemperature.
	hottest, coldest = 0.5, 0.03
)

// pack gives the best blocks that it meets, by ship.
func pack(ctx context.Context, s *site, random *rand.Rand, rounds int) []block {
	p := &packer{site: s, random: random, blocks: make([]block, len(s.Ships)), horizon: math.MaxInt}
	for i := range s.Ships {
		p.paces, p.out = append(p.paces, s.paces(i)), append(p.out, block{ship: i})
	}
	slices.SortStableFunc(p.out, func(a, b block) int { return cmp.Compare(s.Ships[a.ship].Arrival, s.Ships[b.ship].Arrival) })
	p.putBack(math.Inf(1))
	best, aboveBest, scale := slices.Clone(p.blocks), 0.0, s.startTemperature()
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		left := 1 - float64(round)/float64(rounds)
		temperature := scale * (coldest + float64((hottest-coldest)*left*left))
		before := p.takeOut()
		p.shuffle()
		if after, kept := p.putBack(before + float64(temperature*random.ExpFloat64())); kept {
			if aboveBest += after - before; aboveBest < -tolerance {
				best, aboveBest = append(best[:0], p.blocks...), 0
			}
		}
	}
	return best
}

func (p *packer) blockCost(b block) float64 {
	ship := &p.Ships[b.ship]
	return p.shipCost(ship, b.departs) + ship.pinCost(b.berths)
}

// takeOut chooses blocks near a random one, and gives their cost. In some rounds nearness is in time
// alone, and in others along the quay too.
func (p *packer) takeOut() (cost float64) {
	centre := p.blocks[p.random.IntN(len(p.blocks))]
	at := p.Ships[centre.ship].release()
	at += p.random.IntN(centre.departs - at + 1)
	stay := float64(centre.departs - centre.berths)
	perMetre := float64(p.random.IntN(3)) * 2 * stay / p.QuayM
	count := min(len(p.blocks), 2+p.random.IntN(mostTakenOut-1))
	var distances [mostTakenOut + 1]float64
	p.out = p.out[:0]
	for _, b := range p.blocks {
		distance := float64(max(0, b.berths-at, at-b.departs))
		if len(p.out) == count && distance >= distances[count-1] {
			continue
		}
		distance += float64(perMetre*math.Abs(b.fromM+b.toM-centre.fromM-centre.toM)/2) + float64(stay*p.random.Float64())
		n := len(p.out)
		for p.out = append(p.out, b); n > 0 && distances[n-1] > distance; n-- {
			p.out[n], distances[n] = p.out[n-1], distances[n-1]
		}
		p.out[n], distances[n] = b, distance
		p.out = p.out[:min(count, len(p.out))]
	}
	for _, b := range p.out {
		cost += p.blockCost(b)
	}
	p.gatherNear()
	return cost
}

// gatherNear collects the blocks that stay, from the first release of those taken out until a stay after their last departure.
func (p *packer) gatherNear() {
	from := math.MaxInt
	p.horizon, p.near = 0, p.near[:0]
	for _, b := range p.out {
		from, p.horizon = min(from, p.Ships[b.ship].release()), max(p.horizon, b.departs+p.paces[b.ship][0].periods)
	}
	for _, b := range p.blocks {
		if b.departs > from && b.berths < p.horizon && !slices.ContainsFunc(p.out, func(o block) bool { return o.ship == b.ship }) {
			p.addNear(b)
		}
	}
}

func (p *packer) addNear(b block) {
	n := len(p.near)
	for p.near = append(p.near, b); n > 0 && p.near[n-1].fromM > b.fromM; n-- {
		p.near[n] = p.near[n-1]
	}
	p.near[n] = b
}

// shuffle orders the blocks that are out: roughly as they berthed, arrived or could leave, or at random.
func (p *packer) shuffle() {
	var keys [mostTakenOut]float64
	kind := p.random.IntN(4)
	for n, b := range p.out {
		stay, release := float64(b.departs-b.berths), float64(p.Ships[b.ship].release())
		key := [...]float64{float64(b.berths), release, release + stay, 0}[kind] + float64(stay*(p.random.Float64()-0.5))
		for ; n > 0 && keys[n-1] > key; n-- {
			p.out[n], keys[n] = p.out[n-1], keys[n-1]
		}
		p.out[n], keys[n] = b, key
	}
}

// putBack places the blocks that are out, in their order, and keeps them unless they cost more than limit.
func (p *packer) putBack(limit float64) (cost float64, kept bool) {
	for _, b := range p.out {
		cost += p.leastCost(b.ship)
	}
	for n, old := range p.out {
		b, fits := p.fit(old.ship)
		if !fits {
			return 0, false
		}
		if cost += p.blockCost(b) - p.leastCost(b.ship); cost > limit {
			return 0, false
		}
		p.out[n] = b
		p.addNear(b)
	}
	cost = 0 // summed afresh, as takeOut does, so that rounding does not build up
	for _, b := range p.out {
		p.blocks[b.ship], cost = b, cost+p.blockCost(b)
	}
	return cost, true
}

func (p *packer) leastCost(i int) float64 {
	return p.shipCost(&p.Ships[i], p.Ships[i].release()+p.paces[i][len(p.paces[i])-1].periods)
}
