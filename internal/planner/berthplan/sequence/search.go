package sequence

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/quaytwin/quaytwin/core"
)

// A Search does more than Solve: it proves a bound, and stops when its plan meets that.
type Search struct {
	Seed uint64
	// Effort counts rounds, as in Solve. The dives take work in proportion.
	Effort int
	// Progress, if not nil, is told now and then how far the search has come, in percent.
	Progress func(done, total int)
}

const (
	// The effort is shared by so many attempts at once, however many cores there are.
	attempts = 2
	// One round in firstPlanShare goes to the first plan, from which the bound takes its scale.
	firstPlanShare = 20
	// A dive may price so many berthings for each round of effort, and lets the multipliers settle for
	// so many steps before each ship is placed.
	diveWork, fewestDiveSteps, mostDiveSteps = 3000, 10, 200
)

// Run gives the best plan that it finds, and a cost that no feasible plan can beat. That is +Inf
// where there is proven to be none. Neither depends on the number of cores.
func (s Search) Run(ctx context.Context, p Problem) (plan Plan, bound float64) {
	best := newChain(&p, nil, s.Seed, 0)
	best.anneal(ctx, cooling{s.Effort / firstPlanShare, hot, cold}, 0, nil)
	plan = p.plan(best.best)
	proof := p.bound(ctx, plan)
	if math.IsInf(proof.bound, 1) || best.bestPrice <= proof.bound {
		return plan, proof.bound
	}

	var chains [attempts]*chain
	var panics [attempts]error
	var running sync.WaitGroup
	tally := &tally{tell: s.Progress}
	for i := range chains {
		running.Go(func() {
			defer core.Recover(&panics[i])
			chains[i] = s.attempt(ctx, &p, proof, uint64(1+i), tally)
		})
	}
	running.Wait()
	if err := cmp.Or(panics[:]...); err != nil {
		panic(err) // in the caller's goroutine, where it can be recovered
	}
	for _, c := range chains {
		if c.bestPrice < best.bestPrice {
			best = c
		}
	}
	return p.plan(best.best), proof.bound
}

// attempt improves the plan of a dive. Where there can be no dive, it anneals from the start.
func (s Search) attempt(ctx context.Context, p *Problem, proof proof, stream uint64, tally *tally) *chain {
	schedule := cooling{(s.Effort - s.Effort/firstPlanShare) / attempts, hot, cold}
	annealShare := 1.0
	var order [][]int
	if steps := s.stepsPerPlacement(p, proof); steps >= fewestDiveSteps {
		// The dive is not random, but a slightly different step size soon leads it another way.
		stepSize := 0.0012 * proof.perShip * (1 + rand.New(rand.NewPCG(s.Seed, stream)).Float64()/2)
		perPlacement := ascent{steps: steps, work: math.MaxInt, firstStepSize: stepSize, lastStepSize: stepSize / 3}
		schedule.from, annealShare = warm, 0.5
		order = p.dive(ctx, proof.multipliers, perPlacement, func() { tally.add((1 - annealShare) / float64(len(p.Ships))) })
	}
	c := newChain(p, order, s.Seed, stream)
	c.anneal(ctx, schedule, proof.bound, func(rounds int) { tally.add(annealShare * float64(rounds) / float64(max(schedule.rounds, 1))) })
	return c
}

// stepsPerPlacement is how many steps the effort affords a dive for each ship.
func (s Search) stepsPerPlacement(p *Problem, proof proof) int {
	if proof.multipliers == nil {
		return 0
	}
	stepWork := max(proof.stepWork, len(p.Ships)*len(p.Berths))
	return int(min(diveWork*float64(s.Effort)/float64(len(p.Ships))/float64(stepWork), mostDiveSteps))
}

// A tally adds up the progress of the attempts.
type tally struct {
	mu   sync.Mutex
	done float64
	tell func(done, total int)
}

// add counts a share of one attempt as done.
func (t *tally) add(share float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.done += share / attempts; t.tell != nil {
		t.tell(int(100*t.done), 100)
	}
}
