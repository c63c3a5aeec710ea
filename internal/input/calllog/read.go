package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// Read reads a log. Messages call the file name, and times that name no zone are in zone, as are
// all the times returned. Errors are mistakes: at a line of the file, or in a key of Settings.
func Read(name string, data []byte, s Settings, zone *time.Location) (*Log, error) {
	zone = cmp.Or(zone, time.UTC)
	where, err := compileFilter(s.Where, zone)
	if err := errors.Join(err, checkColumns(s.Columns)); err != nil {
		return nil, err
	}
	t, err := table.Read(name, data, table.Options{
		Sheet: s.Sheet, Encoding: s.Encoding, DateOrder: s.DateOrder, Decimal: s.Decimal, ClockChange: s.ClockChange,
		Zone: zone, Section: "calls", Expect: append(expectedHeaders(s.Columns), where.headers()...),
	})
	if err != nil {
		return nil, err
	}
	columns, err := findColumns(t, s.Columns)
	if err := errors.Join(err, where.bind(t)); err != nil {
		return nil, err
	}
	r := reader{table: t, columns: columns, where: where, lineOfID: map[string]int{}}
	t.Keep(r.admitRow)
	if err := columns.checkRepeats(t, s.Columns); err != nil {
		return nil, err
	}
	if err := r.readCalls(); err != nil {
		return nil, err
	}
	if err := r.finalError(s.OnBadRow == "skip"); err != nil {
		return nil, err
	}
	return r.log(), nil
}

// A reader narrows a table's rows until there is one for each call, and accounts for the rest.
type reader struct {
	table   *table.Table
	columns mapping
	where   *filter

	calls          []Call
	lineOfID       map[string]int
	bad, unmatched []Remark
}

const notMatching = "does not match calls.where"

// admitRow turns away the rows that can be judged before any cell is read.
func (r *reader) admitRow(row *table.Row) bool {
	switch {
	case row.Fault != "":
		r.bad = append(r.bad, Remark{Line: row.Line, Reason: row.Fault})
	case r.where.rejectsRow(row):
		r.unmatched = append(r.unmatched, Remark{Line: row.Line, Reason: notMatching})
	default:
		return true
	}
	return false
}

func (r *reader) readCalls() error {
	drafts, err := readDrafts(r.table, r.columns)
	if err != nil {
		return err
	}
	r.calls = make([]Call, 0, len(drafts))
	next := 0
	r.table.Keep(func(row *table.Row) bool {
		next++
		return r.admitCall(row, &drafts[next-1])
	})
	return nil
}

// admitCall asks the filter first: a row that the user does not want need not be sound.
func (r *reader) admitCall(row *table.Row, d *draft) bool {
	rejected, err := r.where.rejectsCall(row, d)
	if rejected {
		r.unmatched = append(r.unmatched, Remark{Line: row.Line, Reason: notMatching})
		return false
	}
	problems := d.problems()
	if err != nil {
		problems = append(problems, "calls.where fails: "+err.Error())
	}
	if first, taken := r.lineOfID[d.ID]; taken {
		problems = append(problems, fmt.Sprintf("id %s is on both line %d and line %d", table.Quote(d.ID), first, row.Line))
	}
	if len(problems) > 0 {
		r.bad = append(r.bad, Remark{Line: row.Line, Reason: strings.Join(problems, "; ")})
		return false
	}
	r.lineOfID[d.ID] = row.Line
	r.calls = append(r.calls, d.Call)
	return true
}

// finalError is the error for bad rows that may not be skipped, or for a log that has no calls left.
func (r *reader) finalError(skipBad bool) error {
	file, bad := r.table.File, table.Mistakes(r.table.File, byLine(r.bad))
	switch {
	case len(r.calls) > 0 && (bad == nil || skipBad):
		return nil
	case len(r.calls) > 0:
		return errors.Join(bad, mistake.At(file, 0, `correct the rows above, or set calls.on_bad_row = "skip" to leave them out`))
	case len(r.unmatched) > 0:
		return errors.Join(bad, mistake.At(file, 0, "has no calls: calls.where rejects %d of its %d rows", len(r.unmatched), len(r.unmatched)+len(r.bad)))
	case bad != nil:
		return errors.Join(bad, mistake.At(file, 0, "has no calls: every row is bad"))
	}
	return mistake.At(file, 0, "has no calls: there are no rows below the header")
}

func (r *reader) log() *Log {
	t := r.table
	log := &Log{
		File: t.File, Calls: r.calls, Headers: r.columns.headers(t),
		Skipped: byLine(slices.Concat(t.Skipped, r.unmatched, r.bad)),
		Suspect: suspects(r.calls, t.Rows),
	}
	log.addOtherColumns(t, r.columns)
	r.columns.noteNearMisses(t)
	log.Notes = t.Notes
	return log
}

func byLine(remarks []Remark) []Remark {
	slices.SortStableFunc(remarks, func(a, b Remark) int { return a.Line - b.Line })
	return remarks
}
