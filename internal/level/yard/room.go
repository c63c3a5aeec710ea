package yard

import pb "github.com/quaytwin/quaytwin/proto"

// Room counts the places that are taken or kept on each pile, and says what else fits.
type Room struct {
	Layout
	piles []pileRoom
	// TakenTEU is by zone.
	TakenTEU []int32
}

type pileRoom struct {
	taken, tiers int16
	forty        bool
	area         int8
	// toOther leads to the pile that shares a 40 foot length with this one. It is 0 in a block's odd last bay.
	toOther int32
}

// NewRoom gives an empty yard.
func NewRoom(plan *pb.YardPlan) *Room {
	r := &Room{Layout: NewLayout(plan), TakenTEU: make([]int32, len(plan.Zones))}
	for _, place := range r.Places {
		block := r.Blocks[place.Block]
		pile := pileRoom{tiers: int16(block.Tiers), area: int8(block.Area)}
		if place.Bay%2 == 1 {
			pile.toOther = -block.Rows
		} else if place.Bay+1 < block.Bays {
			pile.toOther = block.Rows
		}
		r.piles = append(r.piles, pile)
	}
	return r
}

// Taken counts the containers that are on a pile or on their way to it.
func (r *Room) Taken(pile int32) int { return int(r.piles[pile].taken) }

// Fits reports whether a container can go on a pile: in its own area, below the top, and on its own size.
func (r *Room) Fits(c *pb.Container, pile int32) bool {
	p := &r.piles[pile]
	switch {
	case p.area != int8(c.Area) || p.taken == p.tiers:
		return false
	case p.taken > 0:
		return p.forty == c.Forty
	}
	other := &r.piles[pile+p.toOther]
	if c.Forty {
		return p.toOther > 0 && other.taken == 0
	}
	return other.taken == 0 || !other.forty
}

// Keep takes a place on a pile where the container fits.
func (r *Room) Keep(c *pb.Container, pile int32) {
	r.piles[pile].taken++
	r.piles[pile].forty = c.Forty
	r.TakenTEU[r.Places[pile].Zone] += TEU(c)
}

// Free gives that place up.
func (r *Room) Free(c *pb.Container, pile int32) {
	r.piles[pile].taken--
	r.TakenTEU[r.Places[pile].Zone] -= TEU(c)
}
