package yard

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// cranes is the yard cranes and their work. Crane i belongs to zone i.
type cranes struct {
	all   []crane
	zones []zone
	jobs  transport.Window[job]
	tasks transport.Slab[task]
	// down counts the cranes that are broken.
	down     int
	lastTask int64
}

// A task is a container to be stowed or fetched, for a vehicle or a truck that is there.
type task struct {
	// box is nil for a load that has been recovered, which lies beside the block.
	box    *box
	serial int64
	// job is noJob for a truck, and visit has no id for a vehicle. A recovered discharge has neither.
	job   int64
	visit visit
	// began is Never until a crane turns to it.
	began core.Time
}

const noJob = -1

// A zone has one crane at work in it at a time.
type zone struct {
	queue []*task
	// keeper is its own crane, or the one that stands in. working is the one that is making a move here, or nil.
	keeper, working *crane
	// aside are the containers that have found no other place, and dugFor the task that they were in the way of.
	aside  []*box
	dugFor *task
}

type move uint8

const (
	rehandling move = iota
	puttingBack
	serving
	meeting // a vehicle, until the truck model's Handover
)

type crane struct {
	index int32
	name  string
	at    yard.Place
	// serves are the zones that it keeps.
	serves []*zone

	// The move in hand. zone is nil while there is none.
	zone   *zone
	move   move
	task   *task
	inWay  *box
	toPile int32
	finish func()

	outages outage.Calendar
	brokeAt core.Time // Never while it works
}

func (m *model) enqueue(zone int32, t task) *task {
	m.lastTask++
	z, queued := &m.zones[zone], m.tasks.New()
	*queued = t
	queued.serial, queued.began = m.lastTask, core.Never
	z.queue = append(z.queue, queued)
	m.work(z.keeper)
	return queued
}

func (m *model) dequeue(z *zone, t *task) {
	i := slices.Index(z.queue, t)
	z.queue = slices.Delete(z.queue, i, i+1)
}

func (z *zone) next() *task {
	if len(z.queue) == 0 {
		return nil
	}
	return z.queue[0]
}

// mustPutBack says that containers are aside for a task that has ended.
func (z *zone) mustPutBack() bool { return len(z.aside) > 0 && z.dugFor != z.next() }

// nextZone is where a crane has containers to put back, or else the task that came first. It may be nil.
func (c *crane) nextZone() (first *zone) {
	for _, z := range c.serves {
		switch {
		case z.working != nil:
		case z.mustPutBack():
			return z
		case z.next() != nil && (first == nil || z.next().serial < first.next().serial):
			first = z
		}
	}
	return first
}

// work starts a crane's next move, if it is free and has one.
func (m *model) work(c *crane) {
	if c.zone != nil || c.brokeAt != core.Never {
		return
	}
	z := c.nextZone()
	if z == nil {
		return
	}
	c.zone, z.working = z, c
	if z.mustPutBack() {
		b := z.aside[len(z.aside)-1]
		c.move = puttingBack
		m.agenda.Push(m.now.Add(m.travel(c, b.pile)+m.settings.RehandleTime), c.finish)
		return
	}
	t := z.next()
	c.task, t.began = t, min(t.began, m.now)
	if b := t.box; b != nil && b.stage == stowed && m.above(b) > 0 {
		pile := m.piles[b.pile]
		c.move, c.inWay = rehandling, pile[len(pile)-1]
		c.inWay.asked = true
		m.unanswered++
		wanted := m.messages.rehandleWanted.New()
		wanted.Container, wanted.InWayOf = c.inWay.Id, b.Id
		sdk.Send(m.out, wanted)
		return
	}
	c.move = serving
	m.agenda.Push(m.now.Add(m.serviceTime(c, t)), c.finish)
}

// serviceTime leaves out a vehicle's transfer, which the truck model makes.
func (m *model) serviceTime(c *crane, t *task) time.Duration {
	takes := m.settings.MoveTime - m.settings.Transfer
	if b := t.box; b != nil {
		use := uint64(drawMoveIn)
		if b.stage == stowed {
			use = drawMoveOut
		}
		takes = m.travel(c, b.pile) + m.spread(takes, b, use)
	}
	if t.job == noJob {
		takes += m.settings.Transfer
	}
	return takes
}

