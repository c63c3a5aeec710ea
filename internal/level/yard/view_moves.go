package yard

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Reserve keeps a place for a container, on a pile where it fits.
func (v *View) Reserve(c *Known, pile int32) {
	v.count(c, -1)
	v.remove(c, &c.Kept)
	v.add(c, pile)
	v.count(c, 1)
}

func (v *View) move(move *pb.YardMove) error {
	c := v.known.Get(move.Container)
	if move.Pile == NoPile { // the overflow depot is none of a policy's business
		if c != nil {
			v.count(c, -1)
			v.drop(c)
		}
		return nil
	}
	if v.Room == nil || uint(move.Pile) >= uint(len(v.Piles)) || c == nil && move.Details.GetId() != move.Container || move.Container == 0 {
		return fmt.Errorf("container %d is moved at pile %d, but no message has described them both", move.Container, move.Pile)
	}
	if c == nil {
		c = v.describe(move.Details)
	}
	place := v.Places[move.Pile]
	v.ZoneViews[place.Zone].CraneBay = place.Bay
	v.count(c, -1)
	switch move.Kind {
	case pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP, pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND:
		v.drop(c)
		if len(v.Left) < MaxLeft {
			v.Left = append(v.Left, Departure{c, v.Now})
		}
		return nil
	case pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE:
		v.remove(c, &c.Pile)
		v.remove(c, &c.Kept)
		v.add(c, move.Pile)
	default:
		if err := v.stack(c, move); err != nil {
			return err
		}
	}
	v.count(c, 1)
	return nil
}

// stack puts a container on top of those that stand on the move's pile.
func (v *View) stack(c *Known, move *pb.YardMove) error {
	v.remove(c, &c.Pile)
	if c.Kept != move.Pile {
		if v.remove(c, &c.Kept); !v.Fits(c.Container, move.Pile) {
			return fmt.Errorf("container %d is put on pile %d, where it does not fit", c.Id, move.Pile)
		}
		v.add(c, move.Pile)
	}
	pile := &v.Piles[move.Pile]
	for i := slices.Index(pile.Containers, c); i > int(pile.Height); i-- {
		pile.Containers[i], pile.Containers[i-1] = pile.Containers[i-1], c
	}
	pile.Height++
	c.Pile, c.Kept = move.Pile, NoPile
	if c.Arrived == core.Never {
		if c.Arrived = v.Now; c.Since != 0 {
			c.Arrived = core.Time(c.Since)
		}
	}
	return nil
}

func (v *View) drop(c *Known) {
	v.remove(c, &c.Pile)
	v.remove(c, &c.Kept)
	v.known.Delete(c.Id)
}

func (v *View) add(c *Known, pile int32) {
	c.Kept = pile
	v.Piles[pile].Containers = append(v.Piles[pile].Containers, c)
	v.Keep(c.Container, pile)
	v.relist(pile)
}

// remove takes a container from the pile in one of its fields, Pile or Kept, and clears that.
func (v *View) remove(c *Known, from *int32) {
	if *from == NoPile {
		return
	}
	pile := &v.Piles[*from]
	i := slices.Index(pile.Containers, c)
	if pile.Containers = slices.Delete(pile.Containers, i, i+1); i < int(pile.Height) {
		pile.Height--
	}
	v.Free(c.Container, *from)
	v.relist(*from)
	*from = NoPile
}

// count adds a container to the counts of its zone and its ship, or with -1 takes it out of them. Every
// change to a container stands between the two.
func (v *View) count(c *Known, sign int) {
	pile := max(c.Pile, c.Kept) // if it has both, they are in one zone
	if pile == NoPile {
		return
	}
	v.touch(c.Pile)
	v.touch(c.Kept)
	zone := v.Places[pile].Zone
	if c.Kept != NoPile || c.Called {
		v.ZoneViews[zone].Work += sign
	}
	if ship := c.Ship; ship != nil {
		if ship.InZone == nil {
			ship.InZone = make([]int32, len(v.Zones))
		}
		ship.InZone[zone] += int32(sign)
	}
}
