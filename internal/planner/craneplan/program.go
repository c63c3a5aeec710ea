package craneplan

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// A program is a MILP that knows the value of each of its variables in a plan of type P.
type program[P any] struct {
	// MILP has the same objective as a plan.
	MILP   milp.Model
	values []func(*P) float64
}

// Values gives the value of every variable in a plan, for a solver to start from.
func (m *program[P]) Values(plan P) []float64 {
	values := make([]float64, len(m.values))
	for i, value := range m.values {
		values[i] = value(&plan)
	}
	return values
}

func (m *program[P]) number(name string, low, high float64, value func(*P) float64) milp.Var {
	m.values = append(m.values, value)
	return m.MILP.Continuous(name, low, high)
}

// amount is a number that is not negative.
func (m *program[P]) amount(name string, value func(*P) float64) milp.Var {
	return m.number(name, 0, math.Inf(1), value)
}

func (m *program[P]) binary(name string, holds func(*P) bool) milp.Var {
	m.values = append(m.values, func(plan *P) float64 { return oneIf(holds(plan)) })
	return m.MILP.Binary(name)
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// name numbers things from 1, as the thesis does.
func name(stem string, indices ...int) string {
	for _, index := range indices {
		stem += fmt.Sprint("_", index+1)
	}
	return stem
}

func scaled(factor float64, terms []milp.Term) (result []milp.Term) {
	for _, term := range terms {
		result = append(result, term.Var.Times(factor*term.Factor))
	}
	return result
}
