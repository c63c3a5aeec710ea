package qp

// A Problem minimises the sum of Cost·x + Square·x² over 0 ≤ x ≤ Upper, subject to its rows.
type Problem struct {
	Columns []Column
	Rows    []Row
	// Entries holds the matrix, a column after another.
	Entries []Entry
}

// Column is a variable. Its entries end before End, and start where those of the last column end.
type Column struct {
	Cost, Square, Upper float64
	End                 int32
}

// Row says that its entries times x are equal to Limit, or with AtMost no more than it.
type Row struct {
	Limit  float64
	AtMost bool
}

// Entry is a coefficient of the matrix.
type Entry struct {
	Row   int32
	Value float32
}

// Add appends a column with its entries. One for a row below 0 is left out.
func (p *Problem) Add(column Column, entries ...Entry) {
	for _, entry := range entries {
		if entry.Row >= 0 {
			p.Entries = append(p.Entries, entry)
		}
	}
	column.End = int32(len(p.Entries))
	p.Columns = append(p.Columns, column)
}

// EntriesOf gives a column's entries.
func (p *Problem) EntriesOf(column int) []Entry {
	start := int32(0)
	if column > 0 {
		start = p.Columns[column-1].End
	}
	return p.Entries[start:p.Columns[column].End]
}

// A Solution is a point of the problem and of its dual, and how good they are.
type Solution struct {
	// X is by column. Y is by row: what a unit less of its Limit would cost.
	X, Y []float64
	// Weight is the ratio of the dual's scale to the primal's that the search has come to.
	Weight     float64
	Objective  float64
	Iterations int
	// Gap is between the primal and the dual objective, relative to the primal one. The residuals are
	// the norms of the violations of the rows and of the dual's, relative to the norms of the limits
	// and of the objective's gradient. The gap bounds the objective's error only where both are zero.
	Gap, PrimalResidual, DualResidual float64
}

// Error is the largest of the gap and the residuals.
func (s *Solution) Error() float64 { return max(s.Gap, s.PrimalResidual, s.DualResidual) }
