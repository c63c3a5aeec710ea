package qp

import "math"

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

// working is the sifted problem, laid out for iterating with the step sizes of Pock and Chambolle (2011).
type working struct {
	hasColumn, hasRow []bool

	arcs           []arc
	arcColumns     []int32
	generalColumns []generalColumn
	entries        []Entry // of the general columns
	rows           []workingRow
	// By row of the problem: the dual point, and the rows' activity at the reflected primal point.
	y, reflectedActivity []float64
}

// An arc is a column that takes from one row and gives to another, with no square. Most columns of
// a flow problem are, and in this form they take a third of the time.
type arc struct {
	x, anchor, cost, upper float64
	from, to               int32
}

type generalColumn struct {
	x, anchor, cost, upper float64
	// step is the primal one, and shrink what the square leaves of it.
	step, shrink float64
	end, column  int32
}

type workingRow struct {
	anchor, limit, floor, step float64
	index                      int32
}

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

// layOut anchors the sifted problem at the solution so far.
func (s *search) layOut() {
	s.arcs, s.arcColumns, s.generalColumns, s.entries, s.rows = s.arcs[:0], s.arcColumns[:0], s.generalColumns[:0], s.entries[:0], s.rows[:0]
	for j, has := range s.hasColumn {
		if has {
			s.layOutColumn(j)
		}
	}
	copy(s.y, s.Y)
	for i, row := range s.Rows {
		size, floor := s.reflectedActivity[i], math.Inf(-1)
		if row.AtMost {
			floor = 0
		}
		if s.hasRow[i] && (size > 0 || row.Limit != 0) {
			s.rows = append(s.rows, workingRow{anchor: s.Y[i], limit: row.Limit, floor: floor, step: s.Weight / max(size, 1), index: int32(i)})
		}
	}
	clear(s.reflectedActivity)
}

// layOutColumn also adds the column's entries to the sizes of their rows, which reflectedActivity
// holds meanwhile.
func (s *search) layOutColumn(j int) {
	column, x, first, size := s.Columns[j], s.X[j], len(s.entries), 0.0
	for _, entry := range s.EntriesOf(j) {
		if s.hasRow[entry.Row] {
			s.entries = append(s.entries, entry)
			size += math.Abs(float64(entry.Value))
			s.reflectedActivity[entry.Row] += math.Abs(float64(entry.Value))
		}
	}
	if own := s.entries[first:]; len(own) == 2 && own[0].Value == 1 && own[1].Value == -1 && column.Square == 0 {
		s.arcs = append(s.arcs, arc{x: x, anchor: x, cost: column.Cost, upper: column.Upper, from: own[0].Row, to: own[1].Row})
		s.arcColumns, s.entries = append(s.arcColumns, int32(j)), s.entries[:first]
		return
	}
	step := 1 / (s.Weight * max(size, 1))
	s.generalColumns = append(s.generalColumns, generalColumn{
		x: x, anchor: x, cost: column.Cost, upper: column.Upper, step: step, shrink: 1 / (1 + 2*step*column.Square),
		end: int32(len(s.entries)), column: int32(j),
	})
}
