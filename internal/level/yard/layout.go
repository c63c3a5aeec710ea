// Package yard is what the yard's model and its policies have in common: the layout, what fits where,
// and a policy's view.
package yard

import pb "github.com/quaytwin/quaytwin/proto"

// The ground that a 20 foot container takes, with the gaps around it.
const (
	BayM = 6.5
	RowM = 2.9
)

// NoPile stands where there is no place, or the place is the overflow depot.
const NoPile = -1

// A Place is where a pile stands. Everything counts from 0.
type Place struct{ Block, Zone, Bay, Row int32 }

// A Zone is the piles that one yard crane serves: those from First up to, and not including, End.
type Zone struct {
	Block      *pb.YardBlock
	First, End int32
}

// A Layout numbers the piles of a yard.
type Layout struct {
	Blocks []*pb.YardBlock
	Zones  []Zone
	// Places are by pile.
	Places []Place
}

// NewLayout needs the zones in order, covering each block.
func NewLayout(plan *pb.YardPlan) Layout {
	l := Layout{Blocks: plan.Blocks}
	for z, zone := range plan.Zones {
		block, first := plan.Blocks[zone.Block], int32(len(l.Places))
		for bay := range zone.Bays {
			for row := range block.Rows {
				l.Places = append(l.Places, Place{zone.Block, int32(z), zone.FirstBay + bay, row})
			}
		}
		l.Zones = append(l.Zones, Zone{block, first, int32(len(l.Places))})
	}
	return l
}

// Middle is where vehicles are taken to drive to for a zone: in metres along the quay, and inland from it.
func Middle(plan *pb.YardPlan, zone int) (along, inland float64) {
	z := plan.Zones[zone]
	block := plan.Blocks[z.Block]
	return block.AlongM + (float64(z.FirstBay)+float64(z.Bays)/2)*BayM, block.InlandM
}

// TEU is 2 for a 40 foot container, and otherwise 1.
func TEU(c *pb.Container) int32 {
	if c.Forty {
		return 2
	}
	return 1
}
