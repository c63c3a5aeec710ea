// Package kpi works out the figures that no level knows of: those that components declare, and
// those that a scenario defines as expressions.
package kpi

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Level is what this package needs of a level.
type Level interface {
	Name() string
	Figures() []core.Figure
	// Variables are what expressions can read besides figures, with their values in a run that lacks
	// the level. One that has a figure's key stands in where a run lacks that figure.
	Variables() rules.Variables
}

// A Set is all the figures that a scenario's runs can have. One goroutine may use it at a time.
type Set struct {
	results.Legend
	// variables has NaN for each figure, since one that a run lacks must not pass for zero.
	variables rules.Variables
	own       map[string]*rules.Program[rules.Variables, float64]
}

// NewSet starts with the built-in figures.
func NewSet[L Level](levels []L, currency, loadUnit string) *Set {
	s := &Set{Legend: results.Legend{Currency: currency, LoadUnit: loadUnit}, variables: rules.Variables{}}
	for _, level := range levels {
		s.add(level.Name(), level.Figures())
	}
	for _, level := range levels {
		maps.Copy(s.variables, level.Variables())
	}
	return s
}

func (s *Set) add(group string, figures []core.Figure, charts ...core.Chart) {
	s.Add(group, figures, charts...)
	for _, figure := range figures {
		if wellFormed.MatchString(figure.Key) { // or else it is a family
			s.variables[figure.Key] = math.NaN()
		}
	}
}

// Declare adds the figures and charts of the component in a table, and blames that table for a fault.
func (s *Set) Declare(table string, spec core.Spec) error {
	faults := Faults(spec)
	for _, figure := range spec.Figures {
		if other, taken := s.Find(figure.Key); taken {
			faults = append(faults, fmt.Errorf("the figure %q is also one of %s; give it another key", figure.Key, owner(other)))
		} else if s.variables[figure.Key] != nil {
			faults = append(faults, fmt.Errorf("the figure %q %w", figure.Key, errReserved))
		}
	}
	for i, fault := range faults {
		faults[i] = mistake.In(table, "%v", fault)
	}
	s.add(table, spec.Figures, spec.Charts...)
	return errors.Join(faults...)
}

func owner(figure results.Figure) string {
	if figure.Declared {
		return "[" + figure.Group + "]"
	}
	return "the " + figure.Group + " level"
}

// Define adds the figures of a scenario's [kpis] table, which can read all the others.
func (s *Set) Define(sources map[string]string, common *pb.Common) error {
	s.own = map[string]*rules.Program[rules.Variables, float64]{}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		var err error
		switch other, taken := s.Find(name); {
		case other.Declared:
			err = fmt.Errorf("is also a figure of %s; give it another name", owner(other))
		case taken || !wellFormed.MatchString(name):
			err = errors.New("needs a name of letters, digits and _ that no built-in KPI has")
		default:
			s.Figures = append(s.Figures, other)
			s.own[name], err = rules.CompileWith[float64](s.variables, sources[name], rules.Options(common)...)
		}
		if err != nil {
			mistakes = append(mistakes, mistake.In("kpis."+name, "%w", err))
		}
	}
	return errors.Join(mistakes...)
}

// AddOwn adds to a run's figures all of the scenario's that it can work out. It calls variables,
// which gives those of the run's levels, only if there are any.
func (s *Set) AddOwn(kpis map[string]float64, variables func() rules.Variables) error {
	if len(s.own) == 0 {
		return nil
	}
	env := maps.Clone(s.variables)
	maps.Copy(env, variables())
	for key, value := range kpis {
		if env[key] != nil {
			env[key] = value
		}
	}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(s.own)) {
		value, err := s.own[name].Run(&env)
		if err == nil && math.IsInf(value, 0) {
			err = fmt.Errorf("the result is %g", value)
		}
		if err != nil {
			mistakes = append(mistakes, mistake.In("kpis."+name, "fails: %v%s", err, s.lacking(name, env)))
			continue
		}
		kpis[name] = value
	}
	return errors.Join(mistakes...)
}

// lacking ends a message with a figure that an expression reads and the run does not have.
func (s *Set) lacking(name string, env rules.Variables) string {
	for _, figure := range s.Figures {
		if value, _ := env[figure.Key].(float64); math.IsNaN(value) && s.own[name].Uses(figure.Key) {
			return "; this run has no " + figure.Key
		}
	}
	return ""
}

// Share is a part of a whole, or 0 where there is no whole.
func Share(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}
