package table

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Dialect has the keys that say how a table other than the call log is read. They mean what they do in [calls].
type Dialect struct {
	Sheet       string            `key:"sheet" doc:"as in calls"`
	Records     string            `key:"records" doc:"as in calls"`
	Encoding    string            `key:"encoding" doc:"as in calls"`
	Decimal     string            `key:"decimal" oneof:"point,comma" doc:"as in calls"`
	DateOrder   string            `key:"date_order" oneof:"dmy,mdy,ymd" doc:"as in calls"`
	ClockChange string            `key:"clock_change" oneof:"error,earlier,later" doc:"as in calls"`
	Columns     map[string]string `key:"columns" doc:"for each of our columns, the header to read it from"`
	Derive      map[string]string `key:"derive" type:"formula" doc:"for each of our columns, an expression over row that gives it"`
	Where       string            `key:"where" doc:"an expression over row; only rows for which it is true are kept"`
	Repeats     string            `key:"repeats" oneof:"error,first,last" doc:"which to keep of rows that agree in every column that is needed"`
	OnBadRow    string            `key:"on_bad_row" oneof:"error,skip" doc:"whether a row is an error or is skipped if its cells have shifted, an expression fails for it, or it is a row of [moves] that cannot be read"`

	// Shared says that the keys serve several tables, each of which takes those whose headers it has.
	Shared bool
}

// Read reads a table, and gives its columns our names. section names the settings in messages, and
// needed are the columns that the caller will look for.
func (d Dialect) Read(section string, sources []Source, zone *time.Location, needed ...string) (*Table, error) {
	t, err := ReadAll(sources, Options{
		Sheet: d.Sheet, Records: d.Records, Encoding: d.Encoding, Decimal: d.Decimal, DateOrder: d.DateOrder, ClockChange: d.ClockChange,
		Zone: zone, Section: section, Expect: slices.Concat(needed, slices.Sorted(maps.Values(d.Columns))),
	})
	if err != nil {
		return nil, err
	}
	if err := d.filter(t); err != nil {
		return nil, err
	}
	// Every expression reads the file's own headers, so the new names are given last.
	places := map[string]int{}
	if err := errors.Join(d.derive(t, places), d.findMapped(t, places)); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(places)) {
		for _, other := range t.FindAll(name) {
			t.rename(other, t.Header[other]+" (not read)")
		}
	}
	for name, column := range places {
		t.rename(column, name)
	}
	if d.OnBadRow == "skip" {
		t.leaveOut(func(row *Row) string { return row.Fault })
	}
	d.dropRepeats(t, needed)
	return t, nil
}

func (t *Table) rename(column int, name string) {
	t.Header[column], t.written[column], t.folded[column] = name, name, Fold(name)
}

// leaveOut moves to Skipped each row for which there is a reason.
func (t *Table) leaveOut(reasonFor func(*Row) string) {
	t.Keep(func(row *Row) bool {
		reason := reasonFor(row)
		if reason != "" {
			t.Skipped = append(t.Skipped, row.Remark(reason))
		}
		return reason == ""
	})
}

// compile gives nil for an expression that is meant for another of several tables.
func (d Dialect) compile(t *Table, key, source string) (*Formula, error) {
	formula, err := t.Compile(source, nil)
	if err == nil || (d.Shared && errors.Is(err, ErrNoColumn)) {
		return formula, nil
	}
	return nil, mistake.In(key, "%v", err)
}

// NotMatching is the reason for which a section's where leaves a row out.
func NotMatching(section string) string { return "does not match " + section + ".where" }

func (d Dialect) filter(t *Table) error {
	if d.Where == "" {
		return nil
	}
	where, err := d.compile(t, "where", d.Where)
	if where == nil {
		return err
	}
	t.leaveOut(func(row *Row) string {
		if holds, err := where.Holds(row); err != nil {
			row.Fault = cmp.Or(row.Fault, t.options.setting("where")+" fails: "+err.Error())
		} else if !holds && row.Fault == "" {
			return NotMatching(t.options.Section)
		}
		return ""
	})
	return nil
}

func (d Dialect) derive(t *Table, places map[string]int) (mistakes error) {
	for _, name := range slices.Sorted(maps.Keys(d.Derive)) {
		formula, err := d.compile(t, "derive."+name, d.Derive[name])
		if mistakes = errors.Join(mistakes, err); formula == nil {
			continue
		}
		places[name] = t.AddColumn(name + " (derived)")
		for i := range t.Rows {
			row := &t.Rows[i]
			value, err := formula.Run(row)
			if err = cmp.Or(err, row.Set(places[name], value)); err != nil {
				row.Fault = cmp.Or(row.Fault, t.options.setting("derive."+name)+" fails: "+err.Error())
			}
		}
	}
	return mistakes
}

func (d Dialect) findMapped(t *Table, places map[string]int) (mistakes error) {
	for _, name := range slices.Sorted(maps.Keys(d.Columns)) {
		header := d.Columns[name]
		switch column, found := t.Find(header); {
		case d.Derive[name] != "":
			mistakes = errors.Join(mistakes, mistake.In("columns."+name, "derive.%s takes its place; give only one of the two", name))
		case found && slices.Contains(slices.Collect(maps.Values(places)), column):
			mistakes = errors.Join(mistakes, mistake.In("columns."+name, "%s is named twice; derive one of the two from it", Quote(header)))
		case found:
			places[name] = column
		case !d.Shared:
			mistakes = errors.Join(mistakes, mistake.In("columns."+name, "%s has no column %s; %s", t.File, Quote(header), t.Hint(header)))
		}
	}
	return mistakes
}

func (d Dialect) dropRepeats(t *Table, needed []string) {
	if d.Repeats != "first" && d.Repeats != "last" {
		return
	}
	var columns []int
	for _, header := range needed {
		columns = append(columns, t.FindAll(header)...)
	}
	keyOf := func(row *Row) (key string) {
		for _, column := range columns {
			key += row.cell(column) + "\x00"
		}
		return key
	}
	kept := map[string]*Row{}
	for i := range t.Rows {
		if key := keyOf(&t.Rows[i]); kept[key] == nil || d.Repeats == "last" {
			kept[key] = &t.Rows[i]
		}
	}
	t.leaveOut(func(row *Row) string {
		if other := kept[keyOf(row)]; other != row {
			return "repeats " + other.Remark("").Place()
		}
		return ""
	})
}
