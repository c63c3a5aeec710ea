package scenario

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// Study is the [study] table: what compare does where its flags say nothing.
type Study struct {
	Policies     []string `key:"policies" doc:"the policies to compare, each as for --policy; the scenario's own by default"`
	Replications int      `key:"replications" min:"1" max:"1e6" doc:"how many seeds each policy meets in each setting"`
	Vary         []string `key:"vary" doc:"the keys to vary, each as for --vary"`
	Set          []string `key:"set" doc:"policy.LEVEL.KEY=VALUE, for each compared policy that has the key"`
	KPI          string   `key:"kpi" doc:"the KPI that the table and the charts lead with"`
	Cases        []Case   `key:"cases"`
}

// A Case is a named group of changes, which a study takes in turn.
type Case struct {
	Name string         `key:"name" need:"true" doc:"what results call the case"`
	Set  map[string]any `key:"set" doc:"the keys that the case changes, such as set.crane.count = 9"`
}

// A Change is a value for a key.
type Change struct {
	Key   string
	Value any
}

// Changes lists the keys that the case sets, in their order.
func (c Case) Changes() []Change { return leaves("", c.Set) }

func leaves(prefix string, table map[string]any) (changes []Change) {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if inner, isTable := table[key].(map[string]any); isTable {
			changes = append(changes, leaves(prefix+key+".", inner)...)
		} else {
			changes = append(changes, Change{prefix + key, table[key]})
		}
	}
	return changes
}

// Place is where a key was given, as a mistake would name it, and whether that is a flag.
func (d *Document) Place(key string) (place string, byFlag bool) {
	file, line := d.placeOf(key)
	if line == 0 {
		return file, file != d.File
	}
	return fmt.Sprintf("%s:%d", file, line), false
}

// Digest writes all that decides the scenario's results to a hash: its keys and its tables. Where
// the files are is left out, so that a study can move to another folder or machine.
func (s *Scenario) Digest(hash io.Writer) error {
	d := s.Document.Clone()
	delete(d.tree, "study")
	delete(d.tree, "policies") // the one in use has been copied to its level
	d.tree["format"], d.tree["name"], d.tree["seed"] = nil, nil, int64(s.Seed)
	maps.DeleteFunc(d.tree, func(_ string, value any) bool { return value == nil })
	for _, c := range s.Components {
		if table, ok := d.Get(c.Name).(map[string]any); ok {
			delete(table, "dir")
		}
	}
	var failures []error
	for _, file := range s.files {
		_, err := hash.Write(file.data)
		failures = append(failures, err, d.Set("", file.key, int64(len(file.data))))
	}
	text, err := d.Text()
	if err == nil {
		_, err = hash.Write(text)
	}
	return errors.Join(append(failures, err)...)
}

// SaveTables adds a variant's own tables to the folder in which its base has been saved, under the
// names by which the study asks for them. One that is named by a path out of the folder is left.
func (s *Scenario) SaveTables(dir string, base *Scenario) error {
	for _, file := range s.files {
		name := file.name
		if !filepath.IsLocal(name) || slices.ContainsFunc(base.files, func(f inputFile) bool { return f.path == file.path }) {
			continue
		}
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := writeNew(path, file.data); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}

// SetList puts the values of a repeated flag at a key, after the items that are there if keep is
// set. A mistake in an item is blamed on its own flag. No values change nothing.
func (d *Document) SetList(flag, key string, values []string, keep bool) error {
	if len(values) == 0 {
		return nil
	}
	var items []any
	if before := d.Get(key); keep && before != nil {
		var isList bool
		if items, isList = before.([]any); !isList {
			items = []any{before}
		}
	}
	for _, value := range values {
		d.overrides[fmt.Sprint(key, ".", len(items))] = flag + " " + value
		items = append(items, value)
	}
	return d.Set(flag, key, items)
}
