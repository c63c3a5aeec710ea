package report

import "slices"

// A table has rows of plain text, with a cell for each column.
type table struct {
	Columns []column
	Rows    [][]string
}

type column struct {
	Title string
	Kind  cellKind
}

// A cellKind says how a column is aligned and wrapped.
type cellKind string

const (
	nameCell   cellKind = "name"
	proseCell  cellKind = "prose"
	timeCell   cellKind = "time"
	numberCell cellKind = "number"
)

// withoutEmptyColumns drops the columns that no row fills, such as due times where none are agreed.
func (t table) withoutEmptyColumns() table {
	kept := table{Rows: make([][]string, len(t.Rows))}
	for i, c := range t.Columns {
		if !slices.ContainsFunc(t.Rows, func(row []string) bool { return row[i] != "" }) {
			continue
		}
		kept.Columns = append(kept.Columns, c)
		for r, row := range t.Rows {
			kept.Rows[r] = append(kept.Rows[r], row[i])
		}
	}
	return kept
}

// without drops the columns with these titles, and any that are empty.
func (t table) without(titles ...string) table {
	for i, c := range t.Columns {
		for _, row := range t.Rows {
			if slices.Contains(titles, c.Title) {
				row[i] = ""
			}
		}
	}
	return t.withoutEmptyColumns()
}
