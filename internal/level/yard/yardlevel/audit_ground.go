package yardlevel

import (
	"errors"
	"fmt"

	pb "github.com/quaytwin/quaytwin/proto"
)

// ground is the audit's own picture of the piles.
type ground struct {
	blocks []*pb.YardBlock
	piles  []auditedPile
	// inBlock counts containers, with those that are set aside.
	inBlock []int32
}

type auditedPile struct {
	// stack is from the ground up.
	stack            []int64
	block, zone, bay int32
	aside            int32
	forty            bool
}

func (p *auditedPile) inUse() bool { return len(p.stack) > 0 || p.aside > 0 }

func newGround(plan *pb.YardPlan) (*ground, error) {
	g := &ground{blocks: plan.Blocks, inBlock: make([]int32, len(plan.Blocks))}
	var block, bay int32
	for z, zone := range plan.Zones {
		if int(block) == len(g.blocks) || zone.Block != block || zone.FirstBay != bay || bay%2 != 0 || zone.Bays < 1 {
			return nil, fmt.Errorf("zone %d must start at an even bay, where the zone before it ends", z)
		}
		for ; bay < zone.FirstBay+zone.Bays; bay++ {
			for range g.blocks[block].Rows {
				g.piles = append(g.piles, auditedPile{block: block, zone: int32(z), bay: bay})
			}
		}
		if bay == g.blocks[block].Bays {
			block, bay = block+1, 0
		}
	}
	if int(block) < len(g.blocks) {
		return nil, fmt.Errorf("the zones do not cover block %q exactly", g.blocks[block].Name)
	}
	return g, nil
}

// put gives an error that ends a sentence about the container, as lift does.
func (g *ground) put(c *followed, m *pb.YardMove) error {
	p := &g.piles[m.Pile]
	block, height := g.blocks[p.block], int32(len(p.stack))
	fault := ""
	switch {
	case m.Tier > height:
		fault = fmt.Sprintf("floats at tier %d over %d containers", m.Tier, height)
	case m.Tier < height:
		fault = fmt.Sprintf("is put at tier %d, which is taken,", m.Tier)
	case height+p.aside >= block.Tiers:
		fault = fmt.Sprintf("is stacked higher than %d tiers", block.Tiers)
	case c.area != block.Area:
		fault = "is outside its area"
	case p.inUse() && p.forty != c.forty:
		fault = "is stacked with another size"
	case c.forty && (p.bay%2 == 1 || p.bay+1 == block.Bays):
		fault = "is 40 feet long, and does not start in an even bay that has another after it,"
	case c.forty && g.piles[m.Pile+block.Rows].inUse():
		fault = "is 40 feet long, and overlaps a container in the next bay,"
	case p.bay%2 == 1 && g.piles[m.Pile-block.Rows].inUse() && g.piles[m.Pile-block.Rows].forty:
		fault = "overlaps a 40 foot container in the bay before,"
	}
	if fault != "" {
		return fmt.Errorf("%s on pile %d, in block %q", fault, m.Pile, block.Name)
	}
	p.stack, p.forty = append(p.stack, c.id), c.forty
	c.stage, c.pile, c.ordered = stowed, m.Pile, none
	return nil
}

func (g *ground) lift(c *followed) error {
	if c.stage != stowed {
		return errors.New("is lifted off a pile, and it " + stageWords[c.stage])
	}
	p := &g.piles[c.pile]
	top := len(p.stack) - 1
	if p.stack[top] != c.id {
		return fmt.Errorf("is lifted from under container %d, which floats", p.stack[top])
	}
	p.stack = p.stack[:top]
	return nil
}

func (g *ground) checkCount(counted []int32) error {
	if len(counted) != len(g.blocks) {
		return fmt.Errorf("it counts %d blocks, and the yard has %d", len(counted), len(g.blocks))
	}
	for i, n := range counted {
		if n == g.inBlock[i] {
			continue
		}
		fault := "lost"
		if n > g.inBlock[i] {
			fault = "doubled"
		}
		return fmt.Errorf("a container is %s: block %q is said to hold %d, and its moves have left %d", fault, g.blocks[i].Name, n, g.inBlock[i])
	}
	return nil
}
