package berthplan

import (
	"math"
	"math/bits"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

const (
	// overdueFactor makes the first hour past a ship's longest wait cost as much as this many in
	// port. Each further hour costs more, so that where the limit cannot be kept no one ship pays for all.
	overdueFactor = 50
	// unservedH is the stay charged for a ship that a plan never serves.
	unservedH = 1e9
)

// shipSet is a set of indices into Problem.Ships.
type shipSet uint64

func (s shipSet) has(ship int) bool { return s&(1<<ship) != 0 }
func (s shipSet) size() int         { return bits.OnesCount64(uint64(s)) }

// slot is the state of one berth. In Cahyono et al., equations (7) to (12), since is z, left is y,
// done is x and cranes is v.
type slot struct {
	ship  int     // -1 where there is none
	free  float64 // without a ship: when the last one has left
	taken quay.Stretch

	perHour     []float64
	pace        float64
	min         int
	berthed     float64
	workFrom    float64
	left, since float64
	done        float64
	// Of its cranes, ready can work now and the rest from readyAt.
	cranes, ready int
	readyAt       float64
}

func (s *slot) rate(cranes int) float64 {
	if cranes < s.min {
		return 0
	}
	return s.pace * s.perHour[cranes-s.min]
}

// terminal predicts what the models will do with a series of orders, from event to event.
type terminal struct {
	p         *Problem
	now, cost float64
	slots     []slot
	unberthed shipSet
	unserved  shipSet
	here      shipSet // at the start
	// The hours for which the whole quay and single cranes have been tied up, or cranes left idle while ships wait.
	craneTime, berthTime float64
	// resting says that no gang was on duty until now.
	resting bool

	earlier []shipSet // for each ship, those that arrive before it; nil where overtaking is free
	plan    *Plan     // where the schedule is written down; nil during a search
}

func newTerminal(p *Problem) *terminal {
	t := &terminal{p: p, slots: make([]slot, len(p.Berths))}
	for b, berth := range p.Berths {
		t.slots[b] = slot{ship: -1, free: berth.Free, taken: berth.Taken}
	}
	for i := range p.Ships {
		t.unserved |= 1 << i
		if p.Ships[i].Arrival <= 0 {
			t.here |= 1 << i
		}
		if a := p.Ships[i].Alongside; a == nil {
			t.unberthed |= 1 << i
		} else {
			s := t.occupy(a.Berth, i, 0, a.WorkFrom)
			s.cranes, s.ready, s.readyAt = a.Cranes, a.Ready, a.ReadyAt
			t.predictFinish(s)
		}
	}
	if p.Overtaking > 0 {
		t.earlier = make([]shipSet, len(p.Ships))
		for i, ship := range p.Ships {
			for j, other := range p.Ships {
				if other.Arrival < ship.Arrival {
					t.earlier[i] |= 1 << j
				}
			}
		}
	}
	return t
}

// resetTo makes t a copy of another terminal, in its own storage.
func (t *terminal) resetTo(other *terminal) {
	slots := t.slots[:0]
	*t = *other
	slots = append(slots, other.slots...)
	t.slots = slots
}

// recording gives a copy that writes its schedule down.
func (t *terminal) recording() *terminal {
	recorder := &terminal{}
	recorder.resetTo(t)
	recorder.plan = &Plan{Visits: make([]Visit, len(t.p.Ships)), Review: never}
	for i, ship := range t.p.Ships {
		recorder.plan.Visits[i] = Visit{Berth: -1, Berthed: never, Departed: never}
		if ship.Alongside != nil {
			recorder.plan.Visits[i].Berth, recorder.plan.Visits[i].Berthed = ship.Alongside.Berth, 0
		}
	}
	return recorder
}

// opens is when a berth without a ship can next take one.
func (t *terminal) opens(berth int) float64 {
	return t.p.Berths[berth].openFrom(max(t.now, t.slots[berth].free))
}

// isFree compares times exactly, with no tolerance, so that the berth model never refuses an order
// for now.
func (t *terminal) isFree(berth int) bool { return t.slots[berth].ship < 0 && t.opens(berth) <= t.now }

func (t *terminal) occupy(berth, ship int, at, workFrom float64) *slot {
	s := &t.p.Ships[ship]
	t.slots[berth] = slot{
		ship: ship, perHour: s.At[berth].PerHour, pace: 1, min: s.Min,
		berthed: at, workFrom: workFrom, left: s.Load, since: t.now, taken: t.slots[berth].taken,
	}
	return &t.slots[berth]
}

// place gives a free berth to a ship. The berth is held for it until it has arrived: equation (7).
func (t *terminal) place(berth, ship int) {
	s := &t.p.Ships[ship]
	at := t.p.Berths[berth].openFrom(max(t.now, s.Arrival))
	terms := &s.At[berth]
	setsOff := s.NoEntry.outsideFrom(max(at, t.slots[berth].free+t.p.Berths[berth].ChangeoverH-terms.PassageH))
	t.predictFinish(t.occupy(berth, ship, at, setsOff+terms.PassageH+terms.MooringH))
	t.unberthed &^= 1 << ship
	if over := at - s.BerthBy; over > 0 {
		t.cost += over * (1 + over) * overdueFactor * s.HourCost
	}
	if t.earlier != nil {
		t.cost += t.p.Overtaking * float64((t.earlier[ship]&t.unberthed).size()+s.Passes)
	}
	if t.plan != nil {
		t.plan.Visits[ship] = Visit{Berth: berth, Berthed: at, Departed: never, PositionM: t.slots[berth].taken.From}
	}
}

// credit books the work since the cranes last changed: equation (11).
func (t *terminal) credit(s *slot) {
	if from := max(s.since, s.workFrom); t.now > from {
		joined := min(max(s.readyAt, from), t.now)
		before, after := s.rate(s.ready), s.rate(s.cranes)
		s.left -= before*(joined-from) + after*(t.now-joined)
		if before > 0 {
			t.cost += t.p.CraneHour * float64(s.ready) * (joined - from)
		}
		t.cost += t.p.CraneHour * float64(s.cranes) * (t.now - joined)
	}
	t.craneTime += float64(s.cranes) * (t.now - s.since)
	if s.since = t.now; t.now >= s.readyAt {
		s.ready = s.cranes
	}
}

// predictFinish works out when the ship will be done with its present cranes: equations (9) and (12).
func (t *terminal) predictFinish(s *slot) {
	from := max(t.now, s.workFrom)
	joined := max(s.readyAt, from)
	early := s.rate(s.ready) * (joined - from)
	switch {
	case s.left <= 0:
		s.done = from
	case early >= s.left:
		s.done = from + s.left/s.rate(s.ready)
	default:
		s.done = joined + (s.left-early)/s.rate(s.cranes) // +Inf without cranes
	}
}

// share gives each berth its number of cranes.
func (t *terminal) share(cranes []int) {
	pace := t.p.paceOf(cranes)
	for b, n := range cranes {
		s := &t.slots[b]
		if s.ship < 0 || n == s.cranes && pace == s.pace {
			continue
		}
		t.credit(s)
		if n > s.cranes && !t.resting { // after a break the cranes are where they were
			s.readyAt = t.now + t.p.MoveH
		}
		s.cranes, s.ready, s.pace = n, min(s.ready, n), pace
		t.predictFinish(s)
	}
	if t.plan != nil {
		split := Split{At: t.now, Cranes: make([]int, len(t.p.Ships))}
		for _, s := range t.slots {
			if s.ship >= 0 {
				split.Cranes[s.ship] = s.cranes
			}
		}
		t.plan.Splits = append(t.plan.Splits, split)
	}
}

// advance goes to the next event: the given time, or sooner the end of a ship's work (equation (6))
// or a berth coming free for ships that want one. It reports whether anything is left to plan.
func (t *terminal) advance(next float64) bool {
	idle, _ := t.p.cranesAt(t.now)
	t.resting = idle == 0
	for b := range t.slots {
		if s := &t.slots[b]; s.ship >= 0 {
			next, idle = min(next, s.done), idle-s.cranes
		} else if opens := t.opens(b); t.unberthed != 0 && opens > t.now {
			next = min(next, opens)
		}
	}
	if next == never {
		t.chargeUnserved()
		return false
	}
	if t.unberthed&t.here != 0 {
		t.craneTime += float64(idle) * (next - t.now)
	}
	t.now = max(next, math.SmallestNonzeroFloat64) // what follows a ship with no load is not for now either
	for b := range t.slots {
		if s := &t.slots[b]; s.ship >= 0 && s.done <= t.now+instant {
			t.finish(b)
		}
	}
	return t.unserved != 0
}

func (t *terminal) finish(berth int) {
	s := &t.slots[berth]
	ship := &t.p.Ships[s.ship]
	t.credit(s)
	departed := ship.NoExit.outsideFrom(t.now + ship.At[berth].UnmooringH)
	t.cost += ship.HourCost*(departed-max(ship.Arrival, 0)) + ship.LateCost*max(0, departed-max(ship.Due, 0))
	if t.p.QuayM > 0 {
		t.berthTime += (departed - s.berthed) * (ship.LengthM + t.p.GapM) / t.p.QuayM
	} else {
		t.berthTime += (departed - s.berthed) / float64(len(t.slots))
	}
	t.unserved &^= 1 << s.ship
	if t.plan != nil {
		t.plan.Visits[s.ship].Departed = departed
	}
	s.ship, s.free = -1, departed
}

func (t *terminal) chargeUnserved() {
	for i := range t.p.Ships {
		if t.unserved.has(i) {
			t.cost += unservedH * t.p.Ships[i].HourCost
		}
	}
	t.unserved = 0
}

// total is the cost of a schedule that has come to its end. The ships left out of the problem are
// held up for as long as these tie up the cranes or the berths, whichever is scarcer.
func (t *terminal) total() float64 {
	return t.cost + t.p.Backlog*max(t.craneTime/float64(t.p.Cranes), t.berthTime)
}

// result gives the schedule that a recording has written down.
func (t *terminal) result() Plan {
	t.plan.Cost = t.total()
	return *t.plan
}
