package twin

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// A Sharer is a level whose components exchange too many messages to have a process each.
type Sharer interface {
	scenario.Level
	// SharedTables are the slots whose built-in components share one process by default.
	SharedTables() []string
}

// grouped returns a scenario's components, each with the group that it is in under a transport. The
// scenario's own groups come first, and a level's default takes the built-in components that are left.
func grouped(s *scenario.Scenario, transport Transport) []scenario.Component {
	components := slices.Clone(s.Components)
	if transport == Process {
		for _, level := range scenario.LevelsAs[Sharer](s.Document.Levels()) {
			groupByDefault(level, components)
		}
		return components
	}
	for i, c := range components {
		if c.Command == nil { // a user's program serves its whole group, and cannot be split
			components[i].Group = ""
		}
	}
	return components
}

func groupByDefault(level Sharer, components []scenario.Component) {
	name := level.Name()
	for slices.ContainsFunc(components, func(c scenario.Component) bool { return c.Group == name }) {
		name += "-default"
	}
	var sharing []*scenario.Component
	for i, c := range components {
		// A policy with a fallback must be able to fail without taking the others with it.
		if slices.Contains(level.SharedTables(), c.Name) && c.Command == nil && c.Fallback == "" && c.Group == "" {
			sharing = append(sharing, &components[i])
		}
	}
	if len(sharing) > 1 {
		for _, c := range sharing {
			c.Group = name
		}
	}
}

// group tells the clock, and each group, who runs ahead together and what is heard outside.
func (t *Twin) group(clock *core.Clock, alsoRead []string) {
	if t.scenario.Replay { // the host changes some of a policy's mail, so that must pass through it
		for _, player := range scenario.LevelsAs[Player](t.scenario.Document.Levels()) {
			alsoRead = slices.Concat(alsoRead, player.ReplayedTopics())
		}
	}
	for i, first := range t.members {
		if first.Group == "" || slices.ContainsFunc(t.members[:i], func(m member) bool { return m.Group == first.Group }) {
			continue
		}
		var names []string
		outside := slices.Clone(alsoRead)
		for _, m := range t.members {
			if m.Group == first.Group {
				names = append(names, m.Name)
			} else {
				outside = append(outside, m.spec.Reads...)
			}
		}
		first.process.ReadOutside(outside)
		clock.Group(names...)
	}
}
