package scenario

import (
	"errors"
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// findGroups marks the components that the [groups] table puts in one process.
func (s *Scenario) findGroups() error {
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(s.Groups)) {
		mistakes = append(mistakes, mistake.Under("groups."+name, s.findGroup(name)))
	}
	return errors.Join(mistakes...)
}

func (s *Scenario) findGroup(group string) error {
	var names []string
	for _, c := range s.Components {
		names = append(names, c.Name)
	}
	if len(s.Groups[group]) < 2 || group == "" {
		return mistake.New(`needs a name and two components or more, such as yard = ["crane", "truck", "policy.transport"]`)
	}
	var first *Component
	for _, name := range s.Groups[group] {
		i := slices.Index(names, name)
		if i < 0 {
			return mistake.New("the scenario has no component %q; %s", name, mistake.Hint(name, names))
		}
		c := &s.Components[i]
		if first == nil {
			first = c
		}
		switch {
		case c.Group != "":
			return mistake.New("%s is in the group %s already", name, c.Group)
		case !slices.Equal(c.Command, first.Command) || (c.Command != nil && c.Dir != first.Dir):
			return mistake.New("%s and %s cannot share a process: all must be built in, or have the same command", first.Name, name)
		case c.Fallback != "":
			return mistake.New("%s has a fallback, and so needs a process of its own", name)
		}
		c.Group = group
	}
	return nil
}