// rehandle moves a container that is in the way to the pile that the policy has chosen, or aside.
func (m *model) rehandle(b *box, to int32) error {
	from := m.room.Places[b.pile]
	if to != yard.NoPile {
		if to == b.pile || m.room.Places[to].Zone != from.Zone {
			return fmt.Errorf("the yard policy sent container %d from %s to %s; it must go to another pile of the same zone", b.Id, m.pileName(b.pile), m.pileName(to))
		}
		m.room.Keep(b.Container, to)
	}
	c := m.zones[from.Zone].working
	c.toPile = to
	takes := m.travel(c, b.pile) + m.spread(m.settings.RehandleTime, b, drawRehandle+uint64(b.rehandles)) + m.travel(c, to)
	m.agenda.Push(m.now.Add(takes), c.finish)
	return nil
}

// finishMove is called when the time of a crane's move is up.
func (m *model) finishMove(c *crane) {
	switch z, t := c.zone, c.task; {
	case c.move == rehandling:
		m.finishRehandle(c)
	case c.move == puttingBack:
		b := z.aside[len(z.aside)-1]
		z.aside = z.aside[:len(z.aside)-1]
		m.sendMove(b, pb.YardMoveKind_YARD_MOVE_KIND_PUT_BACK, m.push(b), c.index)
	case t != z.next(): // its vehicle has gone
	case t.job != noJob:
		c.move = meeting
		ready := m.messages.ready.New()
		ready.Job, ready.Began, ready.Transfer = t.job, int64(t.began), int64(m.settings.Transfer)
		sdk.Send(m.out, ready)
		return
	default:
		m.dequeue(z, t)
		m.servedTruck(t, c.index)
	}
	m.release(c)
}

func (m *model) finishRehandle(c *crane) {
	b, z := c.inWay, c.zone
	tier := m.pop(b.pile)
	b.rehandles++
	m.rehandles++
	if c.toPile == yard.NoPile {
		z.aside, z.dugFor = append(z.aside, b), c.task
		m.sendMove(b, pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE, tier, c.index)
		return
	}
	m.room.Free(b.Container, b.pile)
	b.pile = c.toPile
	m.sendMove(b, pb.YardMoveKind_YARD_MOVE_KIND_REHANDLE, m.push(b), c.index)
}

func (m *model) release(c *crane) {
	z := c.zone
	c.zone, z.working = nil, nil
	if m.work(c); z.keeper != c {
		m.work(z.keeper)
	}
}

// travel moves a crane to a pile's bay, and gives the time that it takes.
func (m *model) travel(c *crane, pile int32) time.Duration {
	if pile == yard.NoPile {
		return 0
	}
	from := c.at
	c.at = m.room.Places[pile]
	return m.timeToGo(m.distance(from, c.at))
}

func (m *model) timeToGo(metres float64) time.Duration {
	return time.Duration(math.Round(metres/m.settings.Speed*1000)) * time.Millisecond
}

// distance is in metres, along the blocks and across them.
func (m *model) distance(a, b yard.Place) float64 {
	from, to := m.plan.Blocks[a.Block], m.plan.Blocks[b.Block]
	return math.Abs(to.AlongM-from.AlongM+float64(b.Bay-a.Bay)*yard.BayM) + math.Abs(to.InlandM-from.InlandM)
}

// spread gives a time a log-normal factor with a median of 1.
func (m *model) spread(planned time.Duration, b *box, use uint64) time.Duration {
	if m.settings.Spread == 0 {
		return planned
	}
	return time.Duration(float64(planned) * math.Exp(m.settings.Spread*math.Sqrt2*math.Erfinv(2*b.luck.draw(use)-1)))
}

// expectedCycle has the mean travel between two bays at random, which is a third of a zone.
func (m *model) expectedCycle() *pb.Cycle {
	bays := 0.0
	for _, z := range m.plan.Zones {
		bays += (float64(z.Bays) - 1/float64(z.Bays)) / 3 / float64(len(m.plan.Zones))
	}
	s := &m.settings
	return transport.Cycle{Prepare: s.MoveTime - s.Transfer + m.timeToGo(bays*yard.BayM), Transfer: s.Transfer}.Message()
}
