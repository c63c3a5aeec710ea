package yard

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/byid"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Reads and Writes are the topics of a policy that keeps a View.
var (
	Reads = sdk.Topics(&pb.YardPlan{}, &pb.SlotWanted{}, &pb.RehandleWanted{}, &pb.YardMove{}, &pb.Rolled{},
		&pb.LiftsGiven{}, &pb.PickupBooked{}, &pb.TruckInside{}, &pb.Announced{}, &pb.Berthed{}, &pb.Departed{})
	Writes = sdk.Topics(&pb.SlotOrder{})
)

// MaxLeft bounds View.Left, which nobody empties while a policy stands by or has nothing to decide.
const MaxLeft = 4096

// A View is the yard as a policy knows it from its mail. The zero value is ready to use.
type View struct {
	Now core.Time
	// Room is nil until the YardPlan has come.
	*Room
	Piles     []PileView
	ZoneViews []ZoneView
	// Requests are those of this step.
	Requests []Request
	// Changed has each pile on which something has changed, and Left the containers that have left, since Forget.
	Changed []int32
	Left    []Departure

	known byid.Map[Known]
	ships map[string]*ShipView
}

// Known is a container that is in the yard, or has asked for a place.
type Known struct {
	*pb.Container
	// Arrived is when it was first stacked, and Booked when its truck is to come. They are core.Never until known.
	Arrived, Booked core.Time
	// Ship is the one that it leaves by, or nil.
	Ship *ShipView
	// Pile is where it stands, and Kept where a place is kept for it. Either may be NoPile.
	Pile, Kept int32
	// Called says that its truck is inside, or that its ship's crane has asked for it.
	Called bool
}

// A PileView has the containers that stand on a pile, from the ground up, and then those for which a place is kept.
type PileView struct {
	Containers []*Known
	Height     int32
	changed    bool
	// listed is one more than the level at which its zone's index has it, for each size, or 0.
	listed [2]int16
}

// A ZoneView is a zone's crane, and its piles that have room.
type ZoneView struct {
	// Work counts the containers that are on their way to a pile here, or are called from one.
	Work int
	// CraneBay is where the last move was.
	CraneBay int32
	// open is by size: 20 and 40 foot.
	open [2]openPiles
}

// A ShipView is a ship that is announced, or that a container is bound for.
type ShipView struct {
	// ETA and Berthed are core.Never until known.
	ETA, Berthed core.Time
	// InZone counts its containers by the zone that they stand in or are on their way to.
	InZone []int32
}

// A Request asks for a place. InWayOf is nil unless it is for a rehandle.
type Request struct{ Container, InWayOf *Known }

// A Departure is a container that has left, and when.
type Departure struct {
	Container *Known
	Time      core.Time
}

// Update takes in a step's mail.
func (v *View) Update(in core.Input) error {
	v.Now, v.Requests = in.Now, v.Requests[:0]
	for i := range in.Inbox {
		if err := v.read(in.Inbox[i].Body); err != nil {
			return err
		}
	}
	return nil
}

func (v *View) read(body any) error {
	switch body := body.(type) {
	case *pb.YardMove:
		return v.move(body)
	case *pb.SlotWanted:
		if v.Room == nil || body.Container == nil {
			return fmt.Errorf("a SlotWanted needs a container, and a YardPlan before it")
		}
		v.Requests = append(v.Requests, Request{Container: v.describe(body.Container)})
	case *pb.RehandleWanted:
		top, below := v.known.Get(body.Container), v.known.Get(body.InWayOf)
		if top == nil || below == nil || top.Pile == NoPile {
			return fmt.Errorf("container %d is to make way for container %d, but they are not both in the yard", body.Container, body.InWayOf)
		}
		v.call(below.Id)
		v.Requests = append(v.Requests, Request{top, below})
	case *pb.LiftsGiven:
		for _, lift := range body.Lifts {
			if lift.Loading {
				v.call(lift.Container)
			}
		}
	case *pb.TruckInside:
		v.call(body.Takes)
	case *pb.PickupBooked:
		v.book(body)
	case *pb.YardPlan:
		v.lay(body)
	default:
		v.readOfShips(body)
	}
	return nil
}

func (v *View) lay(plan *pb.YardPlan) {
	v.Room, v.known = NewRoom(plan), byid.Map[Known]{}
	v.Piles, v.ZoneViews = make([]PileView, len(v.Places)), make([]ZoneView, len(v.Zones))
	for z, zone := range v.Zones {
		v.ZoneViews[z] = ZoneView{CraneBay: plan.Zones[z].FirstBay, open: [2]openPiles{newOpenPiles(zone), newOpenPiles(zone)}}
		tiers := int(zone.Block.Tiers)
		storage := make([]*Known, int(zone.End-zone.First)*tiers)
		for pile := zone.First; pile < zone.End; pile++ {
			v.Piles[pile].Containers, storage = storage[:0:tiers], storage[tiers:]
			v.list(pile)
			v.touch(pile)
		}
	}
}

func (v *View) describe(container *pb.Container) *Known {
	c := v.known.Get(container.Id)
	if c == nil {
		c = v.known.Put(container.Id, Known{Container: container, Arrived: core.Never, Booked: core.Never, Ship: v.Ship(container.ToShip), Pile: NoPile, Kept: NoPile})
	}
	return c
}

func (v *View) book(booking *pb.PickupBooked) {
	if c := v.known.Get(booking.Container); c != nil {
		if c.Booked = core.Time(booking.Time); booking.Time == 0 {
			c.Booked = core.Never
		}
		v.touch(c.Pile)
		v.touch(c.Kept)
	}
}

func (v *View) call(id int64) {
	if c := v.known.Get(id); c != nil && !c.Called {
		v.count(c, -1)
		c.Called = true
		v.count(c, 1)
	}
}

// touch notes a change on a pile, which may be NoPile.
func (v *View) touch(pile int32) {
	if pile != NoPile && !v.Piles[pile].changed {
		v.Piles[pile].changed = true
		v.Changed = append(v.Changed, pile)
	}
}

// Forget empties Changed and Left.
func (v *View) Forget() {
	for _, pile := range v.Changed {
		v.Piles[pile].changed = false
	}
	v.Changed, v.Left = v.Changed[:0], v.Left[:0]
}

// Watch is Update for a policy that stands by, while another gives the orders. It passes over an
// order that makes no sense, which the yard's model is about to refuse.
func (v *View) Watch(in core.Input, orders []core.Message) error {
	if err := v.Update(in); err != nil {
		return err
	}
	for _, message := range orders {
		if order, is := message.Body.(*pb.SlotOrder); is {
			i := slices.IndexFunc(v.Requests, func(r Request) bool { return r.Container.Id == order.Container })
			if i >= 0 && v.Allows(v.Requests[i], int(order.Pile)) {
				v.Reserve(v.Requests[i].Container, order.Pile)
			}
		}
	}
	return nil
}
