package calllog

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// A mapping gives, for each field that the table has, the columns that it is read from.
type mapping map[string][]int

// checkColumns finds the mistakes in [calls.columns] that need no table to be seen.
func checkColumns(columns map[string][]string) error {
	var all []error
	known := slices.Concat(fields, planFields)
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		at := slices.IndexFunc(known, func(f field) bool { return f.name == name })
		if at < 0 {
			all = append(all, mistake.In("columns."+name, "a call has no such column; %s", mistake.Hint(name, hintsFor(name))))
		} else if known[at].time != nil && len(columns[name]) > 2 {
			all = append(all, mistake.In("columns."+name, "a time is read from one header, or from a date and a time of day, not from %d", len(columns[name])))
		}
	}
	return errors.Join(all...)
}

// hintsFor gives the names that a mistyped one may have been meant for.
func hintsFor(name string) []string {
	if strings.HasPrefix(name, "pl") || strings.HasPrefix(name, "pi") {
		return []string{plannedBerth, plannedPosition, plannedBerthing, plannedDeparture, pinned}
	}
	return fieldNames()
}

// expectedHeaders are those by which the header row can be told.
func expectedHeaders(columns map[string][]string) []string {
	var expected []string
	for _, f := range fields {
		if headers, isSet := columns[f.name]; isSet {
			expected = append(expected, headers...)
		} else {
			expected = append(expected, f.name)
		}
	}
	for _, f := range planFields {
		expected = append(expected, columns[f.name]...)
	}
	return expected
}

// findColumns follows the settings first. A field that they leave out is then looked for under
// its own name, among the columns that remain.
func findColumns(t *table.Table, set map[string][]string, derived map[string]string) (mapping, error) {
	m := mapping{}
	var all []error
	for _, f := range fields {
		for _, header := range set[f.name] {
			all = append(all, m.add(t, f.name, header))
		}
	}
	for _, f := range fields {
		if _, isSet := set[f.name]; isSet || derived[f.name] != "" {
			continue
		}
		if column, found := t.Find(f.name); found && !m.uses(column) {
			m[f.name] = []int{column}
			if len(set) > 0 {
				t.Note("%s is read from %s, which has its name; set calls.columns.%[1]s = \"\" to leave it out", f.name, table.Quote(t.Header[column]))
			}
		}
	}
	if err := errors.Join(all...); err != nil {
		return nil, err
	}
	if m["arrival"] == nil && m["eta"] == nil && derived["arrival"]+derived["eta"] == "" {
		all = append(all, missing(t, "arrival"))
	}
	if m["load"] == nil && m["holds"] == nil && derived["load"]+derived["holds"] == "" {
		all = append(all, missing(t, "load"), mistake.At(t.File, 0,
			`if the log has no load, estimate one: for example calls.derive.load = "call.length * 4", or a constant such as "800"`))
	}
	return m, errors.Join(all...)
}

func (m mapping) add(t *table.Table, name, header string) error {
	if header == "" {
		return nil // the way to say that the log has no such column
	}
	column, found := t.Find(header)
	if !found {
		return mistake.In("columns."+name, "%s has no column %s; %s", t.File, table.Quote(header), t.Hint(header))
	}
	if slices.Contains(m[name], column) {
		return mistake.In("columns."+name, "%s is named twice", table.Quote(header))
	}
	m[name] = append(m[name], column)
	return nil
}

func missing(t *table.Table, name string) error {
	return mistake.At(t.File, t.HeaderLine, "no %s column; name its header in calls.columns.%s: %s", name, name, t.Hint(name))
}

func (m mapping) uses(column int) bool {
	for _, columns := range m {
		if slices.Contains(columns, column) {
			return true
		}
	}
	return false
}

// checkRepeats looks for a header that appears over several columns with different cells, where the
// settings do not say which is meant. For text the first is used, with a note. For a number or a time
// it is an error, since the results would depend on the choice.
func (m mapping) checkRepeats(t *table.Table, set map[string][]string) error {
	var all []error
	for _, f := range fields {
		for _, column := range m[f.name] {
			repeats := t.FindAll(t.Written(column))
			rival := slices.IndexFunc(repeats, func(other int) bool { return !m.uses(other) && !t.Same(column, other) })
			if rival < 0 || picks(t, set[f.name], column) {
				continue
			}
			header := t.Written(column)
			if f.text != nil {
				t.Note("%s is read from the first %s; %s differs from it", f.name, table.Quote(header), table.Quote(t.Header[repeats[rival]]))
				continue
			}
			all = append(all, mistake.At(t.File, t.HeaderLine, "%d columns are headed %s, and they differ; set calls.columns.%s to %s or %s",
				len(repeats), table.Quote(header), f.name, table.Quote(header+"#1"), table.Quote(header+"#2")))
		}
	}
	return errors.Join(all...)
}

// picks reports whether one of headers tells column from its repeats, by number or by spelling.
func picks(t *table.Table, headers []string, column int) bool {
	written := t.Written(column)
	spelledAlike := slices.ContainsFunc(t.FindAll(written), func(other int) bool { return other != column && t.Written(other) == written })
	return slices.ContainsFunc(headers, func(header string) bool {
		if found, ok := t.Find(header); !ok || found != column {
			return false
		}
		return table.Fold(header) != table.Fold(written) || header == written && !spelledAlike
	})
}

// headers names the columns of each field.
func (m mapping) headers(t *table.Table) map[string][]string {
	headers := map[string][]string{}
	for name, columns := range m {
		for _, column := range columns {
			headers[name] = append(headers[name], t.Header[column])
		}
	}
	return headers
}

// noteNearMisses points out the headers that may have been meant for a field that was not found.
func (m mapping) noteNearMisses(t *table.Table) {
	for column, header := range t.Header {
		if m.uses(column) || fieldLike(t.Written(column)) != "" {
			continue
		}
		for _, f := range fields {
			if m[f.name] == nil && resembles(header, f.name) {
				t.Note("%s is not read as %s; if it should be, set calls.columns.%[2]s = %[1]s", table.Quote(header), f.name)
			}
		}
	}
}

// resembles reports whether a header has name as one of its words, or is a typo of it.
func resembles(header, name string) bool {
	name = table.Fold(name)
	words := strings.FieldsFunc(header, func(r rune) bool { return !unicode.IsLetter(r) })
	if slices.ContainsFunc(words, func(word string) bool { return table.Fold(word) == name }) {
		return true
	}
	header = table.Fold(header)
	if len(name) <= len("eta") || len(header) > 2*len(name) {
		return false
	}
	typos := 1
	if len(name) >= len("length") {
		typos = 2
	}
	return strings.HasPrefix(header, name[:len(name)-typos]) && typos > 1 || levenshtein.ComputeDistance(header, name) <= typos
}
