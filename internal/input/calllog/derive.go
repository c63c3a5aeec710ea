package calllog

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// recordedFields say what became of a call. Policies never see them.
var recordedFields = []string{"berth", "berthed", "departed", "work_started", "work_ended", "position_m"}

func (r *reader) compile(key, source string) (*table.Formula, error) {
	formula, err := r.table.Compile(source, map[string]any{"call": whereCall{}})
	if err != nil {
		return nil, mistake.In(key, "%v", err)
	}
	return formula, nil
}

// derive adds the columns of [calls.derive] to the table, each after those that it reads through call.
func (r *reader) derive() (mistakes error) {
	pending := map[string]*table.Formula{}
	for _, name := range slices.Sorted(maps.Keys(r.settings.Derive)) {
		formula, err := r.compile("derive."+name, r.settings.Derive[name])
		if _, taken := r.table.Find(name); r.columns[name] != nil || IsPlanField(name) && strings.Join(r.settings.Columns[name], "") != "" {
			err = mistake.In("derive."+name, "takes the place of calls.columns.%s; give only one of the two", name)
		} else if like := fieldLike(name); like != name && (taken && !IsPlanField(name) || like != "") {
			err = mistake.In("derive."+name, "a further column needs a name that no other column has")
		}
		pending[name], mistakes = formula, errors.Join(mistakes, err)
	}
	for len(pending) > 0 && mistakes == nil {
		names := slices.Sorted(maps.Keys(pending))
		next := slices.IndexFunc(names, func(name string) bool {
			return !slices.ContainsFunc(pending[name].Keys("call"), func(key string) bool { return pending[key] != nil })
		})
		if next < 0 {
			return mistake.In("derive."+names[0], `depends on itself through call; read the cell as row["Header"] instead`)
		}
		mistakes = r.deriveColumn(names[next], pending[names[next]])
		delete(pending, names[next])
	}
	return mistakes
}

func (r *reader) deriveColumn(name string, formula *table.Formula) error {
	t, header := r.table, name
	at := slices.IndexFunc(fields, func(f field) bool { return f.name == name })
	if _, taken := t.Find(name); at >= 0 || taken {
		header = "calls.derive." + name
	}
	column := t.AddColumn(header)
	if IsPlanField(name) {
		r.planColumns[name] = []int{column}
	}
	for i := range t.Rows {
		row, d := &t.Rows[i], &r.drafts[i]
		formula.Variables["call"] = d.asRead()
		value, err := formula.Run(row)
		if err = cmp.Or(err, row.Set(column, value)); err != nil {
			d.faults = append(d.faults, fault{name, "calls.derive." + name + " fails: " + err.Error()})
		}
	}
	if recorded := r.recordedIn(formula); recorded != "" && !slices.Contains(recordedFields, name) {
		r.hindsight = append(r.hindsight, FutureColumn{name, "it is derived from " + recorded})
	}
	if at < 0 {
		return nil
	}
	r.columns[name] = []int{column}
	return fields[at].read(t, r.columns[name], r.drafts)
}

// recordedIn names a recorded time that a formula reads, unless that is the arrival too.
func (r *reader) recordedIn(formula *table.Formula) string {
	for _, name := range []string{"departed", "work_ended", "work_started", "berthed"} {
		holdsIt := func(header string) bool {
			column, _ := r.table.Find(header)
			return slices.Contains(r.columns[name], column) && !slices.Contains(r.columns["arrival"], column)
		}
		if slices.Contains(formula.Keys("call"), name) || slices.ContainsFunc(formula.Keys("row"), holdsIt) {
			return name
		}
	}
	return ""
}
