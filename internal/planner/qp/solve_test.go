package qp_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/qp"
)

var free = math.Inf(1)

// sharing splits 10 between x, at cost·x, and y, at y². With no limit in the way, 2y = cost.
func sharing(cost, upper, limit float64) *qp.Problem {
	p := &qp.Problem{Rows: []qp.Row{{Limit: 10}, {Limit: limit, AtMost: true}}}
	p.Add(qp.Column{Cost: cost, Upper: upper}, qp.Entry{Row: 0, Value: 1}, qp.Entry{Row: 1, Value: 1})
	p.Add(qp.Column{Square: 1, Upper: free}, qp.Entry{Row: 0, Value: 1})
	return p
}

func TestCasesSolvedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		problem      *qp.Problem
		x, objective float64
	}{
		"no limit":        {sharing(6, free, free), 7, 42 + 9},
		"an upper bound":  {sharing(6, 4, free), 4, 24 + 36},
		"a row's limit":   {sharing(6, free, 2), 2, 12 + 64},
		"a slack row":     {sharing(6, free, 8), 7, 42 + 9},
		"a closed column": {sharing(6, 0, free), 0, 100},
		"a dear column":   {sharing(1e6, free, free), 0, 100},
		"a free column":   {sharing(0, free, free), 10, 0},
	} {
		got := new(qp.Solver).Solve(c.problem, qp.Solution{}, qp.Options{Tolerance: 1e-9, Iterations: 1e6})
		if got.Error() > 1e-9 || math.Abs(got.X[0]-c.x) > 1e-4 || math.Abs(got.Objective-c.objective) > 1e-5 {
			t.Errorf("%s: got %+v, want x = %v at %v", name, got, c.x, c.objective)
		}
	}
}

// At x = 9 and y = 2 the row is off by 1 in 10. At a price of 4, x could save 2·9, and the excess is
// worth 4.
func TestTheGapAndTheResidualsByHand(t *testing.T) {
	got := new(qp.Solver).Solve(sharing(6, free, free), qp.Solution{X: []float64{9, 2}, Y: []float64{-4, 0}}, qp.Options{})
	if got.Objective != 58 || got.Gap != 22.0/59 || got.PrimalResidual != 1.0/11 || got.DualResidual != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestItStopsAtTheCountOrWhenToldAndRepeatsItself(t *testing.T) {
	solve := func(done chan struct{}) qp.Solution {
		return new(qp.Solver).Solve(sharing(6, free, 2), qp.Solution{}, qp.Options{Iterations: 7, Done: done})
	}
	if first := solve(nil); first.Iterations != 7 || !reflect.DeepEqual(first, solve(nil)) {
		t.Errorf("got %+v, and then %+v", first, solve(nil))
	}
	done := make(chan struct{})
	close(done)
	if got := solve(done); got.Iterations != 0 {
		t.Errorf("it took %d iterations after it was interrupted", got.Iterations)
	}
}

func TestOnlyASearchWithALargeGapGetsExtraIterations(t *testing.T) {
	solve := func(maxGap float64, extra int) qp.Solution {
		return new(qp.Solver).Solve(sharing(6, free, 2), qp.Solution{}, qp.Options{Iterations: 3, MaxGap: maxGap, ExtraIterations: extra})
	}
	plain := solve(0, 0)
	if got := solve(plain.Gap, 1e6); !reflect.DeepEqual(got, plain) {
		t.Errorf("with a gap that is small enough it got %+v, want %+v", got, plain)
	}
	if got := solve(1e-4, 1e6); plain.Gap < 0.01 || got.Gap > 1e-4 || math.Abs(got.Objective-76) > 0.1 || got.Iterations > 1000 {
		t.Errorf("it went from %+v to %+v, want it to stop soon, near 76", plain, got)
	}
	if got := solve(0, 4); got.Iterations != 7 {
		t.Errorf("it took %d iterations, want 3 and 4 more", got.Iterations)
	}
}

// Each of six rows needs 10, from x or at y² from a column of its own. So 6·2y = 24, x's cost.
func TestAColumnWithManyEntries(t *testing.T) {
	p := &qp.Problem{}
	var entries []qp.Entry
	for row := range int32(6) {
		p.Rows, entries = append(p.Rows, qp.Row{Limit: 10}), append(entries, qp.Entry{Row: row, Value: 1})
		p.Add(qp.Column{Square: 1, Upper: free}, entries[row])
	}
	p.Add(qp.Column{Cost: 24, Upper: free}, entries...)
	got := new(qp.Solver).Solve(p, qp.Solution{}, qp.Options{Tolerance: 1e-9, Iterations: 1e6})
	if math.Abs(got.X[6]-8) > 1e-4 || math.Abs(got.Objective-(24*8+6*4)) > 1e-5 {
		t.Errorf("got %+v, want x = 8 at 216", got)
	}
}

func TestASolverRemembersNothingOfItsLastProblem(t *testing.T) {
	var used qp.Solver
	o := qp.Options{Iterations: 50}
	used.Solve(sharing(1, free, 2), qp.Solution{}, o)
	got, want := used.Solve(sharing(6, 0, 8), qp.Solution{}, o), new(qp.Solver).Solve(sharing(6, 0, 8), qp.Solution{}, o)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, and from a new solver %+v", got, want)
	}
}
