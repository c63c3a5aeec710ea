package sequence

import (
	"math"
	"testing"
)

func TestBoundNeverPassesBruteForceAndMostlyMeetsIt(t *testing.T) {
	const problems = 300
	met, disproved := 0, 0
	for seed := range uint64(problems) {
		p := smallProblem(seed)
		// With no effort the known plan is often a poor one, which must not mislead the bound.
		want, bound := bruteForce(p), p.bound(t.Context(), Solve(t.Context(), p, seed, 0)).bound
		if bound > want {
			t.Errorf("seed %d: the bound is %v, and brute force gives %v", seed, bound, want)
		}
		if bound == want {
			met++
		}
		if math.IsInf(bound, 1) {
			disproved++
		}
	}
	if met < problems*3/4 || disproved == 0 {
		t.Errorf("of %d bounds, %d meet the optimum and %d prove that there is no plan", problems, met, disproved)
	}
}

func TestBoundWithBrokenHoursIgnoresTheQueue(t *testing.T) {
	never := math.Inf(1)
	p := Problem{[]Berth{{1, never}}, []Ship{{0, never, 2, []float64{1.5}}, {1, never, 1, []float64{2.25}}}}
	if got, want := p.bound(t.Context(), Solve(t.Context(), p, 1, 0)).bound, 2*2.5+2.25; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSearchEqualsBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		p := smallProblem(seed)
		want := bruteForce(p)
		plan, bound := Search{Seed: seed, Effort: 2000}.Run(t.Context(), p)
		if plan.Feasible == math.IsInf(want, 1) || (plan.Feasible && plan.Cost != want) || bound > want {
			t.Errorf("seed %d: %+v with the bound %v; brute force gives %v", seed, plan, bound, want)
		}
	}
}
