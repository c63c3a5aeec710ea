// Package catalog lists the built-in models and policies by the scenario table that names them.
package catalog

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/plugins/berth"
	"github.com/quaytwin/quaytwin/plugins/crane"
	"github.com/quaytwin/quaytwin/plugins/policy"
	"github.com/quaytwin/quaytwin/plugins/truck"
)

// A Slot is a place in a terminal that one component fills.
type Slot struct {
	// Table is its table in a scenario, and its component's name in a run.
	Table string
	// Choices gives a fresh copy of each built-in component for it. The first is the default.
	Choices func() []core.Component
	Policy  bool
	// Levels are those that need it.
	Levels []Level
}

// Slots are in the order in which their components step. The berth model comes before the
// cranes, so that they hear of a berthing in the round in which they are ordered to that ship.
var Slots = []Slot{
	{Table: "berth", Choices: berth.Models, Levels: []Level{Quay}},
	{Table: "crane", Choices: crane.Models, Levels: []Level{Quay, Transport}},
	{Table: "truck", Choices: truck.Models, Levels: []Level{Transport}},
	{Table: "hinterland", Choices: truck.Networks, Levels: []Level{Hinterland}},
	{Table: "policy.quay", Choices: policy.Quay, Policy: true, Levels: []Level{Quay}},
	{Table: "policy.transport", Choices: policy.Transport, Policy: true, Levels: []Level{Transport}},
	{Table: "policy.hinterland", Choices: policy.Hinterland, Policy: true, Levels: []Level{Hinterland}},
}

// A Level is a part of the port, named by the table whose presence brings it into a scenario.
type Level string

// The levels, from the sea inland.
const (
	Quay       Level = "calls"
	Transport  Level = "truck"
	Hinterland Level = "hinterland"
)

// Names lists the built-in components of the slot.
func (s Slot) Names() []string {
	var names []string
	for _, component := range s.Choices() {
		names = append(names, component.Describe().Name)
	}
	return names
}

// New makes the built-in component that a table names.
func New(table, use string) (core.Component, error) {
	for _, slot := range Slots {
		if slot.Table != table {
			continue
		}
		for _, component := range slot.Choices() {
			if component.Describe().Name == use {
				return component, nil
			}
		}
		return nil, mistake.In("use", "%q is not built in; %s", use, mistake.Hint(use, slot.Names()))
	}
	return nil, mistake.In("use", "nothing is built in for [%s]; give a command", table)
}

// A Watcher is a policy that can follow a run in which another gives the orders, and then take over.
type Watcher interface {
	core.Component
	Watch(in core.Input, orders []core.Message) error
}

// Fallback makes the built-in policy that is to stand by in a table.
func Fallback(table, name string) (Watcher, error) {
	var names []string
	for _, slot := range Slots {
		if slot.Table != table || !slot.Policy {
			continue
		}
		for _, component := range slot.Choices() {
			watcher, can := component.(Watcher)
			if can && component.Describe().Name == name {
				return watcher, nil
			} else if can {
				names = append(names, component.Describe().Name)
			}
		}
		return nil, mistake.In("fallback", "%q is not a built-in policy that can take over in mid-run; %s", name, mistake.Hint(name, names))
	}
	return nil, mistake.In("fallback", "only a policy can have one")
}

// Policies lists the built-in policies of every level.
func Policies() []string {
	var names []string
	for _, slot := range Slots {
		if slot.Policy {
			names = append(names, slot.Names()...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// LevelOf gives the table of the level that a built-in policy serves. Where several have one of
// that name, it is the first that the scenario has.
func LevelOf(name string, has func(Level) bool) (table string, found bool) {
	for _, slot := range Slots {
		if _, err := New(slot.Table, name); !slot.Policy || err != nil {
			continue
		}
		if slices.ContainsFunc(slot.Levels, has) {
			return slot.Table, true
		}
		table = cmp.Or(table, slot.Table)
	}
	return table, table != ""
}
