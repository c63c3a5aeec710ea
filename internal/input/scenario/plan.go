package scenario

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// keepPlanFiles keeps the tables that [plan] names under keys that end in "file", so that the inputs
// of a run can be planned too. A run does not need them, so it is left to Table to miss one.
func (s *Scenario) keepPlanFiles(plan map[string]any) {
	for _, key := range slices.Sorted(maps.Keys(plan)) {
		if name, _ := plan[key].(string); name != "" && strings.HasSuffix(key, "file") {
			_, _ = s.readFile("plan."+key, name)
		}
	}
}

// Table reads the table whose file is named at key, in the manner of the call log, and keeps it so
// that the scenario can be saved with it. expect lists headers that the caller will look for.
func (s *Scenario) Table(key string, expect ...string) (*table.Table, error) {
	i := slices.IndexFunc(s.files, func(file inputFile) bool { return file.key == key })
	if i < 0 {
		name, _ := s.Document.Get(key).(string)
		if _, err := s.readFile(key, name); err != nil {
			return nil, err
		}
		i = len(s.files) - 1
	}
	var dialect table.Dialect
	keys, _ := s.Document.Get(planReadingKey).(map[string]any)
	if err := settings.Decode(planReadingKey, keys, s.Zone, &dialect); err != nil {
		return nil, s.Document.Locate(mistake.Under(planReadingKey, err))
	}
	dialect.Shared = true
	t, err := s.readLikeCalls(planReadingKey, dialect, s.files[i], expect)
	return t, s.Document.Locate(err)
}

const planReadingKey = "plan.reading"

// readLikeCalls reads a table whose keys for reading are in a section, and default to those of the call log.
func (s *Scenario) readLikeCalls(section string, d table.Dialect, file inputFile, expect []string) (*table.Table, error) {
	d.Encoding, d.Decimal = cmp.Or(d.Encoding, s.Calls.Encoding), cmp.Or(d.Decimal, s.Calls.Decimal)
	d.DateOrder, d.ClockChange = cmp.Or(d.DateOrder, s.Calls.DateOrder), cmp.Or(d.ClockChange, s.Calls.ClockChange)
	t, err := d.Read(section, []table.Source{{Name: file.path, Data: file.data}}, s.Zone, expect...)
	return t, mistake.Under(section, err)
}
