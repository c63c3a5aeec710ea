package study

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Flags are what the command line says of a study. Each one that is given takes the place of its
// key in the [study] table.
type Flags struct {
	scenario.Overrides
	Replications *int64
	Vary         []string
	KPI          string
	// Cases picks some of the table's cases by name.
	Cases []string
}

// load writes the flags into the document, which then holds the whole study and can be saved as it.
func (f Flags) load(d *scenario.Document) (*scenario.Scenario, error) {
	// Without policies to choose from, a policy's key can only be meant for the scenario's own.
	chosen := len(f.Policies) > 0 || d.Get("study.policies") != nil
	var general, ofPolicies []string
	for _, set := range f.Sets {
		if key, _, _ := strings.Cut(set, "="); chosen && policyKey(key) {
			ofPolicies = append(ofPolicies, set)
		} else {
			general = append(general, set)
		}
	}
	mistakes := []error{
		d.Apply(scenario.Overrides{Sets: general, Seed: f.Seed}),
		d.SetList("--policy", "study.policies", f.Policies, false),
		d.SetList("--vary", "study.vary", f.Vary, false),
		d.SetList("--set", "study.set", ofPolicies, true),
	}
	if f.Replications != nil {
		mistakes = append(mistakes, d.Set(fmt.Sprint("--replications ", *f.Replications), "study.replications", *f.Replications))
	}
	if f.KPI != "" {
		mistakes = append(mistakes, d.Set("--kpi "+f.KPI, "study.kpi", f.KPI))
	}
	s, err := d.Load()
	if err := errors.Join(append(mistakes, err)...); err != nil {
		return nil, err
	}
	return s, errors.Join(f.pickCases(s), f.checkSets(s))
}

func (f Flags) pickCases(s *scenario.Scenario) error {
	var names []string
	for _, c := range s.Study.Cases {
		names = append(names, c.Name)
	}
	for _, name := range f.Cases {
		if !slices.Contains(names, name) {
			return mistake.At("--case "+name, 0, "the study has no such case; %s", mistake.Hint(name, names))
		}
	}
	if len(f.Cases) == 0 {
		return nil
	}
	s.Study.Cases = slices.DeleteFunc(s.Study.Cases, func(c scenario.Case) bool { return !slices.Contains(f.Cases, c.Name) })
	var tables []any
	for _, c := range s.Study.Cases {
		tables = append(tables, map[string]any{"name": c.Name, "set": c.Set})
	}
	return s.Document.Set("--case", "study.cases", tables)
}

// checkSets refuses a --set that the study would undo, or that would make its settings alike.
func (f Flags) checkSets(s *scenario.Scenario) error {
	axes, _ := readAxes(s) // whose mistakes Plan reports
	var mistakes []error
	for _, set := range f.Sets {
		key, _, _ := strings.Cut(set, "=")
		for _, a := range axes {
			if a.changes(strings.TrimSpace(key)) {
				mistakes = append(mistakes, mistake.At("--set "+set, 0, "the study varies %s (%s); give its values with --vary alone", key, a.place))
			}
		}
	}
	return errors.Join(mistakes...)
}
