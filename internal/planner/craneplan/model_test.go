package craneplan_test

import (
	"flag"
	"math"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

const smallSeeds = 6

var seeds = flag.Int("seeds", need.Sweep(1, 2), "how many instances of each discrete form CBC solves, at up to some seconds each")

func same(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-5 }

func fiveTerms(p *craneplan.Problem) *craneplan.Problem {
	p.Weights = thesisWeights()
	return p
}

var forms = map[string]func(seed uint64) *craneplan.Problem{
	"tardiness":         func(seed uint64) *craneplan.Problem { return small(seed, false) },
	"cyclic tardiness":  func(seed uint64) *craneplan.Problem { return small(seed, true) },
	"five terms":        func(seed uint64) *craneplan.Problem { return fiveTerms(small(seed, false)) },
	"cyclic five terms": func(seed uint64) *craneplan.Problem { return fiveTerms(small(seed, true)) },
	"under way":         func(seed uint64) *craneplan.Problem { return underWay(small(seed, false), seed, 4) },
	"piece": func(seed uint64) *craneplan.Problem {
		p := underWay(small(seed, false), seed, 4)
		p.OnTime = true
		return p
	},
	"on time": func(seed uint64) *craneplan.Problem {
		p := fiveTerms(small(seed, true))
		p.OnTime = true
		for v := range p.Ships {
			p.Ships[v].Due++
		}
		return p
	},
}

// checkStart checks that a plan, as values, keeps the model's constraints and has its own objective.
func checkStart(t *testing.T, model *milp.Model, values []float64, objective float64) {
	t.Helper()
	if err := model.Check(values); err != nil {
		t.Errorf("the model refuses the native plan: %v", err)
	}
	if got := model.Objective(values); !same(got, objective) {
		t.Errorf("the model prices the native plan at %v, not %v", got, objective)
	}
}

func TestSearchEqualsTheMILP(t *testing.T) {
	for form, problem := range forms {
		t.Run(form, func(t *testing.T) {
			for seed := range uint64(*seeds) {
				p := problem(seed)
				plan, model := search(t, p, 30_000), craneplan.NewModel(p)
				optimum := milptest.Solve(t, &model.MILP)
				if !same(plan.Objective, optimum.Objective) {
					t.Errorf("seed %d: the search gives %v, and CBC %v", seed, plan.Objective, optimum.Objective)
				}
				if optimum.Values != nil {
					verify(t, p, model.Plan(optimum.Values))
					checkStart(t, &model.MILP, model.Values(plan), plan.Objective)
				}
			}
		})
	}
}

// The proof starts from a poor plan, so that it must find the best one as well.
func TestProofAndSearchAgree(t *testing.T) {
	for form, problem := range forms {
		for seed := range uint64(need.Sweep(1, smallSeeds)) {
			p := problem(seed)
			proven := craneplan.Prove(t.Context(), p, search(t, p, 1), 5_000_000)
			verify(t, p, proven)
			if found := search(t, p, 30_000); proven.Bound != proven.Objective || !same(proven.Objective, found.Objective) {
				t.Errorf("%s, seed %d: proof %v with bound %v, search %v", form, seed, proven.Objective, proven.Bound, found.Objective)
			}
		}
	}
}

func TestAProofCutShortClaimsNothing(t *testing.T) {
	p := thesisSized(0)
	plan := search(t, p, 5000)
	if after := craneplan.Prove(t.Context(), p, plan, 1000); after.Bound != plan.Bound || after.Bound == after.Objective {
		t.Errorf("the bound went from %v to %v, with the objective at %v", plan.Bound, after.Bound, after.Objective)
	}
}

func searchContinuous(t *testing.T, p *craneplan.Problem) craneplan.ContinuousPlan {
	t.Helper()
	plan := craneplan.SearchContinuous(t.Context(), p, craneplan.Options{})
	if err := craneplan.VerifyContinuous(p, plan); err != nil && !math.IsInf(plan.Objective, 1) {
		t.Fatalf("%v\n%+v\n%+v", err, p, plan)
	}
	return plan
}

func TestTable32IsTardyInContinuousTime(t *testing.T) {
	if plan := searchContinuous(t, table32()); plan.Objective != 0.25 || plan.Bound != 0.25 {
		t.Errorf("tardiness %v, bound %v; the thesis has 0.25", plan.Objective, plan.Bound)
	}
}

func TestContinuousSearchEqualsTheMILP(t *testing.T) {
	for seed := range uint64(need.Sweep(2, 2*smallSeeds)) {
		p := small(seed, seed%2 == 1)
		if seed%3 == 0 {
			p.Ships[0].From, p.Ships[0].To = 100, 260
		}
		plan, model := searchContinuous(t, p), craneplan.NewContinuousModel(p)
		optimum := milptest.Solve(t, &model.MILP)
		if !same(plan.Objective, optimum.Objective) || plan.Bound != plan.Objective {
			t.Errorf("seed %d: the search gives %v with bound %v, and CBC %v", seed, plan.Objective, plan.Bound, optimum.Objective)
		}
		if optimum.Values != nil {
			checkStart(t, &model.MILP, model.Values(plan), plan.Objective)
			if err := craneplan.VerifyContinuous(p, model.Plan(optimum.Values)); err != nil {
				t.Errorf("seed %d: CBC's plan: %v", seed, err)
			}
		}
	}
}
