package kpi

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/parser"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

var (
	wellFormed  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	methods     = []string{string(core.Last), string(core.Sum), string(core.Mean), string(core.Max), string(core.Percentile)}
	errReserved = errors.New("has a key that already means something in expressions; choose another")
)

// Faults says what is wrong with the figures and charts of a spec, whatever scenario it is used in.
func Faults(spec core.Spec) (faults []error) {
	for i, f := range spec.Figures {
		err := figureFault(f)
		if slices.ContainsFunc(spec.Figures[:i], func(earlier core.Figure) bool { return earlier.Key == f.Key }) {
			err = errors.New("is declared twice")
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("the figure %q %w", f.Key, err))
		}
	}
	for _, c := range spec.Charts {
		if c.Title == "" || c.Kind == "" || len(c.Fields) == 0 || slices.Contains(c.Fields, "") {
			faults = append(faults, fmt.Errorf("the chart %q needs a title, and the kind and fields of the samples that it draws", c.Title))
		}
	}
	return faults
}

// figureFault ends a sentence that begins with the figure.
func figureFault(f core.Figure) error {
	switch {
	case !wellFormed.MatchString(f.Key):
		return errors.New("needs a key of letters, digits and _ that starts with a letter")
	case isReserved(f.Key):
		return errReserved
	case f.Kind == "" || f.Field == "":
		return errors.New("needs the kind and the field of the samples that it comes from")
	case !slices.Contains(methods, string(f.Method)):
		return fmt.Errorf("has the unknown method %q; %s", f.Method, mistake.Hint(string(f.Method), methods))
	case f.Method == core.Percentile && !(f.Percentile > 0 && f.Percentile <= 100):
		return fmt.Errorf("has the percentile %g; it must be above 0 and at most 100", f.Percentile)
	case f.Method != core.Percentile && f.Percentile != 0:
		return fmt.Errorf("has a percentile, which the method %q does not use", f.Method)
	case f.Method == core.Percentile && f.Total:
		return errors.New("asks for a total, but a percentile is of single samples")
	case strings.ContainsAny(f.Label+f.Unit, "\r\n"):
		return errors.New("needs a label and a unit of one line")
	}
	return nil
}

// isReserved reports whether key is a function or a keyword of expressions, such as sum or not.
func isReserved(key string) bool {
	tree, err := parser.Parse(key)
	if _, isFunction := builtin.Index[key]; isFunction || err != nil {
		return true
	}
	_, isName := tree.Node.(*ast.IdentifierNode)
	return !isName
}
