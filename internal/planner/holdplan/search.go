package holdplan

import (
	"context"
	"slices"
)

// Search is the native search. The same problem, seed and effort give the same plan.
type Search struct {
	Seed uint64
	// Effort is the rounds of annealing. The proof gets stepsPerRound steps for each.
	Effort int
	// Thorough adds further starts, from packings of the ships along the quay. The plain
	// annealing is one of the starts. A problem with anything under way gets the plain search all the same.
	Thorough bool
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
	if s.Thorough && len(p.Ships) > 0 && !site.underWay() {
		plan = s.thorough(ctx, site)
	} else {
		plan = s.start(ctx, site, 0).plan
	}
	tree := newTree(site)
	bound = tree.bound(0)
	if p.holdsWithWork() <= mostHoldsProven {
		plan, proven = tree.search(ctx, plan, s.proofSteps(p))
	}
	p.berthEarly(plan)
	if cost := p.cost(plan); proven || bound > cost-tolerance {
		return plan, cost, true
	}
	return plan, bound, false
}

// proofSteps is the work that the proof may take. Among many ships it ends soon or not at all, and a
// thorough search leaves it little to improve.
func (s Search) proofSteps(p *Problem) int {
	if s.Thorough && len(p.Ships) > 2*groupSize {
		return s.Effort
	}
	return stepsPerRound * s.Effort
}

func (s *site) underWay() bool {
	return len(s.committed) > 0 || slices.ContainsFunc(s.Ships, func(ship Ship) bool { return ship.Alongside })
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
