package scenario

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// NamedPolicies lists the scenario's [policies.NAME] tables.
func (d *Document) NamedPolicies() []string {
	tables, _ := d.tree["policies"].(map[string]any)
	return slices.Sorted(maps.Keys(tables))
}

func (d *Document) namedPolicy(name string) (table map[string]any, found bool) {
	tables, _ := d.tree["policies"].(map[string]any)
	table, found = tables[name].(map[string]any)
	return table, found
}

// UsePolicy puts a policy, written as NAME[:KEY=VALUE,…], in the place of the one at its level.
// LEVEL.NAME picks among built-in policies of one name. Mistakes in the choice are blamed on flag.
func (d *Document) UsePolicy(flag, choice string) (level string, err error) {
	name, assignments, _ := strings.Cut(choice, ":")
	level, builtIn := d.tableOfPolicy(name)
	table, named := d.namedPolicy(name)
	if of, short, _ := strings.Cut(name, "."); !named && slices.Contains(d.policyLevels(), of) && slices.Contains(d.Catalog.Names("policy."+of), short) {
		level, name, builtIn = "policy."+of, short, true
	}
	switch {
	case named:
		level, err = d.useNamed(name, table)
	case !builtIn:
		err = mistake.At(flag, 0, "there is no policy %q; %s", name, mistake.Hint(name, append(d.Catalog.Policies(), d.NamedPolicies()...)))
	case d.Get(level+".use") != name: // naming the scenario's own policy keeps its settings
		err = d.Set(flag, level, map[string]any{"use": name})
	}
	if err != nil {
		return level, err
	}
	var mistakes []error
	for _, assignment := range SplitList(assignments) {
		mistakes = append(mistakes, d.Assign(flag, level+".", assignment))
	}
	return level, errors.Join(mistakes...)
}

// useNamed copies a [policies.NAME] table to its level.
func (d *Document) useNamed(name string, table map[string]any) (level string, err error) {
	key := "policies." + name
	table = plain(table).(map[string]any)
	if table["use"] == nil && table["command"] == nil {
		if _, builtIn := d.tableOfPolicy(name); !builtIn {
			return "", d.Locate(mistake.In(key, `needs use = "NAME" or command = ["python3", "my_policy.py"]`))
		}
		table["use"] = name
	}
	use, _ := table["use"].(string)
	level, _ = d.tableOfPolicy(use)
	if given, isText := table["level"].(string); table["level"] != nil {
		if level = "policy." + given; !isText || !slices.Contains(d.policyLevels(), given) {
			return "", d.Locate(mistake.In(key+".level", "is not a level; %s", mistake.Hint(given, d.policyLevels())))
		}
	}
	if level = cmp.Or(level, cmp.Or(policyTables(d.Levels())...)); level == "" {
		return "", d.Locate(mistake.In(key, "has no use, since no level of this scenario has a policy"))
	}
	delete(table, "level")
	if err := d.Set(d.File, level, table); err != nil {
		return "", err
	}
	d.lines, d.overrides = moved(d.lines, key, level), moved(d.overrides, key, level)
	return level, nil
}

// policyLevels lists what the level of a named policy may be.
func (d *Document) policyLevels() (names []string) {
	for _, table := range policyTables(d.Catalog.Levels) {
		names = append(names, strings.TrimPrefix(table, "policy."))
	}
	return names
}

// moved gives the keys of a table that was copied the places of its original, so that a mistake
// points at what the user wrote.
func moved[V any](places map[string]V, from, to string) map[string]V {
	after := maps.Clone(places)
	maps.DeleteFunc(after, func(key string, _ V) bool { return strings.HasPrefix(key+".", to+".") })
	for key, place := range places {
		if strings.HasPrefix(key+".", from+".") {
			after[to+key[len(from):]] = place
		}
	}
	return after
}

// anchorPolicies gives each named policy with a command its full working directory, so that the
// table means the same in the copy that is saved with the results.
func (d *Document) anchorPolicies() error {
	for _, name := range d.NamedPolicies() {
		table, _ := d.namedPolicy(name)
		dir, isText := table["dir"].(string)
		if table["command"] == nil || (table["dir"] != nil && !isText) {
			continue
		}
		if _, byFlag := d.Place("policies." + name + ".command"); !byFlag && !d.home.embedded {
			dir = d.home.path(dir)
		}
		dir, err := filepath.Abs(dir)
		if err != nil {
			return err
		}
		table["dir"] = dir
	}
	return nil
}
