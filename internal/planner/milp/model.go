// Package milp states a mixed-integer linear program, writes it in the LP format, and has an
// installed solver solve it. It solves nothing itself.
package milp

import (
	"fmt"
	"math"
	"regexp"
)

// A Model is a program whose objective is to be least. The zero value is an empty one.
type Model struct {
	// Constant is added to the objective.
	Constant float64

	columns []column
	rows    []row
	taken   map[string]bool // the names of columns and rows
}

// A Var is a variable of a model, and its index in a slice of values.
type Var int

// A Term is a multiple of a variable.
type Term struct {
	Var    Var
	Factor float64
}

// Times gives a multiple of the variable.
func (v Var) Times(factor float64) Term { return Term{v, factor} }

type column struct {
	name      string
	low, high float64
	whole     bool
	cost      float64
}

type row struct {
	name     string
	terms    []Term
	relation string // as the LP format writes it
	limit    float64
}

// Continuous adds a variable. Either limit may be infinite. Names are for whoever reads the export,
// and are best written like start_3: others, and repeats, are changed to suit the format.
func (m *Model) Continuous(name string, low, high float64) Var {
	m.columns = append(m.columns, column{name: m.uniqueName(name), low: low, high: high})
	return Var(len(m.columns) - 1)
}

// Integer adds a variable that takes whole values.
func (m *Model) Integer(name string, low, high float64) Var {
	v := m.Continuous(name, low, high)
	m.columns[v].whole = true
	return v
}

// Binary adds a variable that is 0 or 1.
func (m *Model) Binary(name string) Var { return m.Integer(name, 0, 1) }

// Vars counts the variables, and so is the length of a slice of values.
func (m *Model) Vars() int { return len(m.columns) }

// Minimise adds terms to the objective.
func (m *Model) Minimise(terms ...Term) {
	for _, term := range terms {
		m.columns[term.Var].cost += term.Factor
	}
}

// AtMost requires that the terms add up to no more than limit.
func (m *Model) AtMost(name string, limit float64, terms ...Term) { m.add(name, "<=", limit, terms) }

// AtLeast requires that the terms add up to no less than limit.
func (m *Model) AtLeast(name string, limit float64, terms ...Term) { m.add(name, ">=", limit, terms) }

// Exactly requires that the terms add up to total.
func (m *Model) Exactly(name string, total float64, terms ...Term) { m.add(name, "=", total, terms) }

// add merges the terms of one variable, since solvers refuse a row that names it twice.
func (m *Model) add(name, relation string, limit float64, terms []Term) {
	merged, place := make([]Term, 0, len(terms)), make(map[Var]int, len(terms))
	for _, term := range terms {
		if i, seen := place[term.Var]; seen {
			merged[i].Factor += term.Factor
		} else {
			place[term.Var], merged = len(merged), append(merged, term)
		}
	}
	m.rows = append(m.rows, row{m.uniqueName(name), merged, relation, limit})
}

var (
	unsafeLetters = regexp.MustCompile(`[^A-Za-z0-9_]`)
	// A reader of the format may take these for a number or, as they have no underscore, a keyword.
	unsafeName = regexp.MustCompile(`(?i)^([0-9_]|e[0-9]|inf|nan|[^_]*$)`)
)

// uniqueName gives a name that every reader of the LP format takes, and that is not in use.
func (m *Model) uniqueName(wanted string) string {
	const longest = 80
	if m.taken == nil {
		m.taken = map[string]bool{one: true, oneRow: true, objectiveRow: true}
	}
	name := unsafeLetters.ReplaceAllString(wanted[:min(len(wanted), longest)], "_")
	if unsafeName.MatchString(name) {
		name = "x_" + name
	}
	for m.taken[name] {
		name = fmt.Sprintf("%s_%d", name, len(m.taken))
	}
	m.taken[name] = true
	return name
}

// Objective gives the objective at some values.
func (m *Model) Objective(values []float64) float64 {
	total := m.Constant
	for v, c := range m.columns {
		total += c.cost * values[v]
	}
	return total
}

// Tolerance is how far a value may be off, as a share of the size of the numbers involved. It
// allows for a solver's own tolerance, and for the eight digits that CBC prints.
const Tolerance = 1e-6

// Check reports the first limit or constraint that the values break.
func (m *Model) Check(values []float64) error {
	if len(values) != len(m.columns) {
		return fmt.Errorf("there are %d values for %d variables", len(values), len(m.columns))
	}
	for v, c := range m.columns {
		x := values[v]
		slack := Tolerance * (1 + math.Abs(x))
		if math.IsNaN(x) || math.IsInf(x, 0) || x < c.low-slack || x > c.high+slack {
			return fmt.Errorf("%s is %g, outside %g to %g", c.name, x, c.low, c.high)
		}
		if c.whole && math.Abs(x-math.Round(x)) > 10*Tolerance {
			return fmt.Errorf("%s is %g, which is not whole", c.name, x)
		}
	}
	for _, r := range m.rows {
		sum, size := 0.0, 1.0
		for _, term := range r.terms {
			sum += term.Factor * values[term.Var]
			size += math.Abs(term.Factor) * max(1, math.Abs(values[term.Var]))
		}
		if slack := Tolerance * size; (r.relation != ">=" && sum > r.limit+slack) || (r.relation != "<=" && sum < r.limit-slack) {
			return fmt.Errorf("%s comes to %g, and must be %s %g", r.name, sum, r.relation, r.limit)
		}
	}
	return nil
}
