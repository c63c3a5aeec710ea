package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// Read reads a log. Messages call the file name, and times that name no zone are in zone, as are
// all the times returned. Errors are mistakes: at a line of the file, or in a key of Settings.
func Read(name string, data []byte, s Settings, zone *time.Location) (*Log, error) {
	return ReadAll([]table.Source{{Name: name, Data: data}}, s, zone)
}

// ReadAll is Read for a log that may be in several files.
func ReadAll(sources []table.Source, s Settings, zone *time.Location) (*Log, error) {
	r, err := newReader(sources, s, zone)
	if err == nil {
		err = r.readRows()
	}
	if err == nil {
		err = r.finalError(s.OnBadRow == "skip")
	}
	if err != nil {
		return nil, err
	}
	return r.log(), nil
}

// newReader reads the table and finds its columns.
func newReader(sources []table.Source, s Settings, zone *time.Location) (*reader, error) {
	zone = cmp.Or(zone, time.UTC)
	where, err := compileFilter(s.Where, zone)
	if err := errors.Join(err, checkColumns(s.Columns), s.checkRepeats()); err != nil {
		return nil, err
	}
	t, err := table.ReadAll(sources, table.Options{
		Sheet: s.Sheet, Records: s.Records, Encoding: s.Encoding, DateOrder: s.DateOrder, Decimal: s.Decimal, ClockChange: s.ClockChange,
		Zone: zone, Section: "calls", Expect: append(expectedHeaders(s.Columns), where.headers()...),
	})
	if err != nil {
		return nil, err
	}
	columns, err := findColumns(t, s.Columns, s.Derive)
	if err := errors.Join(err, where.bind(t)); err != nil {
		return nil, err
	}
	return &reader{settings: s, table: t, columns: columns, planColumns: mapping{}, where: where, rowOfID: map[string]*table.Row{}}, nil
}

func (r *reader) readRows() error {
	r.table.Keep(r.admitRow)
	if err := r.columns.checkRepeats(r.table, r.settings.Columns); err != nil {
		return err
	}
	return r.readCalls()
}

// A reader narrows a table's rows until there is one for each call, and accounts for the rest.
type reader struct {
	settings Settings
	table    *table.Table
	columns  mapping
	where    *filter
	// drafts has one for each of the table's rows.
	drafts []draft

	calls                    []Call
	rowOfID                  map[string]*table.Row
	bad, unmatched, repeated []Remark
	hindsight                []FutureColumn
	hasRepeats               bool

	planColumns  mapping
	planWarnings []string
	planDoubts   []Remark

	// export is nil unless the table is a working terminal's schedule.
	export *exportReader
}

var notMatching = table.NotMatching("calls")

// admitRow turns away the rows that can be judged before any cell is read.
func (r *reader) admitRow(row *table.Row) bool {
	switch {
	case row.Fault != "":
		r.bad = append(r.bad, row.Remark(row.Fault))
		r.export.listUnread(row, Bad)
	case r.where.rejectsRow(row):
		r.unmatched = append(r.unmatched, row.Remark(notMatching))
		r.export.listUnread(row, Unwanted)
	default:
		return true
	}
	return false
}

func (r *reader) readCalls() (err error) {
	t := r.table
	r.drafts = make([]draft, len(t.Rows))
	for _, f := range fields {
		err = errors.Join(err, f.read(t, r.columns[f.name], r.drafts))
	}
	if err = cmp.Or(err, r.derive()); err != nil {
		return err
	}
	if err := r.readPlan(); err != nil {
		return err
	}
	for i, id := range defaultIDs(t) {
		r.drafts[i].inExport = r.export != nil
		r.drafts[i].fillDefaults(id, t.Rows[i].Line)
	}
	if err := r.settleRepeats(); err != nil {
		return err
	}
	r.calls = make([]Call, 0, len(r.drafts))
	r.keep(r.admitCall)
	return nil
}

// defaultIDs names each row by its line. The number of its file goes before that where there are
// several, and a count after it where rows share a line, as in JSON that has no line breaks.
func defaultIDs(t *table.Table) []string {
	ids, onLine := make([]string, len(t.Rows)), 0
	for i, row := range t.Rows {
		if ids[i] = strconv.Itoa(row.Line); row.File != "" {
			ids[i] = fmt.Sprintf("%d-%d", slices.Index(t.Files, row.File)+1, row.Line)
		}
		if i > 0 && row.Line == t.Rows[i-1].Line && row.File == t.Rows[i-1].File {
			onLine++
			ids[i] += "/" + strconv.Itoa(onLine+1)
		} else {
			onLine = 0
		}
	}
	return ids
}

// keep narrows the rows and their drafts together.
func (r *reader) keep(accept func(*table.Row, *draft) bool) {
	next, kept := 0, 0
	r.table.Keep(func(row *table.Row) bool {
		d := &r.drafts[next]
		if next++; !accept(row, d) {
			return false
		}
		r.drafts[kept] = *d
		kept++
		return true
	})
	r.drafts = r.drafts[:kept]
}

// admitCall asks the filter first: a row that the user does not want need not be sound.
func (r *reader) admitCall(row *table.Row, d *draft) bool {
	rejected, err := r.where.rejectsCall(row, d)
	if rejected {
		r.unmatched = append(r.unmatched, row.Remark(notMatching))
		r.export.list(row, d.ID, Unwanted)
		return false
	}
	r.export.setEstimatesAside(row, d)
	ofPlan, doubts := r.planProblems(row, d)
	problems := append(d.problems(), ofPlan...)
	if err != nil {
		problems = append(problems, "calls.where fails: "+err.Error())
	}
	if first := r.rowOfID[d.ID]; first != nil && d.ID != "" {
		problems = append(problems, fmt.Sprintf("id %s is on both %s and %s", table.Quote(d.ID), first.Remark("").Place(), row.Remark("").Place()))
		r.table.Note(repeatsAdvice)
		r.hasRepeats = true
	}
	if len(problems) > 0 {
		r.bad = append(r.bad, row.Remark(strings.Join(problems, "; ")))
		r.export.list(row, d.ID, Bad)
		return false
	}
	r.export.list(row, d.ID, Sound).HasLoad = d.hasLoad
	r.rowOfID[d.ID], r.planDoubts = row, append(r.planDoubts, doubts...)
	r.calls = append(r.calls, d.Call)
	return true
}

// finalError is the error for bad rows that may not be skipped, or for a log that has no calls left.
func (r *reader) finalError(skipBad bool) error {
	file, bad := r.table.File, table.Mistakes(r.table.File, r.inOrder(r.bad))
	if r.hasRepeats {
		bad = errors.Join(bad, mistake.At(file, 0, repeatsAdvice))
	}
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
		Skipped: r.inOrder(slices.Concat(t.Skipped, r.unmatched, r.repeated, r.bad)), Hindsight: r.hindsight,
		Suspect: suspects(r.calls, t.Rows), PlanWarnings: r.planWarnings,
	}
	maps.Copy(log.Headers, r.planColumns.headers(t))
	log.warnOfPlan(t.File, r.planDoubts)
	log.addOtherColumns(t, r.columns)
	r.columns.noteNearMisses(t)
	log.Notes = t.Notes
	return log
}

func (r *reader) inOrder(remarks []Remark) []Remark {
	files := r.table.Files
	slices.SortStableFunc(remarks, func(a, b Remark) int {
		if a.File != b.File {
			return slices.Index(files, a.File) - slices.Index(files, b.File)
		}
		return a.Line - b.Line
	})
	return remarks
}
