package maxplus

import (
	"context"
	"slices"
	"time"
)

// DefaultEffort is that of a plan, for each job.
const DefaultEffort = 300_000

// Plan runs a search, and then spends at most a quarter as much on a proof. No schedule costs less
// than the bound, which is the schedule's own cost where that is proven to be least.
func Plan(ctx context.Context, p *Problem, seed uint64, effort int) (s Schedule, bound float64) {
	return Prove(ctx, p, Search{Seed: seed, Effort: effort}.Run(ctx, p), effort/4)
}

// Prove looks by branch and bound for a cheaper schedule than a valid one. It gives the best that
// it knows when the effort is spent, and a cost that none can beat.
func Prove(ctx context.Context, p *Problem, known Schedule, effort int) (s Schedule, bound float64) {
	b := &prover{
		machines: p.newMachines(), effort: effort, shortest: p.shortestDrives(),
		soonest: make([]time.Duration, len(p.cycles)), latest: make([]float64, len(p.Ships)),
	}
	b.best.copyFrom(known)
	b.partial.Vehicle = make([]int, len(p.Jobs))
	for _, c := range known.Order {
		b.pass(c, known.Vehicle[c.Job()])
	}
	b.bestCost = p.Cost(b.ready)
	if b.reset(); b.branch(ctx, 0, none) {
		return b.best, b.bestCost
	}
	return b.best, b.bound(0)
}

type prover struct {
	*machines
	effort        int
	shortest      func(from, to int) time.Duration
	partial, best Schedule
	bestCost      float64
	soonest       []time.Duration
	latest        []float64
}

// branch tries every way to go on, and reports whether the effort sufficed. To meet each schedule
// once, it takes cycles in the order in which their transfers end: the last one ended at now.
func (b *prover) branch(ctx context.Context, now time.Duration, last Cycle) bool {
	bound := b.bound(now)
	if bound >= b.bestCost {
		return true
	}
	if len(b.partial.Order) == len(b.cycles) {
		b.best.copyFrom(b.partial)
		b.bestCost = bound
		return true
	}
	for c := range Cycle(len(b.cycles)) {
		if b.passed(c) || !b.passed(b.cycles[c].follows) || c.Dropoff() && !b.passed(c.other()) {
			continue
		}
		for v := range b.vehicles {
			if c.Dropoff() && v != b.partial.Vehicle[c.Job()] || !c.Dropoff() && b.vehicles[v].carried == b.Capacity || !b.mayCarry(v, c.Job()) {
				continue
			}
			if b.effort <= 0 || ctx.Err() != nil || !b.try(ctx, c, v, now, last) {
				return false
			}
		}
	}
	return true
}

func (b *prover) try(ctx context.Context, c Cycle, v int, now time.Duration, last Cycle) bool {
	crane, vehicle, complete := b.cranes[b.Place(c)], b.vehicles[v], true
	b.pass(c, v)
	b.effort--
	if ends := b.vehicles[v].free; ends > now || ends == now && c > last {
		b.partial.Order, b.partial.Vehicle[c.Job()] = append(b.partial.Order, c), v
		complete = b.branch(ctx, ends, c)
		b.partial.Order = b.partial.Order[:len(b.partial.Order)-1]
	}
	b.cranes[b.Place(c)], b.vehicles[v], b.ready[c] = crane, vehicle, 0
	return complete
}

// bound is the cost if the remaining jobs did not compete for vehicles or stack cranes.
func (b *prover) bound(now time.Duration) float64 {
	b.effort -= len(b.Jobs) * len(b.vehicles)
	for j := range b.Jobs {
		c := b.atQuay(j)
		if b.soonest[c] = b.ready[c]; b.passed(c) {
			continue
		}
		cycle := &b.cycles[c]
		begins := b.cranes[cycle.place]
		if cycle.follows != none {
			begins = b.soonest[cycle.follows]
		}
		b.soonest[c] = max(max(begins+cycle.Prepare, b.arrives(c, now))+cycle.Transfer, now) + cycle.Finish
	}
	return b.cost(b.soonest, b.latest)
}

// arrives is the soonest that a vehicle could be there for a cycle.
func (b *prover) arrives(c Cycle, now time.Duration) time.Duration {
	place := b.Place(c)
	switch pickup := c.other(); {
	case !c.Dropoff():
		soonest := b.vehicles[0].free + b.shortest(b.vehicles[0].place, place)
		for _, v := range b.vehicles[1:] {
			soonest = min(soonest, v.free+b.shortest(v.place, place))
		}
		return soonest
	case b.passed(pickup):
		v := b.vehicles[b.partial.Vehicle[c.Job()]]
		return v.free + b.shortest(v.place, place)
	default:
		stack := &b.cycles[pickup]
		return max(max(b.cranes[stack.place]+stack.Prepare, b.arrives(pickup, now))+stack.Transfer, now) + b.shortest(stack.place, place)
	}
}

// shortestDrives allows for a table of travel times in which a detour is quicker. Where finding
// those would take longer than the search, a drive counts as no time.
func (p *Problem) shortestDrives() func(from, to int) time.Duration {
	const mostPlaces = 400
	n := p.Places
	if n > mostPlaces {
		return func(int, int) time.Duration { return 0 }
	}
	drives := slices.Clone(p.Drives)
	for via := range n {
		for from := range n {
			for to := range n {
				drives[from*n+to] = min(drives[from*n+to], drives[from*n+via]+drives[via*n+to])
			}
		}
	}
	return func(from, to int) time.Duration { return time.Duration(drives[from*n+to]) }
}
