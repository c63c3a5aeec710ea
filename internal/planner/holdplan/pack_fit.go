package holdplan

import "math"

// fit gives the block with which a ship leaves soonest. Now and then it passes over the larger gangs,
// which leaves cranes for the ships that follow.
func (p *packer) fit(ship int) (best block, fits bool) {
	paces := p.paces[ship]
	if len(paces) > 1 && p.random.IntN(3) == 0 {
		paces = paces[:1+p.random.IntN(len(paces))]
	}
	latest := p.horizon
	for n := len(paces) - 1; n >= 0; n-- {
		if b, found := p.earliest(ship, paces[n], latest); found && (!fits || p.blockCost(b) <= p.blockCost(best)) {
			best, fits = b, true
			if !p.Ships[ship].timePinned() {
				latest = b.departs
			}
		}
	}
	return best, fits
}

// earliest gives the first block at a pace that has room and cranes, and departs by latest.
func (p *packer) earliest(ship int, pace pace, latest int) (block, bool) {
	b := block{ship: ship, cranes: pace.cranes, berths: p.Ships[ship].release()}
	for b.berths <= latest-pace.periods {
		b.departs = b.berths + pace.periods
		next, cranes := math.MaxInt, b.cranes
		p.inWay = p.inWay[:0]
		for n := range p.near {
			if other := &p.near[n]; other.departs > b.berths && other.berths < b.departs {
				p.inWay, next, cranes = append(p.inWay, *other), min(next, other.departs), cranes+other.cranes
			}
		}
		if cranes > len(p.Cranes) {
			if free := p.cranesFreeFrom(b); free > b.berths {
				b.berths = free
				continue
			}
		}
		if p.choosePlace(&b) {
			return b, true
		}
		b.berths = next
	}
	return b, false
}

// cranesFreeFrom is a block's own berthing if enough cranes are free throughout its work, and otherwise a later one to try.
func (p *packer) cranesFreeFrom(b block) int {
	work := func(b *block) (start, end int) {
		return b.berths + p.Ships[b.ship].Mooring, b.departs - p.Ships[b.ship].Unmooring
	}
	start, end := work(&b)
	for n := range p.inWay {
		at, _ := work(&p.inWay[n])
		if at = max(at, start); at >= end {
			continue
		}
		cranes, firstEnd := b.cranes, math.MaxInt
		for m := range p.inWay {
			if from, to := work(&p.inWay[m]); from <= at && at < to {
				cranes, firstEnd = cranes+p.inWay[m].cranes, min(firstEnd, to)
			}
		}
		if cranes > len(p.Cranes) {
			return firstEnd - p.Ships[b.ship].Mooring
		}
	}
	return b.berths
}

// choosePlace puts a block at one end of a free stretch, if there is one. It favours the end whose
// neighbour stays beside it longest, for that leaves the least quay that no ship can use.
func (p *packer) choosePlace(b *block) bool {
	widthM, best := p.Ships[b.ship].LengthM+p.ShipGapM, -1.0
	consider := func(place int, neighbour *block) {
		beside := float64(min(b.departs, neighbour.departs)-max(b.berths, neighbour.berths)) / float64(b.departs-b.berths)
		if score := beside + p.random.Float64(); score > best {
			b.place, best = place, score
		}
	}
	// The ends of the quay are neighbours that never leave.
	p.inWay = append(p.inWay, block{fromM: p.QuayM + p.ShipGapM, departs: math.MaxInt})
	before := &block{departs: math.MaxInt}
	for n := range p.inWay {
		after := &p.inWay[n]
		if after.fromM-before.toM >= widthM-tolerance {
			if first, last := p.placesBetween(b.ship, before.toM, after.fromM); first <= last {
				consider(first, before)
				consider(last, after)
			}
		}
		if after.toM > before.toM {
			before = after
		}
	}
	b.fromM = p.places[b.ship][b.place].positionM
	b.toM = b.fromM + widthM
	return best >= 0
}
