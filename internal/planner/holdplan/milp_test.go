package holdplan

import (
	"errors"
	"math"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// searchAndSolve gives the optimum that the search proves, and the one that CBC proves. CBC starts
// from the search's plan, which saves it time and hides no better one.
func searchAndSolve(tb testing.TB, p *Problem) (native, solved float64) {
	tb.Helper()
	solver := milptest.Need(tb)
	plan, _, proven := Search{Effort: 5000}.Run(tb.Context(), p)
	native = scoreOf(tb, p, plan)
	m, err := Formulate(p, native)
	if err != nil {
		tb.Fatal(err)
	}
	result, err := solver.Solve(tb.Context(), &m.Model, milp.Options{Start: m.Values(plan)})
	if err != nil || !proven || result.Status != milp.Optimal {
		tb.Fatalf("the search has proven %v, and CBC says %q: %v", proven, result.Status, err)
	}
	if solved = scoreOf(tb, p, m.Plan(result.Values)); math.Abs(solved-result.Bound) > 1e-5 {
		tb.Errorf("the solver's plan scores %v, and its bound is %v", solved, result.Bound)
	}
	return native, solved
}

func TestTheMILPProvesFiveVessels(t *testing.T) {
	need.Slow(t)
	for signed, want := range map[bool]float64{true: 15.45, false: 28.45} {
		if _, got := searchAndSolve(t, fiveVessels(signed)); got != want {
			t.Errorf("signed %v: got %v, want %v", signed, got, want)
		}
	}
}

func TestTheSearchEqualsTheMILP(t *testing.T) {
	for seed := range uint64(need.Sweep(2, 12)) {
		p := randomProblem(seed, 3, 2+int(seed%2), 2)
		for _, ship := range p.Ships {
			for _, hold := range ship.Holds {
				for q := range hold {
					hold[q] = (hold[q] + 1) / 2 // fewer periods keep the solver quick
				}
			}
		}
		if native, solved := searchAndSolve(t, p); native != solved {
			t.Errorf("seed %d: the search gives %v, and the MILP %v", seed, native, solved)
		}
	}
}

func TestAPlanIsASolutionOfTheMILP(t *testing.T) {
	for seed := range uint64(30) {
		p := randomProblem(seed, 4, 3, 3)
		plan := Rules[seed%3].Plan(p)
		score := scoreOf(t, p, plan)
		m, err := Formulate(p, score)
		if err != nil {
			t.Fatal(err)
		}
		values := m.Values(plan)
		if err := m.Check(values); err != nil || math.Abs(m.Objective(values)-score) > 1e-6 || scoreOf(t, p, m.Plan(values)) != score {
			t.Errorf("seed %d: objective %v for a score of %v; %v", seed, m.Objective(values), score, err)
		}
	}
}

func TestAHopelessMILPIsNotBuilt(t *testing.T) {
	p := randomProblem(1, 40, 8, 6)
	if _, err := Formulate(p, scoreOf(t, p, Rules[0].Plan(p))); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
