package rules

import "math"

// A Range holds every value that an expression may take. Rounding keeps the order of numbers, so
// arithmetic on its ends bounds the computed values exactly.
type Range struct{ Low, High float64 }

// The ranges of a condition that holds throughout, and of one that never does.
var (
	True  = Range{1, 1}
	False = Range{0, 0}
)

// Unknown is the range of an expression that may fail. Arithmetic passes its NaN on.
var Unknown = Range{math.NaN(), math.NaN()}

var either = Range{0, 1}

var unaryOperators = map[string]func(Range) Range{
	"-": Range.negated, "!": Range.not, "not": Range.not,
}

var logicalOperators = map[string]func(a, b Range) Range{
	"&&": Range.and, "and": Range.and, "||": Range.or, "or": Range.or,
}

var numberOperators = map[string]func(a, b Range) Range{
	"+": Range.plus, "-": func(a, b Range) Range { return a.plus(b.negated()) },
	"*": Range.times, "/": Range.over, "**": Range.power, "^": Range.power,
	"<": Range.below, ">": func(a, b Range) Range { return b.below(a) },
	">=": func(a, b Range) Range { return a.below(b).not() }, "<=": func(a, b Range) Range { return b.below(a).not() },
	"min": func(a, b Range) Range { return a.corners(b, math.Min) }, "max": func(a, b Range) Range { return a.corners(b, math.Max) },
}

// IsKnown is false for Unknown, and for what is computed from it.
func (r Range) IsKnown() bool { return r.Low <= r.High }

func (r Range) union(other Range) Range { return Range{min(r.Low, other.Low), max(r.High, other.High)} }
func (r Range) negated() Range          { return Range{-r.High, -r.Low} }
func (r Range) not() Range              { return Range{1 - r.High, 1 - r.Low} }
func (r Range) and(other Range) Range   { return r.choose(other, False) }
func (r Range) or(other Range) Range    { return r.choose(True, other) }
func (r Range) hasZero() bool           { return r.Low <= 0 && r.High >= 0 }
func (r Range) isEndless() bool         { return math.IsInf(r.Low, 0) || math.IsInf(r.High, 0) }

// corners bounds an operation that has its least and greatest values at the ends of its operands.
func (r Range) corners(other Range, operate func(a, b float64) float64) Range {
	if !r.IsKnown() || !other.IsKnown() {
		return Unknown
	}
	a, b, c, d := operate(r.Low, other.Low), operate(r.Low, other.High), operate(r.High, other.Low), operate(r.High, other.High)
	return Range{min(a, b, c, d), max(a, b, c, d)}
}

func (r Range) plus(other Range) Range {
	return r.corners(other, func(a, b float64) float64 { return a + b })
}

func (r Range) times(other Range) Range {
	if r.hasZero() && other.isEndless() || r.isEndless() && other.hasZero() {
		return Unknown
	}
	return r.corners(other, func(a, b float64) float64 { return a * b })
}

func (r Range) over(other Range) Range {
	if other.hasZero() {
		return Unknown
	}
	return r.corners(other, func(a, b float64) float64 { return a / b })
}

// power leaves a margin, because math.Pow is not rounded exactly.
func (r Range) power(other Range) Range {
	if r.Low < 0 {
		return Unknown
	}
	const margin = 1e-12
	result := r.corners(other, math.Pow)
	return Range{result.Low * (1 - margin), result.High * (1 + margin)}
}

func (r Range) below(other Range) Range {
	switch {
	case !r.IsKnown() || !other.IsKnown():
		return Unknown
	case r.High < other.Low:
		return True
	case r.Low >= other.High:
		return False
	}
	return either
}

// choose is the range of the expression r ? yes : no.
func (r Range) choose(yes, no Range) Range {
	switch r {
	case True:
		return yes
	case False:
		return no
	case either:
		return yes.union(no)
	}
	return Unknown
}
