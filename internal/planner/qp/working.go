package qp

import "math"

// working is the sifted problem, laid out for iterating with the step sizes of Pock and Chambolle (2011).
type working struct {
	arcs     []arc
	generals []general
	// The problem's column for each of those.
	arcColumns, generalColumns []int32
	// rows has room for all of the problem's from the start, so that pointers into it stay good.
	rows []workingRow
	// rowOf is by row of the problem, and nil for one that is left out.
	rowOf []*workingRow
	terms []term // the memory for moreTerms
	// noRow is what the terms point to that a short column does not need. Their value is 0.
	noRow workingRow
}

type variable struct{ x, anchor, cost, upper float64 }

// An arc is a column that takes from one row and gives to another, with no square. Most columns of
// a flow problem are, and in this form they take less time.
type arc struct {
	variable
	from, to *workingRow
}

// A general is any other column. Few have more than three terms, so those three need no loop.
type general struct {
	variable
	// step is the primal one, and shrink what the square leaves of it.
	step, shrink float64
	terms        [3]term
	moreTerms    []term
}

type term struct {
	row   *workingRow
	value float64
}

type workingRow struct {
	// y is the dual point, and activity the row's entries times the reflected primal point.
	y, activity                float64
	anchor, limit, floor, step float64
}

// layOut anchors the sifted problem at the solution so far.
func (s *search) layOut() {
	s.arcs, s.arcColumns, s.generals, s.generalColumns = s.arcs[:0], s.arcColumns[:0], s.generals[:0], s.generalColumns[:0]
	s.rows, s.terms = s.rows[:0], s.terms[:0]
	clear(s.rowOf)
	for j, has := range s.hasColumn {
		if has {
			s.layOutColumn(j)
		}
	}
	for i, row := range s.Rows {
		if s.hasRow[i] && row.Limit != 0 {
			s.layOutRow(int32(i))
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		r.step, r.activity = s.Weight/max(r.activity, 1), 0
	}
}

// layOutRow gives a row, and adds it if it is not there yet.
func (s *search) layOutRow(i int32) *workingRow {
	if s.rowOf[i] == nil {
		floor := math.Inf(-1)
		if s.Rows[i].AtMost {
			floor = 0
		}
		s.rows = append(s.rows, workingRow{y: s.Y[i], anchor: s.Y[i], limit: s.Rows[i].Limit, floor: floor})
		s.rowOf[i] = &s.rows[len(s.rows)-1]
	}
	return s.rowOf[i]
}

// layOutColumn also adds the column's entries to the sizes of their rows, which activity holds meanwhile.
func (s *search) layOutColumn(j int) {
	column, first, size := s.Columns[j], len(s.terms), 0.0
	for _, entry := range s.EntriesOf(j) {
		if s.hasRow[entry.Row] {
			t := term{s.layOutRow(entry.Row), float64(entry.Value)}
			s.terms = append(s.terms, t)
			size += math.Abs(t.value)
			t.row.activity += math.Abs(t.value)
		}
	}
	v, own := variable{x: s.X[j], anchor: s.X[j], cost: column.Cost, upper: column.Upper}, s.terms[first:]
	if len(own) == 2 && own[0].value == 1 && own[1].value == -1 && column.Square == 0 {
		s.arcs, s.arcColumns = append(s.arcs, arc{v, own[0].row, own[1].row}), append(s.arcColumns, int32(j))
		s.terms = s.terms[:first]
		return
	}
	step, unused := 1/(s.Weight*max(size, 1)), term{row: &s.noRow}
	g := general{variable: v, step: step, shrink: 1 / (1 + 2*step*column.Square), terms: [3]term{unused, unused, unused}}
	if g.moreTerms = own[copy(g.terms[:], own):]; len(g.moreTerms) == 0 {
		s.terms = s.terms[:first]
	}
	s.generals, s.generalColumns = append(s.generals, g), append(s.generalColumns, int32(j))
}

// anchorHere makes the present point the anchor.
func (w *working) anchorHere() {
	for i := range w.arcs {
		w.arcs[i].anchor = w.arcs[i].x
	}
	for i := range w.generals {
		w.generals[i].anchor = w.generals[i].x
	}
	for i := range w.rows {
		w.rows[i].anchor = w.rows[i].y
	}
}
