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

// Solve improves on a start, whose X, Y and Weight may each be missing.
func Solve(p *Problem, start Solution, o Options) Solution {
	s := &search{Problem: p, Solution: Solution{X: cloneOrZeros(start.X, len(p.Columns)), Y: cloneOrZeros(start.Y, len(p.Rows)), Weight: start.Weight}}
	s.activity, s.rows, s.rowOf = make([]float64, len(p.Rows)), make([]workingRow, 0, len(p.Rows)), make([]*workingRow, len(p.Rows))
	s.slopes, s.hasColumn, s.hasRow = make([]float64, len(p.Columns)), make([]bool, len(p.Columns)), make([]bool, len(p.Rows))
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
