package calllog

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// An Export is a working terminal's schedule at one moment. Its calls differ from a log's: each has
// an id of its own, any may lack an ETA, an arrival or a load, and a recorded time has happened.
type Export struct {
	*Log
	// Entries account for the rows, in the order of the file. Rows that were merged have one.
	Entries []Entry
	// Bad says what is wrong with the bad rows.
	Bad []Remark
	// FieldsIn has, for each file, those of our columns that it has.
	FieldsIn map[string][]string
	// ByLine says that the format has a row to a line, so that a part of a file reads like a whole one.
	ByLine bool
}

// A Verdict is what was made of a row.
type Verdict int

// The verdicts. Only a sound row gives a call, and an unwanted one is rejected by calls.where.
const (
	Sound Verdict = iota
	Unwanted
	Bad
)

// An Entry is a row of an export.
type Entry struct {
	Verdict Verdict
	// ID is empty where it cannot be read. Text, which only a bad row has, is all its cells.
	ID, Text string
	File     string
	Line     int
	HasLoad  bool
	// Ragged says that it has more or fewer cells than the others.
	Ragged bool
}

// Actuals tell the times that have happened from estimates in the same columns.
type Actuals struct {
	// Written is when each file was, by its name. No later time has happened.
	Written map[string]time.Time
	// Rule, unless it is empty, is an expression over row, call and column.
	Rule string
}

// ReadExport reads a schedule through a log's settings. A bad row is never an error, unless all are.
// A mistake in the rule has the key "actual".
func ReadExport(sources []table.Source, s Settings, zone *time.Location, actuals Actuals) (*Export, error) {
	r, err := newReader(sources, s, zone)
	if err != nil {
		return nil, err
	}
	t := r.table
	if r.columns["id"] == nil && s.Derive["id"] == "" {
		return nil, mistake.At(t.File, t.HeaderLine, "no id column, by which to know a call from one export to the next; set calls.columns.id or calls.derive.id")
	}
	x := &exportReader{Actuals: actuals, table: t, idColumns: r.columns["id"]}
	if x.rule, err = t.Compile(cmp.Or(strings.TrimSpace(actuals.Rule), "true"), map[string]any{"call": whereCall{}, "column": ""}); err != nil {
		return nil, mistake.In("actual", "%v", err)
	}
	x.idFormula, _ = t.Compile(s.Derive["id"], nil) // nil where the id is not derived, or needs the rest of the call
	r.export = x
	if err := r.readRows(); err != nil {
		return nil, err
	}
	if len(r.calls)+len(r.unmatched) == 0 {
		return nil, r.finalError(true)
	}
	slices.SortStableFunc(x.entries, func(a, b Entry) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	byLine := slices.ContainsFunc(t.Notes, func(note string) bool {
		return strings.HasPrefix(note, "format: text") || note == "format: JSON Lines"
	})
	return &Export{Log: r.log(), FieldsIn: r.fieldsIn(sources), Entries: x.entries, Bad: r.inOrder(r.bad), ByLine: byLine}, nil
}

func (r *reader) fieldsIn(sources []table.Source) map[string][]string {
	found := map[string][]string{}
	for _, f := range slices.Concat(fields, planFields) {
		columns := slices.Concat(r.columns[f.name], r.planColumns[f.name])
		for _, source := range sources {
			if len(columns) > 0 && r.settings.Derive[f.name] == "" && !slices.ContainsFunc(columns, func(column int) bool { return r.table.Lacks(source.Name, column) }) {
				found[source.Name] = append(found[source.Name], f.name)
			}
		}
	}
	return found
}

// An exportReader is what a reader does besides for an export. A nil one does nothing.
type exportReader struct {
	Actuals
	table           *table.Table
	rule, idFormula *table.Formula
	idColumns       []int
	entries         []Entry
}

func (x *exportReader) list(row *table.Row, id string, verdict Verdict) *Entry {
	if x == nil {
		return &Entry{}
	}
	entry := Entry{Verdict: verdict, ID: id, File: cmp.Or(row.File, x.table.File), Line: row.Line, Ragged: row.Doubt != ""}
	for column := 0; verdict == Bad && column < len(x.table.Header); column++ {
		entry.Text += row.Text(column) + " "
	}
	x.entries = append(x.entries, entry)
	return &x.entries[len(x.entries)-1]
}

// listUnread lists a row that is turned away before its cells are read.
func (x *exportReader) listUnread(row *table.Row, verdict Verdict) {
	if x == nil {
		return
	}
	var parts []string
	for _, column := range x.idColumns {
		parts = append(parts, row.Text(column))
	}
	if x.idFormula != nil {
		var cell table.Row
		if value, err := x.idFormula.Run(row); err == nil && cell.Set(0, value) == nil {
			parts = append(parts, cell.Text(0))
		}
	}
	x.list(row, strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " "), verdict)
}

// setEstimatesAside takes the times that have not happened out of the record. They serve as the ETA
// and the plan where the row has no other, and so does the place of a ship that has not berthed.
func (x *exportReader) setEstimatesAside(row *table.Row, d *draft) {
	if x == nil {
		return
	}
	written := x.Written[cmp.Or(row.File, x.table.File)]
	x.rule.Variables["call"] = d.asRead()
	estimate := func(column string, at *time.Time) (estimated time.Time) {
		if at.IsZero() {
			return estimated
		}
		x.rule.Variables["column"] = column
		happened, err := x.rule.Holds(row)
		if err != nil {
			d.faults = append(d.faults, fault{column, "live.actual fails: " + err.Error()})
		}
		if !happened || at.After(written) {
			estimated, *at = *at, time.Time{}
		}
		return estimated
	}
	d.ETA = cmp.Or(d.ETA, estimate("arrival", &d.Arrival))
	d.Plan.Berthing = cmp.Or(d.Plan.Berthing, estimate("berthed", &d.Berthed))
	if leaves := estimate("departed", &d.Departed); !leaves.Before(d.Plan.Berthing) {
		d.Plan.Departure = cmp.Or(d.Plan.Departure, leaves)
	}
	estimate("work_started", &d.WorkStarted)
	estimate("work_ended", &d.WorkEnded)
	if cmp.Or(d.Berthed, d.WorkStarted, d.Departed).IsZero() {
		d.Plan = d.Plan.or(Plan{Berth: d.Berth, Position: d.Position})
		if d.Arrival.IsZero() {
			d.ETA = cmp.Or(d.ETA, d.Plan.Berthing)
		}
	}
}
