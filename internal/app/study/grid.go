package study

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// caseKey stands for the name of the case among the varied keys.
const caseKey = "case"

// A change is one that a study makes to its scenario, with the place that asked for it.
type change struct {
	scenario.Change
	place string
}

// A setting is a point of the grid, or a step along one of its axes.
type setting struct {
	results.Setting
	changes []change
}

// An axis is a dimension of the grid: the cases, or keys that move together.
type axis struct {
	keys  []string
	place string
	steps []setting
}

func (a axis) changes(key string) bool {
	return slices.ContainsFunc(a.steps, func(s setting) bool {
		return slices.ContainsFunc(s.changes, func(c change) bool { return c.Key == key })
	})
}

// readAxes puts the cases first, so that a varied key holds over a case that sets it too.
func readAxes(s *scenario.Scenario) (axes []axis, err error) {
	var mistakes []error
	if len(s.Study.Cases) > 0 {
		axes = append(axes, caseAxis(s))
	}
	for i, text := range s.Study.Vary {
		place, _ := s.Document.Place(fmt.Sprint("study.vary.", i))
		a, err := parseAxis(place, text)
		axes, mistakes = append(axes, a), append(mistakes, err)
	}
	varied := map[string]bool{}
	for _, a := range axes {
		mistakes = append(mistakes, a.check(varied))
	}
	return axes, errors.Join(mistakes...)
}

func caseAxis(s *scenario.Scenario) axis {
	a := axis{keys: []string{caseKey}}
	a.place, _ = s.Document.Place("study.cases")
	for i, c := range s.Study.Cases {
		step := setting{Setting: results.Setting{Name: c.Name, Values: map[string]string{caseKey: c.Name}}}
		for _, set := range c.Changes() {
			place, _ := s.Document.Place(fmt.Sprintf("study.cases.%d.set.%s", i, set.Key))
			step.changes = append(step.changes, change{set, place})
		}
		a.steps = append(a.steps, step)
	}
	return a
}

// parseAxis reads KEY=V1,V2 or, for keys that move together, KEY:KEY=V1:W1,V2:W2.
func parseAxis(place, text string) (axis, error) {
	keys, list, _ := strings.Cut(text, "=")
	a := axis{place: place}
	if strings.TrimSpace(list) == "" {
		return a, mistake.At(place, 0, "expected KEY=V1,V2, such as crane.count=5,7 or berth.count:crane.count=2:5,3:7")
	}
	for key := range strings.SplitSeq(keys, ":") {
		a.keys = append(a.keys, strings.TrimSpace(key))
	}
	for _, item := range scenario.SplitList(list) {
		values := []string{item}
		if len(a.keys) > 1 {
			values = scenario.Split(item, ':')
		}
		if len(values) != len(a.keys) || slices.ContainsFunc(values, func(v string) bool { return strings.TrimSpace(v) == "" }) {
			return a, mistake.At(place, 0, "%q needs one value for each of %s", item, strings.Join(a.keys, ":"))
		}
		a.steps = append(a.steps, a.step(values))
	}
	return a, nil
}

func (a axis) step(values []string) setting {
	step := setting{Setting: results.Setting{Values: map[string]string{}}}
	for i, key := range a.keys {
		text := strings.TrimSpace(values[i])
		step.Name, step.Values[key] = strings.TrimSpace(step.Name+" "+key+"="+text), text
		step.changes = append(step.changes, change{scenario.Change{Key: key, Value: scenario.ParseValue(text)}, a.place})
	}
	return step
}

// check notes the axis's keys in varied, which holds those of the axes before it.
func (a axis) check(varied map[string]bool) error {
	for _, key := range a.keys {
		if varied[key] {
			return mistake.At(a.place, 0, "%s is varied twice", key)
		}
		varied[key] = true
	}
	named := map[string]bool{}
	for _, step := range a.steps {
		if named[step.Name] {
			return mistake.At(a.place, 0, "%s is there twice", step.Name)
		}
		named[step.Name] = true
		for _, c := range step.changes {
			if table, _, _ := strings.Cut(c.Key, "."); table == "seed" || table == "study" {
				return mistake.At(c.place, 0, "%s cannot be varied: every setting has the same replications, on the same seeds", c.Key)
			}
		}
	}
	return nil
}

// grid gives every combination of the axes' steps. The last axis moves fastest.
func grid(s *scenario.Scenario, axes []axis) ([]setting, error) {
	common := setting{Setting: results.Setting{Values: map[string]string{}}}
	for i, set := range s.Study.Set {
		place, _ := s.Document.Place(fmt.Sprint("study.set.", i))
		key, text, found := strings.Cut(set, "=")
		if !found {
			return nil, mistake.At(place, 0, "expected KEY=VALUE, such as policy.quay.horizon=4")
		}
		common.changes = append(common.changes, change{scenario.Change{Key: strings.TrimSpace(key), Value: scenario.ParseValue(text)}, place})
	}
	settings := []setting{common}
	for _, a := range axes {
		if len(settings)*len(a.steps) > maxSettings {
			return nil, mistake.At(a.place, 0, "makes a grid of more than %d settings; vary less", maxSettings)
		}
		var longer []setting
		for _, before := range settings {
			for _, step := range a.steps {
				longer = append(longer, before.with(step))
			}
		}
		settings = longer
	}
	settings[0].Name = cmp.Or(settings[0].Name, "base")
	return settings, nil
}

func (s setting) with(step setting) setting {
	s.Name, s.changes = strings.TrimSpace(s.Name+" "+step.Name), slices.Concat(s.changes, step.changes)
	s.Values = maps.Clone(s.Values)
	maps.Copy(s.Values, step.Values)
	return s
}
