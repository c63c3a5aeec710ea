// Package roles finds a model's settings by what they mean, whatever the model calls them, so that
// calibration and what-ifs can change a user's model as they change a built-in one.
package roles

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
)

// The roles of a crane model's settings. Package sdk documents them.
const (
	CraneCount       = "crane_count"
	CraneRate        = "crane_rate"
	MinCranes        = "min_cranes"
	MaxCranes        = "max_cranes"
	OutageCrane      = "outage_crane"
	OutageFrom       = "outage_from"
	OutageDuration   = "outage_duration"
	RandomBreakdowns = "random_breakdowns"
)

// The roles of a berth model's settings.
const (
	Mooring      = "mooring"
	Unmooring    = "unmooring"
	ClosureBerth = "closure_berth"
	ClosureFrom  = "closure_from"
	ClosureUntil = "closure_until"
	Passage      = "passage"
	Changeover   = "changeover"
	Readiness    = "readiness"
	RandomDelay  = "random_delay"
	Window       = "window"
	BerthingHour = "berthing_hour"
	BerthAllow   = "berth_allow"
	BerthPrefer  = "berth_prefer"
)

// Spread is a role in both models.
const Spread = "spread"

// Known lists every role.
var Known = []string{
	CraneCount, CraneRate, MinCranes, MaxCranes, OutageCrane, OutageFrom, OutageDuration, RandomBreakdowns,
	Mooring, Unmooring, ClosureBerth, ClosureFrom, ClosureUntil, Spread,
	Passage, Changeover, Readiness, RandomDelay, Window, BerthingHour, BerthAllow, BerthPrefer,
}

// A Model is the settings of the component in one table of a scenario.
type Model struct {
	Table    string
	Settings []core.Setting
}

// All gives the settings that have a role, with their keys in the scenario, such as crane.count.
func (m Model) All(role string) (found []core.Setting) {
	for _, setting := range m.Settings {
		if setting.Role == role {
			setting.Key = m.Table + "." + setting.Key
			found = append(found, setting)
		}
	}
	return found
}

// Key is that of the first setting with a role, or "".
func (m Model) Key(role string) string {
	if found := m.All(role); len(found) > 0 {
		return found[0].Key
	}
	return ""
}

// Has reports whether any setting has the role.
func (m Model) Has(role string) bool { return m.Key(role) != "" }

// Lacks tells a user that the model has no setting with a role, and how to declare one.
func (m Model) Lacks(role string) error {
	return fmt.Errorf("the %s model has no setting with the role %s; give one the tag role:%q in Go, or role=%[3]q in Python", m.Table, role, role)
}

// Append gives the key of the scenario, and its new value, that add an item to a list in the model's
// table. The item's values are given by role. A list that is kept by name, such as at.NAME.closed,
// takes that name from the value of nameRole.
func (m Model) Append(table, values map[string]any, nameRole string) (key string, value any, err error) {
	needed := strings.Join(slices.Sorted(maps.Keys(values)), ", ")
	item, list := map[string]any{}, ""
	for _, role := range slices.Sorted(maps.Keys(values)) {
		if role == nameRole && !m.Has(role) {
			continue
		}
		if !m.Has(role) {
			return "", nil, fmt.Errorf("%w; it needs a list of tables with the roles %s", m.Lacks(role), needed)
		}
		path, field, isInList := strings.Cut(strings.TrimPrefix(m.Key(role), m.Table+"."), "[].")
		if !isInList || (list != "" && path != list) {
			return "", nil, fmt.Errorf("%s has the role %s, so it must be a key of the one list of tables that has the roles %s",
				m.Key(role), role, needed)
		}
		list, item[field] = path, values[role]
	}
	path := strings.Split(list, ".")
	if i := slices.Index(path, "NAME"); i >= 0 {
		path[i] = fmt.Sprint(values[nameRole])
	} else if !m.Has(nameRole) {
		return "", nil, m.Lacks(nameRole)
	}
	return m.Table + "." + path[0], appended(table[path[0]], path[1:], item), nil
}

// appended copies a value, and adds an item to the list at a path in it. A lone item counts as a list of one.
func appended(value any, path []string, item any) any {
	if len(path) == 0 {
		list, isList := value.([]any)
		if !isList && value != nil {
			list = []any{value}
		}
		return append(slices.Clip(list), item)
	}
	given, _ := value.(map[string]any)
	table := map[string]any{}
	maps.Copy(table, given)
	table[path[0]] = appended(table[path[0]], path[1:], item)
	return table
}
