package calllog

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/parser"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// whereEnv is what calls.where can read.
type whereEnv struct {
	Row  map[string]string `expr:"row"`
	Call whereCall         `expr:"call"`
}

type whereCall struct {
	ID        string    `expr:"id"`
	Name      string    `expr:"name"`
	Service   string    `expr:"service"`
	ETA       time.Time `expr:"eta"`
	Arrival   time.Time `expr:"arrival"`
	Due       time.Time `expr:"due"`
	Load      float64   `expr:"load"`
	Length    float64   `expr:"length"`
	MaxCranes int       `expr:"max_cranes"`
	Berth     string    `expr:"berth"`
	Berthed   time.Time `expr:"berthed"`
	Departed  time.Time `expr:"departed"`
}

// asRead gives the draft as an expression reads it.
func (d *draft) asRead() whereCall {
	return whereCall{
		ID: d.ID, Name: d.Name, Service: d.Service, ETA: cmp.Or(d.ETA, d.Arrival), Arrival: cmp.Or(d.Arrival, d.ETA), Due: d.Due,
		Load: d.Load, Length: d.Length, MaxCranes: int(d.cranes), Berth: d.Berth, Berthed: d.Berthed, Departed: d.Departed,
	}
}

// A filter is calls.where. A nil filter rejects nothing.
type filter struct {
	whole   *rules.Program[whereEnv, bool]
	rowPart *rules.Program[whereEnv, bool] // false only where whole is false for any call
	reads   reads
	columns map[string]int // by key of row
	env     whereEnv
}

func compileFilter(source string, zone *time.Location) (*filter, error) {
	if strings.TrimSpace(source) == "" {
		return nil, nil
	}
	var options []expr.Option
	if _, err := time.LoadLocation(zone.String()); err == nil { // expr takes a zone only by its name
		options = append(options, expr.Timezone(zone.String()))
	}
	whole, err := rules.Compile[whereEnv, bool](source, options...)
	if err != nil {
		return nil, mistake.In("where", "%v", err)
	}
	tree, err := parser.Parse(source)
	if err != nil {
		return nil, mistake.In("where", "%v", err)
	}
	f := &filter{whole: whole, reads: readsOf(tree.Node), env: whereEnv{Row: map[string]string{}}}
	// The rewritten text is longer, and may pass a limit that the user's own does not.
	if rowPart, err := rules.Compile[whereEnv, bool](assume(tree.Node, true), options...); err == nil {
		f.rowPart = rowPart
	}
	return f, nil
}

// headers are the keys of row that the expression spells out.
func (f *filter) headers() []string {
	if f == nil {
		return nil
	}
	return f.reads.row.keys
}

// bind finds the table's columns for the keys of row.
func (f *filter) bind(t *table.Table) error {
	if f == nil {
		return nil
	}
	f.columns = map[string]int{}
	if f.reads.row.whole {
		for column, header := range t.Header {
			f.columns[header] = column
		}
	}
	var all []error
	for _, header := range f.headers() {
		column, found := t.Find(header)
		if !found {
			all = append(all, mistake.In("where", "%s has no column %s; %s", t.File, table.Quote(header), t.Hint(header)))
		}
		f.columns[header] = column
	}
	return errors.Join(all...)
}

func (f *filter) setRow(row *table.Row) {
	for key, column := range f.columns {
		f.env.Row[key] = row.Text(column)
	}
}

// rejectsRow reports whether the cells alone make the expression false. If evaluating it fails, the
// row is left to rejectsCall, since a test of call may be what prevents that failure.
func (f *filter) rejectsRow(row *table.Row) bool {
	if f == nil || f.rowPart == nil {
		return false
	}
	f.setRow(row)
	matches, err := f.rowPart.Run(&f.env)
	return err == nil && !matches
}

// rejectsCall reports whether the expression is false. It never rejects a row in which a value that
// the expression reads is faulty.
func (f *filter) rejectsCall(row *table.Row, d *draft) (bool, error) {
	if f == nil || f.reads.call.whole && len(d.faults) > 0 || slices.ContainsFunc(f.reads.call.keys, d.isFaulty) {
		return false, nil
	}
	f.setRow(row)
	f.env.Call = d.asRead()
	matches, err := f.whole.Run(&f.env)
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n") // a remark is one line
		return false, errors.New(reason)
	}
	return !matches, nil
}
