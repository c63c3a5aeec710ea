package holdplan

import (
	"context"
	"math"
	"slices"
)

// A tree is the exact search: branch and bound, forward in time. At each instant it tries every
// way to berth ships and to start holds.
//
// No delay lowers the cost, so some optimal plan has nothing that could start a period sooner.
// Only such plans are tried: a berthing or a job starts only at the instant at which it becomes possible.
type tree struct {
	*site
	// The plan so far. A job that has not started has no End, and a stay has no Departs until
	// all of its jobs have started.
	plan    Plan
	placeOf []int  // by ship; waiting until it berths
	latest  []task // by crane
	spent   float64

	best    Plan
	ceiling float64
	// seen has the least that was spent to reach each state.
	seen  map[string]float64
	key   []byte
	steps int
	ended func() bool
	open  []bestCase
}

// waiting is the place of a ship that has not berthed.
const waiting = -1

func newTree(s *site) *tree {
	t := &tree{site: s, plan: s.blankPlan(), placeOf: make([]int, len(s.Ships)), latest: make([]task, len(s.Cranes))}
	for q := range t.latest {
		t.latest[q] = task{ship: NoShip, end: -1}
	}
	for _, committed := range s.committed {
		t.latest[committed.Crane] = committed
	}
	for i, ship := range s.Ships {
		t.placeOf[i] = waiting
		if ship.Alongside {
			t.berth(i, 0, 0)
		}
	}
	return t
}

// search gives a plan no worse than the known one, and whether every other has been ruled out.
// It finds the known cost again, so that the plan that it proves does not depend on the known one.
func (t *tree) search(ctx context.Context, known Plan, steps int) (Plan, bool) {
	t.best, t.ceiling, t.seen = known, t.cost(known)+tolerance, map[string]float64{}
	t.steps, t.ended = steps, func() bool { return t.steps <= 0 || ctx.Err() != nil }
	t.visit(0)
	return t.best, !t.ended()
}

func (t *tree) visit(now int) {
	if !t.promising(now) {
		return
	}
	if len(t.open) == 0 {
		t.best, t.ceiling = t.plan.clone(), t.spent-tolerance
	} else if t.isNew(now) {
		t.tryShips(now, 0)
	}
}

// promising reports whether the plan so far may lead to a better one. A bound over many ships
// counts as several steps, so that steps are a measure of time.
func (t *tree) promising(now int) bool {
	bound := t.bound(now)
	t.steps -= 1 + len(t.open)*(1<<min(len(t.open), groupSize))/200
	return bound <= t.ceiling
}

// tryShips berths each set of the ships from the i-th on, in each way.
func (t *tree) tryShips(now, i int) {
	if t.ended() {
		return
	}
	if i == len(t.Ships) {
		if t.promising(now) {
			t.tryCranes(now, 0, slices.Clone(t.latest))
		}
		return
	}
	if t.placeOf[i] == waiting && t.Ships[i].release() <= now {
		for place := range t.places[i] {
			if spent := t.spent; t.freedJustNow(now, i, place) {
				t.berth(i, place, now)
				t.tryShips(now, i+1)
				t.placeOf[i], t.plan[i].Departs, t.spent = waiting, 0, spent
			}
		}
		if t.Ships[i].timePinned() {
			return // it may not wait
		}
	}
	t.tryShips(now, i+1)
}

// freedJustNow reports whether a ship can take a place now, and could not before.
func (t *tree) freedJustNow(now, i, place int) bool {
	heldUp := t.Ships[i].release() == now
	for j, other := range t.plan {
		if t.placeOf[j] == waiting || !t.Overlap(&t.Ships[i], t.places[i][place].positionM, &t.Ships[j], other.PositionM) {
			continue
		}
		if other.Departs == 0 || other.Departs > now {
			return false
		}
		heldUp = heldUp || other.Departs == now
	}
	return heldUp
}

func (t *tree) berth(i, place, now int) {
	t.placeOf[i], t.plan[i].PositionM, t.plan[i].Berths = place, t.places[i][place].positionM, now
	t.settle(i)
}

// settle fixes a ship's departure once all of its jobs have started.
func (t *tree) settle(i int) {
	ship, stay, ends := &t.Ships[i], &t.plan[i], t.committedUntil[i]
	for k, job := range stay.Jobs {
		if ship.Holds[k] != nil && job.End == 0 {
			return
		}
		ends = max(ends, job.End)
	}
	stay.Departs = ship.departure(stay.Berths, ends)
	t.spent += t.shipCost(ship, stay.Departs)
}

// tryCranes gives each crane from the q-th on every job that it can start, or none. before has
// the cranes' latest tasks as they were when this instant began.
func (t *tree) tryCranes(now, q int, before []task) {
	if t.ended() {
		return
	}
	if q == len(t.Cranes) {
		if next := t.nextEvent(now); next < math.MaxInt {
			t.visit(next)
		}
		return
	}
	for i := range t.Ships {
		ship, stay := &t.Ships[i], &t.plan[i]
		if before[q].end > now || t.placeOf[i] == waiting || stay.Departs > 0 || stay.Berths+ship.Mooring > now {
			continue
		}
		for k, hold := range ship.Holds {
			if stay.Jobs[k].End > 0 || !slices.Contains(t.places[i][t.placeOf[i]].cranes[k], q) {
				continue
			}
			job := task{ship.PostAt(stay.PositionM, k, q), i, now, now + hold[q]}
			if spent := t.spent; t.fits(job, t.latest) && t.heldUp(job, before) {
				stay.Jobs[k], t.latest[q] = Job{q, job.start, job.end}, job
				t.spent += t.jobCost(q, hold[q])
				t.settle(i)
				t.tryCranes(now, q+1, before)
				stay.Jobs[k], stay.Departs, t.latest[q], t.spent = Job{}, 0, before[q], spent
			}
		}
	}
	t.tryCranes(now, q+1, before)
}

// heldUp reports whether a job could not have started a period sooner.
func (t *tree) heldUp(job task, before []task) bool {
	ship, cranesOnShip := &t.Ships[job.ship], 0
	for _, other := range before {
		if other.end < job.start {
			continue
		}
		if t.Clash(job.Post, other.Post) {
			return true
		}
		if other.ship == job.ship {
			cranesOnShip++
		}
	}
	return cranesOnShip >= ship.MaxCranes || t.plan[job.ship].Berths+ship.Mooring == job.start
}

// nextEvent is the next instant at which something may start, or math.MaxInt if there is none.
func (t *tree) nextEvent(now int) int {
	next := math.MaxInt
	consider := func(at int) {
		if at > now {
			next = min(next, at)
		}
	}
	for _, latest := range t.latest {
		consider(latest.end)
	}
	for i := range t.Ships {
		if t.placeOf[i] == waiting {
			consider(t.Ships[i].release())
		} else {
			consider(t.plan[i].Berths + t.Ships[i].Mooring)
			consider(t.plan[i].Departs)
		}
	}
	return next
}
