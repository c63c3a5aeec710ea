package qp

import "slices"

// Options say when to stop: at the first of them.
type Options struct {
	Tolerance  float64
	Iterations int
	// A search whose gap is above MaxGap after Iterations goes on until it is not, for at most
	// ExtraIterations more.
	MaxGap          float64
	ExtraIterations int
	// Done interrupts the search when it is closed. It may be nil.
	Done <-chan struct{}
}

func (o Options) interrupted() bool {
	select {
	case <-o.Done:
		return true
	default:
		return false
	}
}

// A Solver keeps its memory from one problem to the next, and nothing else. The zero value is ready.
type Solver struct{ search search }

// Solve improves on a start, whose X, Y and Weight may each be missing.
func (solver *Solver) Solve(p *Problem, start Solution, o Options) Solution {
	s := &solver.search
	s.Problem, s.Solution = p, Solution{X: cloneOrZeros(start.X, len(p.Columns)), Y: cloneOrZeros(start.Y, len(p.Rows)), Weight: start.Weight}
	s.activity, s.rows, s.rowOf = zeroed(s.activity, len(p.Rows)), slices.Grow(s.rows[:0], len(p.Rows)), zeroed(s.rowOf, len(p.Rows))
	s.slopes, s.hasColumn, s.hasRow = zeroed(s.slopes, len(p.Columns)), zeroed(s.hasColumn, len(p.Columns)), zeroed(s.hasRow, len(p.Rows))
	for j, column := range p.Columns {
		s.X[j] = min(s.X[j], column.Upper)
	}
	for s.measure(); s.Error() > o.Tolerance && s.iterationsLeft(o) > 0 && !o.interrupted(); s.measure() {
		s.reweigh()
		s.epoch(o)
	}
	return s.Solution
}

// iterationsLeft is how many more the search may take, by the gap as last measured.
func (s *search) iterationsLeft(o Options) int {
	left := o.Iterations - s.Iterations
	if left <= 0 && s.Gap > o.MaxGap {
		left += o.ExtraIterations
	}
	return left
}

// zeroed gives n zeros in the memory of items.
func zeroed[T any](items []T, n int) []T { return append(items[:0], make([]T, n)...) }

func cloneOrZeros(values []float64, n int) []float64 {
	if len(values) != n {
		return make([]float64, n)
	}
	return slices.Clone(values)
}

type search struct {
	*Problem
	Solution
	// As last measured: each row's entries times x, and each column's cost at the present prices.
	activity, slopes []float64
	// What has been sifted in.
	hasColumn, hasRow []bool
	working
}
