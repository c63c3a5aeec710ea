package scenario

import (
	"maps"
	"slices"
	"strings"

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
	return table.Read(s.files[i].path, s.files[i].data, table.Options{
		Encoding: s.Calls.Encoding, DateOrder: s.Calls.DateOrder, Decimal: s.Calls.Decimal, ClockChange: s.Calls.ClockChange,
		Zone: s.Zone, Section: "calls", Expect: expect,
	})
}
