package qp

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// Names are for whoever reads an export. Each is one word, and differs from all others.
type Names struct{ Columns, Rows []string }

// WriteMPS writes the problem in the free MPS format, with its squares in a QUADOBJ section.
func (p *Problem) WriteMPS(w io.Writer, names Names) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "NAME quaytwin FREE\nROWS\n N objective\n")
	for i, row := range p.Rows {
		kind := "E"
		if row.unlimited() {
			kind = "N"
		} else if row.AtMost {
			kind = "L"
		}
		fmt.Fprintln(out, "", kind, names.Rows[i])
	}
	fmt.Fprintln(out, "COLUMNS")
	for j, column := range p.Columns {
		fmt.Fprintln(out, "", names.Columns[j], "objective", column.Cost)
		for _, entry := range p.EntriesOf(j) {
			fmt.Fprintln(out, "", names.Columns[j], names.Rows[entry.Row], entry.Value)
		}
	}
	fmt.Fprintln(out, "RHS")
	for i, row := range p.Rows {
		if row.Limit != 0 && !row.unlimited() {
			fmt.Fprintln(out, " limits", names.Rows[i], row.Limit)
		}
	}
	fmt.Fprintln(out, "BOUNDS")
	for j, column := range p.Columns {
		if !math.IsInf(column.Upper, 1) {
			fmt.Fprintln(out, " UP bounds", names.Columns[j], column.Upper)
		}
	}
	fmt.Fprintln(out, "QUADOBJ")
	for j, column := range p.Columns {
		if column.Square > 0 { // the format halves what it is given
			fmt.Fprintln(out, "", names.Columns[j], names.Columns[j], 2*column.Square)
		}
	}
	fmt.Fprintln(out, "ENDATA")
	return out.Flush()
}

func (r Row) unlimited() bool { return math.IsInf(r.Limit, 1) }

// A chord of x² spans the larger of these two, the second as a share of where it starts. It lies
// above the square by at most 0.0025 or 0.5%.
const shortestChord, chordShare = 0.1, 0.15

// Linear gives the problem with each square replaced by chords. Its first variables are the columns.
// A column with a square must have a finite Upper.
func (p *Problem) Linear(names Names) *milp.Model {
	m, terms := &milp.Model{}, make([][]milp.Term, len(p.Rows))
	for j, column := range p.Columns {
		v := m.Continuous(names.Columns[j], 0, column.Upper)
		m.Minimise(v.Times(column.Cost))
		for _, entry := range p.EntriesOf(j) {
			terms[entry.Row] = append(terms[entry.Row], v.Times(float64(entry.Value)))
		}
	}
	for i, row := range p.Rows {
		if !row.AtMost {
			m.Exactly(names.Rows[i], row.Limit, terms[i]...)
		} else if !row.unlimited() {
			m.AtMost(names.Rows[i], row.Limit, terms[i]...)
		}
	}
	for j, column := range p.Columns {
		if column.Square > 0 {
			addChords(m, milp.Var(j), names.Columns[j], column)
		}
	}
	return m
}

func addChords(m *milp.Model, v milp.Var, name string, column Column) {
	sum := []milp.Term{v.Times(-1)}
	for from := 0.0; from < column.Upper; {
		to := min(from+max(shortestChord, chordShare*from), column.Upper)
		chord := m.Continuous(fmt.Sprint(name, "_chord", len(sum)), 0, to-from)
		m.Minimise(chord.Times(column.Square * (from + to)))
		sum, from = append(sum, chord.Times(1)), to
	}
	m.Exactly(name+"_chords", 0, sum...)
}

// Cost is the objective at a point.
func (p *Problem) Cost(x []float64) (cost float64) {
	for j, column := range p.Columns {
		cost += (column.Cost + column.Square*x[j]) * x[j]
	}
	return cost
}
