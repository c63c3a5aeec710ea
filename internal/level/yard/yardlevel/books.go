package yardlevel

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/level/byid"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// books follow the yard's content. They hold only the containers that are there or on their way in.
type books struct {
	level.NoBooks
	zone  *time.Location
	first bool // the scenario has no level before this one
	// Means over time are taken over span, and events are counted in counted.
	span, counted period
	start, end    core.Time

	slots, cranes, quayCranes int
	stays                     byid.Map[stay]
	shipless                  map[int64]bool // rolled over, with no next ship yet
	teu, content              gauge
	held                      [2]gauge // containers with no place, by origin
	full                      fullness
	// unplaced are the containers on trucks inside that have no place yet. Those on ships are known only from the hourly count.
	unplaced  map[int64]bool
	liftsHeld int

	left                                                 int // in the whole run
	pickups, loaded, rehandles, moves, rolled, overflows int
	dwell                                                mean
	dwellByFlow                                          [2][2]mean // by origin and destination
	vehicleWait                                          mean

	// exports counts those whose trucks the yard times, and hurried the ones that were due before their ship was announced.
	exports, hurried int
	unclaimed        *float64 // nil without a table of containers
	hasDefaultStart  bool
}

// The two sides of a yard, which containers come from and go to.
const (
	land = iota
	sea
)

// A stay is what the books keep of a container.
type stay struct {
	// since is 0 until it is stowed, and stays so if nobody knows when it came.
	since       core.Time
	teu, origin int8
	stowed      bool
}

// Books implements twin.Level.
func (Level) Books(run twin.Run, earlier []twin.Books) twin.Books {
	b := &books{
		zone: run.Zone, first: len(earlier) == 0, hasDefaultStart: run.Document != nil && run.Document.Get("start") == nil,
		shipless: map[int64]bool{}, unplaced: map[int64]bool{},
	}
	b.span, b.counted = periodsOf(run)
	b.teu.period, b.content.period, b.held[land].period, b.held[sea].period = b.span, b.span, b.counted, b.counted
	return b
}

// Stepped implements core.Observer.
func (b *books) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Messages {
		switch body := out.Messages[i].Body.(type) {
		case *pb.YardMove:
			b.move(now, body)
		case *pb.Handover:
			if int(body.Place) >= b.quayCranes && b.counted.holds(now) {
				b.vehicleWait.add(time.Duration(body.Started - body.Arrived).Minutes())
			}
		case *pb.SlotWanted:
			b.describe(body.Container)
		case *pb.SlotOrder:
			if len(b.unplaced) > 0 && body.Pile != yard.NoPile {
				delete(b.unplaced, body.Container)
			}
		case *pb.YardCount:
			b.liftsHeld = int(body.ShipLiftsHeld)
		case *pb.TruckInside:
			if body.Brings != 0 {
				b.unplaced[body.Brings] = true
			}
		case *pb.TruckWanted:
			b.truckWanted(now, body)
		case *pb.Rolled:
			b.roll(now, body)
		case *pb.QuayCycles:
			b.quayCranes = len(body.Ready)
		case *pb.YardPlan:
			b.open(now, body)
		}
	}
	for i := range out.Samples {
		if sample := &out.Samples[i]; sample.Kind == "yard_table" && len(sample.Fields) > 0 {
			b.unclaimed = new(float64(sample.Fields[0].Int))
		}
	}
	return nil
}

// truckWanted counts the exports. One that is wanted at once would have come earlier, had its ship been known.
func (b *books) truckWanted(now core.Time, wanted *pb.TruckWanted) {
	if wanted.Pickup || wanted.Exact {
		return
	}
	if b.exports++; core.Time(wanted.Time) <= now {
		b.hurried++
	}
}

// Settled notes what is still without a place, now that the policy has answered.
func (b *books) Settled(now core.Time) error {
	b.end = now
	if len(b.unplaced) != b.held[land].value || b.liftsHeld != b.held[sea].value {
		b.held[land].set(now, len(b.unplaced))
		b.held[sea].set(now, b.liftsHeld)
		b.full.note(now, len(b.unplaced)+b.liftsHeld, b.teu.value)
	}
	return nil
}

func (b *books) open(now core.Time, plan *pb.YardPlan) {
	b.start, b.cranes = now, len(plan.Zones)
	for _, block := range plan.Blocks {
		b.slots += int(block.Bays) * int(block.Rows) * int(block.Tiers)
	}
}

func (b *books) describe(c *pb.Container) {
	if b.stays.Get(c.Id) != nil {
		return
	}
	s := stay{since: core.Time(c.Since), teu: int8(yard.TEU(c))}
	if c.FromShip != "" || (c.ToShip == "" && c.Since != 0) { // The second was there at the start, and waits for a truck.
		s.origin = sea
	}
	b.stays.Put(c.Id, s)
}

// stayOf is zero for a container that has come back from the overflow depot.
func (b *books) stayOf(container int64) stay {
	if s := b.stays.Get(container); s != nil {
		return *s
	}
	return stay{}
}

func (b *books) move(now core.Time, m *pb.YardMove) {
	if m.Details != nil {
		b.describe(m.Details)
	}
	counted := b.counted.holds(now)
	switch m.Kind {
	case pb.YardMoveKind_YARD_MOVE_KIND_START, pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP, pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND:
		b.enter(now, m)
	case pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP:
		b.leave(now, m, sea)
	case pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND:
		b.leave(now, m, land)
	case pb.YardMoveKind_YARD_MOVE_KIND_REHANDLE, pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE:
		if counted {
			b.rehandles++
		}
	case pb.YardMoveKind_YARD_MOVE_KIND_PUT_BACK: // It is the second half of one rehandle.
	}
	if m.Kind != pb.YardMoveKind_YARD_MOVE_KIND_START && m.Pile != yard.NoPile && b.span.holds(now) {
		b.moves++
	}
}

func (b *books) enter(now core.Time, m *pb.YardMove) {
	s := b.stayOf(m.Container)
	if m.Pile == yard.NoPile {
		b.stays.Delete(m.Container)
		delete(b.unplaced, m.Container)
		if b.full.overflows++; b.counted.holds(now) {
			b.overflows++
		}
		return
	}
	switch m.Kind {
	case pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP:
		s.since, s.origin = now, sea
	case pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND:
		s.since, s.origin = now, land
	}
	s.stowed = true
	b.stays.Put(m.Container, s)
	b.teu.add(now, int(s.teu))
	b.content.add(now, 1)
}

func (b *books) leave(now core.Time, m *pb.YardMove, destination int) {
	s, counted := b.stayOf(m.Container), b.counted.holds(now)
	b.stays.Delete(m.Container)
	if b.left++; counted && destination == sea {
		b.loaded++
	}
	if !s.stowed { // It comes from the overflow depot.
		return
	}
	b.teu.add(now, -int(s.teu))
	b.content.add(now, -1)
	if !counted {
		return
	}
	if b.pickups++; s.since != 0 {
		days := now.Sub(s.since).Hours() / 24
		b.dwell.add(days)
		b.dwellByFlow[s.origin][destination].add(days)
	}
}

// roll counts a missed ship once, though a second message may name the next.
func (b *books) roll(now core.Time, r *pb.Rolled) {
	if !b.shipless[r.Container] && b.counted.holds(now) {
		b.rolled++
	}
	if delete(b.shipless, r.Container); r.ToShip == "" {
		b.shipless[r.Container] = true
	}
}
