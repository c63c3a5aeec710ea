package table

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Form is a table with columns of fixed names, which gathers what is wrong with it as it is read.
type Form struct {
	*Table
	bad      []Remark
	lastBad  int // the row of the last of those
	mistakes []error
	// The columns that were asked for: those that it has, and the names of the others.
	used   map[int]bool
	absent []string
}

// Form reads a table that must have the given columns. section names the settings in messages.
func (d Dialect) Form(section, name string, data []byte, zone *time.Location, needed ...string) (*Form, error) {
	t, err := d.Read(section, []Source{{name, data}}, zone, needed...)
	if err != nil {
		return nil, err
	}
	f := &Form{Table: t}
	for _, header := range needed {
		if _, found := f.use(header); !found {
			f.mistakes = append(f.mistakes, mistake.At(name, t.HeaderLine, "no %s column; %s", header, t.Hint(header)))
		}
	}
	if len(t.Rows) == 0 {
		f.mistakes = append(f.mistakes, mistake.At(name, 0, "has no rows below the header"))
	}
	for i, row := range t.Rows {
		f.Fault(i, row.Fault)
	}
	return f, errors.Join(f.mistakes...)
}

// Fault notes what is wrong with a row, unless that is nothing or the row has a fault already.
func (f *Form) Fault(row int, reason string) {
	if reason != "" && (len(f.bad) == 0 || f.lastBad != row) {
		f.bad, f.lastBad = append(f.bad, f.Rows[row].Remark(reason)), row
	}
}

// Forgive gives the faults of the rows so far, which are then no errors.
func (f *Form) Forgive() (faults []Remark) {
	faults, f.bad = f.bad, nil
	return faults
}

// Err is all that has been found wrong.
func (f *Form) Err() error {
	if err := errors.Join(append(f.mistakes, Mistakes(f.File, f.bad))...); err != nil {
		return err
	}
	return f.misspelt()
}

func (f *Form) use(header string) (column int, found bool) {
	if f.used == nil { // A form may be made from any table.
		f.used = map[int]bool{}
	}
	if column, found = f.Find(header); found {
		f.used[column] = true
	} else {
		f.absent = append(f.absent, header)
	}
	return column, found
}

// misspelt refuses an unread column whose header looks like a misspelling of an absent one, since
// that column's default would silently apply. Other unread columns are allowed.
func (f *Form) misspelt() error {
	for column, header := range f.Header {
		firstWord, _, _ := strings.Cut(strings.ToLower(header), " ")
		for _, meant := range f.absent {
			if !f.used[column] && len(firstWord) < 2*len(meant) && levenshtein.ComputeDistance(firstWord, meant) <= len(meant)/4 {
				return mistake.At(f.File, f.HeaderLine, "column %s is not read; call it %s, or else something less like that", Quote(header), meant)
			}
		}
	}
	return nil
}

// TextsOf gives a column's cells, which are all empty where there is no such column.
func (f *Form) TextsOf(header string) []string {
	texts := make([]string, len(f.Rows))
	if column, found := f.use(header); found {
		for i := range f.Rows {
			texts[i] = f.Rows[i].Text(column)
		}
	}
	return texts
}

// NumbersOf is TextsOf for numbers.
func (f *Form) NumbersOf(header string) []Value[float64] { return valuesOf(f, header, f.Numbers) }

// TimesOf is TextsOf for times.
func (f *Form) TimesOf(header string) []Value[time.Time] { return valuesOf(f, header, f.Times) }

func valuesOf[T any](f *Form, header string, read func(int) ([]Value[T], error)) []Value[T] {
	if column, found := f.use(header); found {
		values, err := read(column)
		if f.mistakes = append(f.mistakes, err); err == nil {
			for i, value := range values {
				f.Fault(i, cmp.Or(f.Rows[i].Fault, value.Fault))
			}
			return values
		}
	}
	return make([]Value[T], len(f.Rows))
}
