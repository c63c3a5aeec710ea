package scenario

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// openTables are the tables whose keys only their readers know, beside those of the levels.
type openTables struct {
	Plugins map[string]map[string]any `key:"plugins"`
	// Policies are those that --policy NAME can choose.
	Policies map[string]map[string]any `key:"policies"`
	Plan     map[string]any            `key:"plan"`
}

// A Component is a model or a policy as a scenario configures it.
type Component struct {
	// Name is its table, such as "policy.quay".
	Name    string
	Use     string   `key:"use"`
	Command []string `key:"command"`
	// Dir is the working directory of Command.
	Dir string `key:"dir"`
	// SHA256 pins files of Command, and Fallback names the built-in policy that stands by.
	SHA256   []string `key:"sha256"`
	Fallback string   `key:"fallback"`
	// Group is the one that it is in, if any.
	Group string
	// Settings is the rest of its table, as JSON.
	Settings []byte
	// Files holds the files that its keys ending in _file name.
	Files map[string][]byte
}

func (s *Scenario) findComponents(plugins map[string]map[string]any) error {
	var mistakes []error
	add := func(name, byDefault string, table map[string]any) {
		component, err := s.component(name, byDefault, s.withHistory(name, table))
		var filesErr error
		if component.Files, filesErr = s.readFiles(name, table); err == nil && filesErr == nil {
			if name == "crane" && s.Moves.jobs != nil {
				component.Files["jobs_file"] = s.Moves.jobs
			}
			s.Components = append(s.Components, component)
		}
		mistakes = append(mistakes, mistake.Under(name, err), filesErr)
	}
	d := s.Document
	needed := slotsOf(d.Levels())
	for _, slot := range d.Catalog.Slots() {
		table, _ := d.Get(slot.Table).(map[string]any)
		if slices.Contains(needed, slot) {
			// Finding a built-in component asks each of the slot's to describe itself. The first is the default.
			if err := core.Catch(func() error { add(slot.Table, cmp.Or(d.Catalog.Names(slot.Table)...), table); return nil }); err != nil {
				mistakes = append(mistakes, fmt.Errorf("%s did not start: %w", slot.Table, err))
			}
		} else if table != nil {
			i := slices.IndexFunc(d.Catalog.Levels, func(level Level) bool { return slices.Contains(level.Slots(), slot) })
			mistakes = append(mistakes, mistake.In(slot.Table, "has no use without a [%s] table", d.Catalog.Levels[i].Table()))
		}
	}
	for _, level := range d.Catalog.Levels {
		if !d.Has(level.Table()) {
			mistakes = append(mistakes, level.CheckAbsent(d))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(plugins)) {
		add("plugins."+name, "", plugins[name])
	}
	if err := errors.Join(mistakes...); err != nil { // a group would miss the components that have mistakes
		return err
	}
	return s.findGroups()
}

// readFiles reads a component's files for it, since a component touches none.
func (s *Scenario) readFiles(name string, table map[string]any) (map[string][]byte, error) {
	files := map[string][]byte{}
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if path, _ := table[key].(string); path != "" && strings.HasSuffix(key, "_file") {
			file, err := s.readFile(name+"."+key, path)
			files[key], mistakes = file.data, append(mistakes, err)
		}
	}
	return files, errors.Join(mistakes...)
}

func (s *Scenario) component(name, byDefault string, table map[string]any) (c Component, err error) {
	ours, theirs := map[string]any{}, map[string]any{}
	for key, value := range table {
		if slices.Contains([]string{"use", "command", "dir", "sha256", "fallback"}, key) {
			ours[key] = value
		} else {
			theirs[key] = value
		}
	}
	c.Name = name
	if err := settings.Decode(name, ours, s.Zone, &c); err != nil {
		return c, err
	}
	if err := finite("", theirs); err != nil {
		return c, err
	}
	if c.Settings, err = json.Marshal(theirs); err != nil {
		return c, err
	}
	if c.Fallback != "" {
		if _, err := s.Document.Catalog.Fallback(name, c.Fallback); err != nil {
			return c, err
		}
	}
	if ours["command"] != nil {
		return c, s.placeCommand(&c)
	}
	if c.SHA256 != nil {
		return c, mistake.In("sha256", "pins the files of a command, and this table has none")
	}
	if c.Use == "" {
		if c.Use = byDefault; c.Use == "" {
			return c, mistake.In("command", `is missing; set it like command = ["python3", "my_plugin.py"]`)
		}
	}
	_, err = s.Document.Catalog.New(name, c.Use)
	return c, err
}

func (s *Scenario) placeCommand(c *Component) (err error) {
	d := s.Document
	_, commandByFlag := d.overrides[c.Name+".command"]
	switch {
	case len(c.Command) == 0 || c.Command[0] == "":
		return mistake.In("command", "is empty")
	case c.Use != "" && !commandByFlag:
		return mistake.In("command", "takes the place of use; give only one of the two")
	case !commandByFlag && !d.home.embedded:
		c.Dir = d.home.path(c.Dir)
	}
	c.Use = ""
	c.Dir, err = filepath.Abs(c.Dir)
	return err
}

// finite refuses TOML's nan and inf, which no setting means and JSON cannot carry.
func finite(path string, value any) error {
	var mistakes []error
	switch value := value.(type) {
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return mistake.In(strings.TrimPrefix(path, "."), "is %v; it must be a finite number", value)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			mistakes = append(mistakes, finite(path+"."+key, value[key]))
		}
	case []any:
		for i, item := range value {
			mistakes = append(mistakes, finite(path+"."+strconv.Itoa(i), item))
		}
	}
	return errors.Join(mistakes...)
}

// ComponentsIn gives those of the scenario's components that are in the given tables.
func (s *Scenario) ComponentsIn(tables ...string) []Component {
	return slices.DeleteFunc(slices.Clone(s.Components), func(c Component) bool { return !slices.Contains(tables, c.Name) })
}
