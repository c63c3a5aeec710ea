package scenario

import (
	"slices"
	"sync"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Level is a part of the port, as far as the reader must know it.
type Level interface {
	// Name is what the manual calls it, such as "quay".
	Name() string
	// Table is the table whose presence brings it into a scenario.
	Table() string
	// Slots are the components that it needs. Two levels may need the same one.
	Slots() []Slot
	// CheckAbsent finds the settings of a scenario without this level that would need it.
	CheckAbsent(*Document) error
}

// An Extension is a level that only adds to another, and whose state follows from the time alone.
type Extension interface {
	// Extends gives the other's table.
	Extends() string
}

// A Slot is a place in a terminal that one component fills.
type Slot struct {
	// Table is its table in a scenario, and its component's name in a run. A policy's is "policy.LEVEL".
	Table  string
	Policy bool
}

// A Catalog is what scenarios can be made of. Every document carries the one that opened it.
type Catalog struct {
	// Levels are in order from the sea inland. A scenario that names none has the first.
	Levels []Level
	// Components gives, by the table of a slot, a fresh copy of each built-in component. The first is the default.
	Components map[string]func() []core.Component

	names sync.Map // by table; describing every component for each run would cost more than a short run
}

// LevelsAs gives those of the levels that have the methods of L, which is what a consumer needs of one.
func LevelsAs[L any](levels []Level) (those []L) {
	for _, level := range levels {
		if level, is := level.(L); is {
			those = append(those, level)
		}
	}
	return those
}

// Slots lists the slots of all levels in the order in which their components step: the models, then the policies.
func (c *Catalog) Slots() []Slot { return slotsOf(c.Levels) }

func slotsOf(levels []Level) (slots []Slot) {
	for _, policies := range []bool{false, true} {
		for _, level := range levels {
			for _, slot := range level.Slots() {
				if slot.Policy == policies && !slices.Contains(slots, slot) {
					slots = append(slots, slot)
				}
			}
		}
	}
	return slots
}

// Choices gives a fresh copy of each built-in component for a table.
func (c *Catalog) Choices(table string) []core.Component {
	if c.Components[table] == nil {
		return nil
	}
	return c.Components[table]()
}

// Names lists the built-in components for a table.
func (c *Catalog) Names(table string) (names []string) {
	if known, found := c.names.Load(table); found {
		return slices.Clone(known.([]string))
	}
	for _, component := range c.Choices(table) {
		names = append(names, component.Describe().Name)
	}
	c.names.Store(table, slices.Clone(names))
	return names
}

// New makes the built-in component that a table names.
func (c *Catalog) New(table, use string) (core.Component, error) {
	choices := c.Choices(table)
	if len(choices) == 0 {
		return nil, mistake.In("use", "nothing is built in for [%s]; give a command", table)
	}
	if i := slices.Index(c.Names(table), use); i >= 0 {
		return choices[i], nil
	}
	return nil, mistake.In("use", "%q is not built in; %s", use, mistake.Hint(use, c.Names(table)))
}

// A Watcher is a policy that can follow a run in which another gives the orders, and then take over.
type Watcher interface {
	core.Component
	Watch(in core.Input, orders []core.Message) error
}

// Fallback makes the built-in policy that is to stand by in a table.
func (c *Catalog) Fallback(table, name string) (Watcher, error) {
	if !slices.Contains(c.Slots(), Slot{Table: table, Policy: true}) {
		return nil, mistake.In("fallback", "only a policy can have one")
	}
	var names []string
	for _, component := range c.Choices(table) {
		watcher, can := component.(Watcher)
		if can && component.Describe().Name == name {
			return watcher, nil
		} else if can {
			names = append(names, component.Describe().Name)
		}
	}
	return nil, mistake.In("fallback", "%q is not a built-in policy that can take over in mid-run; %s", name, mistake.Hint(name, names))
}

// Policies lists the built-in policies of every level.
func (c *Catalog) Policies() (names []string) {
	for _, table := range policyTables(c.Levels) {
		names = append(names, c.Names(table)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func policyTables(levels []Level) (tables []string) {
	for _, slot := range slotsOf(levels) {
		if slot.Policy {
			tables = append(tables, slot.Table)
		}
	}
	return tables
}

// tables lists the tables that the levels and their components read.
func (c *Catalog) tables() (tables []string) {
	for _, slot := range c.Slots() {
		tables = append(tables, slot.Table)
	}
	for _, level := range c.Levels {
		tables = append(tables, level.Table())
	}
	return tables
}

// Levels lists the levels that the scenario models: those whose table it has, or an earlier level has as a slot.
func (d *Document) Levels() []Level {
	var levels []Level
	for _, level := range d.Catalog.Levels {
		implied := level.Table() == "truck" && d.Get(historyKey) != nil // a move history brings the default fleet
		fillsIt := func(earlier Level) bool { return slices.Contains(earlier.Slots(), Slot{Table: level.Table()}) }
		if d.Get(level.Table()) != nil || implied || slices.ContainsFunc(levels, fillsIt) {
			levels = append(levels, level)
		}
	}
	if len(levels) == 0 {
		return d.Catalog.Levels[:1]
	}
	return levels
}

// Has reports whether the scenario models the level that a table brings in.
func (d *Document) Has(table string) bool {
	return slices.ContainsFunc(d.Levels(), func(level Level) bool { return level.Table() == table })
}

// tableOfPolicy gives the table that a built-in policy belongs in. Where several levels have one of
// that name, it is that of the first which the scenario has.
func (d *Document) tableOfPolicy(name string) (table string, found bool) {
	for _, table := range slices.Concat(policyTables(d.Levels()), policyTables(d.Catalog.Levels)) {
		if slices.Contains(d.Catalog.Names(table), name) {
			return table, true
		}
	}
	return "", false
}
