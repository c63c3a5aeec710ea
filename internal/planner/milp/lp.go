package milp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// Solvers differ over a constant in the objective, a row with no terms and a model with no rows. A
// last variable, held at 1 by a row of its own, does away with all three.
const (
	one          = "constant_one"
	oneRow       = "constant_is_one"
	objectiveRow = "objective"
)

// termsPerLine keeps lines within the 560 characters that the strictest readers take.
const termsPerLine = 4

// WriteLP writes the model in the LP format of CPLEX, which Gurobi, CBC and HiGHS read too.
func (m *Model) WriteLP(w io.Writer) error {
	out := bufio.NewWriter(w)
	m.writeObjective(out)
	fmt.Fprintln(out, "Subject To")
	for _, r := range m.rows {
		fmt.Fprintf(out, " %s:", r.name)
		if m.writeTerms(out, r.terms); len(r.terms) == 0 {
			writeTerm(out, 0, one)
		}
		fmt.Fprintf(out, " %s %s\n", r.relation, number(r.limit))
	}
	fmt.Fprintf(out, " %s: %s = 1\nBounds\n", oneRow, one)
	for _, c := range m.columns {
		fmt.Fprintf(out, " %s <= %s <= %s\n", number(c.low), c.name, number(c.high))
	}
	heading := "Generals\n"
	for _, c := range m.columns {
		if c.whole {
			fmt.Fprintf(out, "%s %s\n", heading, c.name)
			heading = ""
		}
	}
	fmt.Fprintln(out, "End")
	return out.Flush()
}

// writeObjective names every variable, at no cost too, so that a solver numbers them as we do.
func (m *Model) writeObjective(w io.Writer) {
	terms := make([]Term, len(m.columns))
	for v, c := range m.columns {
		terms[v] = Var(v).Times(c.cost)
	}
	fmt.Fprintf(w, "Minimize\n %s:", objectiveRow)
	m.writeTerms(w, terms)
	writeTerm(w, m.Constant, one)
	fmt.Fprintln(w)
}

func (m *Model) writeTerms(w io.Writer, terms []Term) {
	for i, term := range terms {
		if i > 0 && i%termsPerLine == 0 {
			fmt.Fprint(w, "\n  ")
		}
		writeTerm(w, term.Factor, m.columns[term.Var].name)
	}
}

func writeTerm(w io.Writer, factor float64, name string) {
	sign := "+"
	if factor < 0 {
		sign = "-"
	}
	fmt.Fprintf(w, " %s %s %s", sign, number(math.Abs(factor)), name)
}

func number(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "+inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == 0:
		return "0" // and not -0
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
