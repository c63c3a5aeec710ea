package table

import (
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Source is the content of a file, and what messages call it.
type Source struct {
	Name string
	Data []byte
}

// ReadAll reads one or more files as one table. Columns are matched by their headers, in any order,
// and a column that a file lacks is empty in its rows.
func ReadAll(sources []Source, options Options) (*Table, error) {
	if len(sources) == 1 {
		return Read(sources[0].Name, sources[0].Data, options)
	}
	var all *Table
	for _, source := range sources {
		t, err := Read(source.Name, source.Data, options)
		if err != nil {
			return nil, err
		}
		if all == nil {
			all = &Table{File: t.File, HeaderLine: t.HeaderLine, options: t.options, date1904: t.date1904, shown: t.shown, placesIn: map[string][]int{}}
		}
		if err := all.appendTable(t); err != nil {
			return nil, err
		}
	}
	all.allRows = all.Rows
	all.Note("%d files are read as one: %s", len(all.Files), quoteAll(all.Files))
	return all, nil
}

func (t *Table) appendTable(other *Table) error {
	places, shared := make([]int, len(other.Header)), 0
	for column, folded := range other.folded {
		places[column] = -1
		for place := range t.folded {
			if t.folded[place] == folded && !slices.Contains(places[:column], place) {
				places[column], shared = place, shared+1
				break
			}
		}
		if places[column] < 0 {
			if places[column] = t.addHeader(other.Header[column], other.written[column]); len(t.Files) > 0 {
				t.Note("%s has a column %s that the files before it lack", other.File, Quote(other.Header[column]))
			}
		}
	}
	if shared == 0 && len(t.Files) > 0 {
		return mistake.At(other.File, other.HeaderLine, "has no header in common with %s, so the two cannot be read as one table", t.File)
	}
	for _, row := range other.Rows {
		cells, exact := make([]string, len(t.Header)), make([]bool, len(t.Header))
		for column, place := range places {
			cells[place], exact[place] = row.cell(column), row.isExact(column)
		}
		row.File, row.cells, row.exact = other.File, cells, exact
		t.Rows = append(t.Rows, row)
	}
	for _, remark := range other.Skipped {
		remark.File = other.File
		t.Skipped = append(t.Skipped, remark)
	}
	for _, note := range other.Notes {
		t.Note("%s", note)
	}
	t.Files, t.placesIn[other.File] = append(t.Files, other.File), places
	return checkSize(other.File, 0, len(t.Rows), len(t.Header))
}

// Lacks reports whether a file, of several, is without a column.
func (t *Table) Lacks(file string, column int) bool {
	return t.placesIn != nil && !slices.Contains(t.placesIn[file], column)
}

func (t *Table) addHeader(name, written string) (column int) {
	t.Header, t.written, t.folded = append(t.Header, name), append(t.written, written), append(t.folded, Fold(written))
	return len(t.Header) - 1
}
