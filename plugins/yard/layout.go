package yard

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Limits on a yard, far above the largest that there is.
const mostSlots, mostCranes = 2_000_000, 1000

// The metres from the quay to the first blocks, between two blocks side by side, and between two end to end.
const apronM, laneM, roadM = 80, 12, 25

const defaultBlocks = 12

var areaNames = [...]string{"dry", "reefer", "empty"}

// planner turns the settings of the blocks into a plan.
type planner struct {
	pb.YardPlan
	keys     []string // by block: where the settings give it
	unplaced []*pb.YardBlock
	slots    int
}

func layOut(given []blockSettings) (*pb.YardPlan, error) {
	if given == nil {
		given = []blockSettings{{Count: defaultBlocks}}
	}
	p, hasDry := &planner{}, false
	for i, s := range given {
		if err := p.add("blocks."+strconv.Itoa(i), s); err != nil {
			return nil, err
		}
		hasDry = hasDry || cmp.Or(s.Area, "dry") == "dry"
	}
	if !hasDry {
		return nil, sdk.Mistake("blocks", "needs a block for dry containers, as in blocks = [{ count = 8 }]")
	}
	p.placeTheRest()
	return &p.YardPlan, p.check()
}

func (p *planner) add(key string, s blockSettings) error {
	count, bays, rows, tiers, cranes := cmp.Or(s.Count, 1), cmp.Or(s.Bays, 40), cmp.Or(s.Rows, 6), cmp.Or(s.Tiers, 5), cmp.Or(s.Cranes, 1)
	switch p.slots += count * bays * rows * tiers; {
	case cranes > max(1, bays/2):
		return sdk.Mistake(key+".cranes", "is %d, and a block of %d bays has room for %d: each needs two bays of its own", cranes, bays, max(1, bays/2))
	case p.slots > mostSlots:
		return sdk.Mistake(key, "brings the yard to %d slots, and the limit is %d", p.slots, mostSlots)
	case len(p.Zones)+count*cranes > mostCranes:
		return sdk.Mistake(key, "brings the yard to %d cranes, and the limit is %d", len(p.Zones)+count*cranes, mostCranes)
	}
	area, _ := areaNamed(s.Area)
	for n := range count {
		block := &pb.YardBlock{Name: strings.TrimSpace(s.Name), Bays: int32(bays), Rows: int32(rows), Tiers: int32(tiers), Area: area}
		if block.Name != "" && count > 1 {
			block.Name += strconv.Itoa(n + 1)
		}
		if s.AlongM == nil && s.InlandM == nil {
			p.unplaced = append(p.unplaced, block)
		} else {
			block.AlongM = *cmp.Or(s.AlongM, new(0.0))
			block.InlandM = *cmp.Or(s.InlandM, new(float64(apronM))) + float64(n)*(width(block)+laneM)
		}
		for c := range cranes {
			first, end := 2*(bays/2*c/cranes), 2*(bays/2*(c+1)/cranes)
			if c == cranes-1 {
				end = bays
			}
			p.Zones = append(p.Zones, &pb.YardZone{Block: int32(len(p.Blocks)), FirstBay: int32(first), Bays: int32(end - first)})
		}
		p.Blocks, p.keys = append(p.Blocks, block), append(p.keys, key)
	}
	return nil
}

func length(b *pb.YardBlock) float64 { return float64(b.Bays) * yard.BayM }
func width(b *pb.YardBlock) float64  { return float64(b.Rows) * yard.RowM }

// placeTheRest puts the blocks that have no position behind those that have one, in a grid that is
// about twice as long as it is deep.
func (p *planner) placeTheRest() {
	inland, ground := float64(apronM), 0.0
	for _, b := range p.Blocks {
		inland = max(inland, b.InlandM+width(b)+laneM)
	}
	for _, b := range p.unplaced {
		ground += (length(b) + roadM) * (width(b) + laneM)
	}
	along, deepest := 0.0, 0.0
	for _, b := range p.unplaced {
		if along > 0 && along+length(b)/2 > math.Sqrt(2*ground) {
			along, inland, deepest = 0, inland+deepest+laneM, 0
		}
		b.AlongM, b.InlandM = along, inland
		along, deepest = along+length(b)+roadM, max(deepest, width(b))
	}
}

// check gives letters to the blocks without a name, and refuses two with one name or on the same ground.
func (p *planner) check() error {
	var mistakes []error
	named := map[string]bool{}
	for i, b := range p.Blocks {
		if b.Name != "" && named[strings.ToUpper(b.Name)] {
			mistakes = append(mistakes, sdk.Mistake(p.keys[i]+".name", "two blocks are called %q", b.Name))
		}
		named[strings.ToUpper(b.Name)] = true
	}
	next := 0
	for i, b := range p.Blocks {
		for ; b.Name == ""; next++ {
			if !named[letters(next)] {
				b.Name = letters(next)
			}
		}
		for _, other := range p.Blocks[:i] {
			if overlap(b.AlongM, length(b), other.AlongM, length(other)) && overlap(b.InlandM, width(b), other.InlandM, width(other)) {
				mistakes = append(mistakes, sdk.Mistake(p.keys[i], "block %s overlaps block %s, which covers %g to %g m along the quay and %g to %.1f m inland",
					b.Name, other.Name, other.AlongM, other.AlongM+length(other), other.InlandM, other.InlandM+width(other)))
				break
			}
		}
	}
	return errors.Join(mistakes...)
}

func overlap(a, aSize, b, bSize float64) bool { return min(a+aSize, b+bSize)-max(a, b) > 0.01 }

// letters counts A to Z, then AA, AB and so on.
func letters(n int) string {
	if n < 26 {
		return string(rune('A' + n))
	}
	return letters(n/26-1) + letters(n%26)
}

func areaNamed(name string) (area pb.YardArea, known bool) {
	for i, known := range areaNames {
		if strings.EqualFold(name, known) {
			return pb.YardArea(i), true
		}
	}
	return pb.YardArea_YARD_AREA_DRY, false
}
