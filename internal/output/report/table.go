package report

import "slices"

// A Table has rows of plain text, with a cell for each column.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// A Column has a title, and a kind of cell.
type Column struct {
	Title string
	Kind  cellKind
}

// NameColumn is for short text.
func NameColumn(title string) Column { return Column{title, nameCell} }

// ProseColumn is for sentences.
func ProseColumn(title string) Column { return Column{title, proseCell} }

// TimeColumn is for times, and other text that must stay on one line.
func TimeColumn(title string) Column { return Column{title, timeCell} }

// NumberColumn is aligned to the right.
func NumberColumn(title string) Column { return Column{title, numberCell} }

// NumberColumns gives a NumberColumn for each title.
func NumberColumns(titles ...string) (columns []Column) {
	for _, title := range titles {
		columns = append(columns, NumberColumn(title))
	}
	return columns
}

// A cellKind says how a column is aligned and wrapped.
type cellKind string

const (
	nameCell   cellKind = "name"
	proseCell  cellKind = "prose"
	timeCell   cellKind = "time"
	numberCell cellKind = "number"
)

// WithoutEmptyColumns drops the columns that no row fills, such as due times where none are agreed.
func (t Table) WithoutEmptyColumns() Table {
	kept := Table{Rows: make([][]string, len(t.Rows))}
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

// Without drops the columns with these titles, and any that are empty.
func (t Table) Without(titles ...string) Table {
	for i, c := range t.Columns {
		for _, row := range t.Rows {
			if slices.Contains(titles, c.Title) {
				row[i] = ""
			}
		}
	}
	return t.WithoutEmptyColumns()
}
