package berthplan

import (
	"math/bits"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// anyBerth is the berth of a turn that takes the best one free.
const anyBerth = -1

// A turn is one ship's place in a ranking, which is how the planner writes a plan. At every event
// the ships take their turns in order, each taking a berth and cranes from what is left.
type turn struct {
	ship int
	// berth, unless it is anyBerth, is held for the ship: no later turn may take it first.
	berth int
	// cranes is the most that it takes.
	cranes int
	// eager makes it berth at once. Otherwise it waits at anchor until there are cranes to spare
	// for it, since at a berth it would take its minimum from the ships before it.
	eager bool
	// far puts it toward the far end of a continuous quay.
	far bool
}

// dispatcher plays rankings out on the terminal.
type dispatcher struct {
	root, trial *terminal
	choices     [][]int // for each ship, the berths that it fits, best first

	ranking []turn
	// The places in the ranking, as bits, of the ships that are at a berth and of those yet to get one.
	alongside, waiting uint64
	berthOf            []int // by place in the ranking
	cranes             []int // by berth
	held               []bool
	taken              []quay.Stretch
	gangs              []quay.Gang
}

func newDispatcher(p *Problem) *dispatcher {
	d := &dispatcher{
		root: newTerminal(p), trial: &terminal{}, choices: make([][]int, len(p.Ships)),
		berthOf: make([]int, len(p.Ships)), cranes: make([]int, len(p.Berths)), held: make([]bool, len(p.Berths)),
	}
	for i := range p.Ships {
		d.choices[i] = berthChoices(p, &p.Ships[i])
	}
	return d
}

func (d *dispatcher) cost(ranking []turn) float64 {
	d.trial.resetTo(d.root)
	d.play(d.trial, ranking)
	return d.trial.total()
}

func (d *dispatcher) plan(ranking []turn) Plan {
	t := d.root.recording()
	d.play(t, ranking)
	return t.result()
}

func (d *dispatcher) play(t *terminal, ranking []turn) {
	d.ranking, d.alongside, d.waiting = ranking, 0, 0
	for place := range ranking {
		if a := t.p.Ships[ranking[place].ship].Alongside; a != nil {
			d.berthOf[place], d.alongside = a.Berth, d.alongside|1<<place
		} else {
			d.waiting |= 1 << place
		}
	}
	for {
		next, berthed := d.takeTurns(t)
		if berthed {
			continue // that ship's minimum now comes before everyone's spare cranes
		}
		t.share(d.cranes)
		if !t.advance(next) {
			return
		}
		for left := d.alongside; left != 0; left &= left - 1 {
			if place := bits.TrailingZeros64(left); t.slots[d.berthOf[place]].ship < 0 {
				d.alongside &^= 1 << place
			}
		}
	}
}

// takeTurns shares out the cranes, unless it berths a ship first. It gives the next time at which
// the turns could come out otherwise with no ship having finished.
func (d *dispatcher) takeTurns(t *terminal) (next float64, berthed bool) {
	spare, next := d.minimums(t)
	free := 0
	for b := range d.held {
		if d.held[b] = !t.isFree(b); !d.held[b] {
			free++
		}
	}
	for left := d.alongside | d.waiting; left != 0; left &= left - 1 {
		if free == 0 {
			if left &= d.alongside; left == 0 {
				break
			}
		}
		place := bits.TrailingZeros64(left)
		turn := &d.ranking[place]
		if d.alongside&(1<<place) != 0 {
			if b := d.berthOf[place]; d.cranes[b] > 0 {
				spare = d.topUp(t, b, turn.cranes, spare)
			}
			continue
		}
		switch ship, berth := &t.p.Ships[turn.ship], d.freeBerth(t, turn); {
		case berth < 0:
		case ship.Arrival > t.now:
			next = min(next, ship.Arrival)
		case ship.NoEntry.outsideFrom(t.now) > t.now && turn.berth == anyBerth && ship.BerthBy > t.now+instant:
			next = min(next, t.review(min(ship.NoEntry.outsideFrom(t.now), ship.BerthBy))) // its berth would lie idle meanwhile
		case turn.eager || spare >= ship.Min || ship.BerthBy <= t.now+instant:
			d.berthOf[place], d.alongside, d.waiting = berth, d.alongside|1<<place, d.waiting&^(1<<place)
			t.place(berth, turn.ship)
			return next, true
		default:
			next = min(next, t.review(ship.BerthBy))
		}
		free -= d.hold(turn, free)
	}
	return next, false
}

// minimums gives the ships at berths their fewest cranes. A ship that is mooring needs them only
// in time for them to move over.
func (d *dispatcher) minimums(t *terminal) (spare int, next float64) {
	clear(d.cranes)
	spare, next = t.p.cranesAt(t.now)
	for left := d.alongside; left != 0; left &= left - 1 {
		b := d.berthOf[bits.TrailingZeros64(left)]
		if s := &t.slots[b]; s.workFrom-t.p.MoveH > t.now+instant {
			next = min(next, t.review(s.workFrom-t.p.MoveH))
		} else if s.min <= spare && d.reaches(t, b, s.min) {
			d.cranes[b], spare = s.min, spare-s.min
		}
	}
	return spare, next
}

// topUp gives a berth those of the spare cranes that can get there, and says how many are left.
func (d *dispatcher) topUp(t *terminal, berth, upTo, spare int) int {
	upTo = min(upTo, d.cranes[berth]+spare)
	for upTo > d.cranes[berth] && !d.reaches(t, berth, upTo) {
		upTo--
	}
	return topUp(d.cranes, berth, upTo, spare)
}

// reaches reports whether so many cranes can get to a berth's ship while the others keep theirs.
func (d *dispatcher) reaches(t *terminal, berth, cranes int) bool {
	if t.p.Reach == nil {
		return true
	}
	d.gangs = d.gangs[:0]
	for b, n := range d.cranes {
		if b == berth {
			n = cranes
		}
		if s := &t.slots[b]; n > 0 && t.p.Ships[s.ship].Load > 0 {
			d.gangs = append(d.gangs, quay.Gang{Hull: t.p.Ships[s.ship].Hull, PositionM: s.taken.From, Cranes: n})
		}
	}
	return t.p.Reach.Allows(d.gangs)
}

// hold keeps a turn's berth from the later turns, and says by how many the free ones are fewer. On
// a continuous quay it keeps them all back.
func (d *dispatcher) hold(turn *turn, free int) int {
	switch {
	case turn.berth == anyBerth:
	case d.root.p.QuayM > 0:
		return free
	case !d.held[turn.berth]:
		d.held[turn.berth] = true
		return 1
	}
	return 0
}

// room finds a turn's place on a continuous quay, and notes it in a free slot.
func (d *dispatcher) room(t *terminal, turn *turn) int {
	d.taken = d.taken[:0]
	for b := range t.slots {
		if s := &t.slots[b]; s.ship >= 0 || s.free > t.now {
			d.taken = append(d.taken, s.taken)
		}
	}
	ship := &t.p.Ships[turn.ship]
	for _, kept := range ship.KeptFrom {
		if t.unberthed.has(kept.For) {
			d.taken = append(d.taken, kept.Stretch)
		}
	}
	near := ship.PreferredM
	if turn.far {
		near = t.p.QuayM
	}
	position, found := quay.Room(t.p.QuayM, t.p.GapM, d.taken, ship.LengthM, near)
	if ship.PinnedM != nil {
		position, found = *ship.PinnedM, quay.FitsAt(t.p.QuayM, t.p.GapM, d.taken, ship.LengthM, *ship.PinnedM)
	} else if found && t.p.Reach != nil {
		position, found = t.p.Reach.Room(t.p.QuayM, t.p.GapM, d.taken, ship.Hull, near)
	}
	if !found {
		return -1
	}
	b := slices.Index(d.held, false)
	t.slots[b].taken = quay.Stretch{From: position, To: position + ship.LengthM}
	return b
}

func (d *dispatcher) freeBerth(t *terminal, turn *turn) int {
	if t.p.QuayM > 0 {
		return d.room(t, turn)
	}
	for _, b := range d.choices[turn.ship] {
		if !d.held[b] && (turn.berth == anyBerth || turn.berth == b) && !t.isKeptFrom(b, &t.p.Ships[turn.ship]) {
			return b
		}
	}
	return -1
}

// review notes a time at which the plan acts of its own accord.
func (t *terminal) review(at float64) float64 {
	if t.plan != nil {
		t.plan.Review = min(t.plan.Review, at)
	}
	return at
}
