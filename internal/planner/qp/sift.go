package qp

// Most columns of a flow problem are far too costly to be used, and most limits far from reached. A
// search iterates without them, and takes in between epochs any that has come near. It never lets
// one go again, so that in the end it is the plain method on a problem with the same optimum.
const (
	// nearPrice is the reduced cost, as a share of the weight, below which a column is taken in.
	nearPrice = 0.05
	// nearLimit is the share of a limit from which its row is taken in.
	nearLimit = 0.5
	// largeViolation is the violation of an equation from which every column that could mend it is taken in.
	largeViolation = 0.3
	// siftedIterations is when a search takes in everything. Its epochs have grown so long by then
	// that a column which it lacks would hold it up for too many iterations.
	siftedIterations = 5000
)

// sift takes in the rows and columns that matter at the point last measured.
func (s *search) sift() {
	all := s.Iterations >= siftedIterations
	for i, row := range s.Rows {
		s.hasRow[i] = s.hasRow[i] || all || !row.AtMost || s.Y[i] > 0 || s.activity[i] > nearLimit*row.Limit
	}
	for j, column := range s.Columns {
		if s.hasColumn[j] || column.Upper == 0 {
			continue
		}
		s.hasColumn[j] = all || s.X[j] > 0 || s.slopes[j] < nearPrice*s.Weight
		for _, entry := range s.EntriesOf(j) {
			row := s.Rows[entry.Row]
			if excess := s.activity[entry.Row] - row.Limit; !row.AtMost && -excess*float64(entry.Value) > largeViolation {
				s.hasColumn[j] = true
			}
		}
	}
}
