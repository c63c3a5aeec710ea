package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

const (
	// proofEffort is how many rows a proof may try for each step of the search, which takes longer.
	proofEffort = 10
	// mostCranesChoices limits a MILP's periods × cranes × ships to what fits in memory.
	mostCranesChoices = 1_000_000
)

func (p *cranesProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	s := &cranesSolution{problem: p}
	s.Effort = cmp.Or(options.Effort, craneplan.DefaultEffort(&p.Problem))
	solve := p.solveDiscrete
	if p.keys.continuous() {
		solve = p.solveContinuous
	}
	if err := solve(ctx, options, s); err != nil {
		return nil, err
	}
	s.describe()
	return s, nil
}

func (p *cranesProblem) solveDiscrete(ctx context.Context, options Options, s *cranesSolution) (err error) {
	problem := &p.Problem
	if !p.Cyclic {
		p.Periods = craneplan.Horizon(ctx, problem)
	}
	if (options.Solver != "" || options.Export != "") && p.Periods*len(p.Cranes)*len(p.Ships) > mostCranesChoices {
		return mistake.New("%d periods, %d cranes and %d ships are too many for --solver or --export; lengthen plan.period", p.Periods, len(p.Cranes), len(p.Ships))
	}
	native := p.search(ctx, options, s)
	s.Objective, s.Bound = tidyObjective(native.Objective), tidyObjective(native.Bound)
	s.plan.Plan, err = refine(ctx, options, &s.Plan, native, func() formulation[craneplan.Plan] {
		model := craneplan.NewModel(problem)
		return formulation[craneplan.Plan]{model: &model.MILP, start: model.Values, read: func(values []float64) (craneplan.Plan, float64, error) {
			theirs := model.Plan(values)
			return theirs, theirs.Objective, craneplan.Verify(problem, theirs)
		}}
	})
	for period := range p.Periods + 1 {
		s.plan.Times = append(s.plan.Times, float64(period))
	}
	return err
}

// search is the native search in discrete time: in pieces, or of the whole and with a try at a proof.
func (p *cranesProblem) search(ctx context.Context, options Options, s *cranesSolution) craneplan.Plan {
	anneal := func(ctx context.Context, problem *craneplan.Problem) craneplan.Plan {
		// A piece has its share of the effort.
		effort := float64(s.Effort) * min(float64(len(problem.Ships))/float64(len(p.Ships)), 1)
		return craneplan.Search(ctx, problem, craneplan.Options{Effort: max(int(min(effort, 1e15)), 1), Seed: options.Seed})
	}
	if !p.keys.Cut {
		return craneplan.Prove(ctx, &p.Problem, anneal(ctx, &p.Problem), p.proofRows(s.Effort))
	}
	plan, starts := craneplan.Cut(ctx, &p.Problem, craneplan.Cutting{
		MinShips: p.keys.CutMinShips, MaxShips: p.keys.CutMaxShips, Periods: p.keys.CutPeriods, Solve: anneal,
	})
	for _, start := range starts {
		s.Pieces = append(s.Pieces, p.at(float64(start)))
	}
	return plan
}

// proofRows shrinks as the problem grows: each row then takes longer, and a proof is less likely.
func (p *cranesProblem) proofRows(effort int) int {
	const smallCells = 30
	return int(min(float64(effort)*proofEffort*min(smallCells/float64(p.Periods*len(p.Cranes)), 1), 1e15))
}

func (p *cranesProblem) solveContinuous(ctx context.Context, options Options, s *cranesSolution) (err error) {
	type plan = craneplan.ContinuousPlan
	native := craneplan.SearchContinuous(ctx, &p.Problem, craneplan.Options{Effort: s.Effort, Seed: options.Seed})
	s.Objective, s.Bound = tidyObjective(native.Objective), tidyObjective(native.Bound)
	s.plan, err = refine(ctx, options, &s.Plan, native, func() formulation[plan] {
		model := craneplan.NewContinuousModel(&p.Problem)
		return formulation[plan]{model: &model.MILP, start: model.Values, read: func(values []float64) (plan, float64, error) {
			theirs := model.Plan(values)
			return theirs, theirs.Objective, craneplan.VerifyContinuous(&p.Problem, theirs)
		}}
	})
	return err
}

// tidyObjective drops the digits that only rounding put there.
func tidyObjective(objective float64) results.Number {
	return results.Number(math.Round(objective*1e9) / 1e9)
}

// whyNoPlan names a ship that fails on its own, if there is one.
func (p *cranesProblem) whyNoPlan(proven bool) string {
	limit := "at all (crane.gap_m sets how many fit)"
	switch {
	case p.OnTime:
		limit = "by the due time, as plan.on_time asks"
	case p.Cyclic:
		limit = "within one plan.cycle"
	}
	if !proven {
		return "no plan that was tried has every ship finished " + limit + "; a larger --effort may help"
	}
	ended, cancel := context.WithCancel(context.Background()) // only the bound is wanted
	cancel()
	unworkable := slices.IndexFunc(p.Ships, func(ship craneplan.Ship) bool {
		alone := p.Problem
		if alone.Ships = []craneplan.Ship{ship}; p.keys.continuous() {
			return math.IsInf(craneplan.SearchContinuous(ended, &alone, craneplan.Options{}).Bound, 1)
		}
		return math.IsInf(craneplan.Search(ended, &alone, craneplan.Options{}).Bound, 1)
	})
	if unworkable >= 0 {
		return fmt.Sprintf("the cranes that fit alongside %s cannot finish it %s, even with the quay to itself", p.labels[unworkable], limit)
	}
	return "the cranes cannot finish every ship " + limit
}
