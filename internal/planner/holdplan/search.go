package holdplan

import (
	"context"

	"github.com/quaytwin/quaytwin/core"
)

// Search is the native search. The same problem, seed and effort give the same plan.
type Search struct {
	Seed uint64
	// Effort is the rounds of annealing. The proof gets stepsPerRound steps for each.
	Effort int
}

const (
	stepsPerRound = 20
	// mostHoldsProven is the size from which no proof is tried, because none would end.
	mostHoldsProven = 45
)

// DefaultEffort proves cases like the paper's, and takes some seconds for tens of ships.
const DefaultEffort = 100_000

// Run gives the best plan found when the effort is spent or ctx ends, and a cost that no plan can
// beat. proven says that the plan is optimal; it is then the same for every seed and effort.
func (s Search) Run(ctx context.Context, p *Problem) (plan Plan, bound float64, proven bool) {
	site := newSite(p)
	plan = anneal(ctx, site, core.Stream(s.Seed, "holds"), s.Effort)
	tree := newTree(site)
	bound = tree.bound(0)
	if p.holdsWithWork() <= mostHoldsProven {
		plan, proven = tree.search(ctx, plan, stepsPerRound*s.Effort)
	}
	p.berthEarly(plan)
	if cost := p.cost(plan); proven || bound > cost-tolerance {
		return plan, cost, true
	}
	return plan, bound, false
}

func (p *Problem) holdsWithWork() (count int) {
	for i := range p.Ships {
		count += p.Ships[i].holdsWithWork()
	}
	return count
}

func (s *Ship) holdsWithWork() (count int) {
	for _, hold := range s.Holds {
		if hold != nil {
			count++
		}
	}
	return count
}
