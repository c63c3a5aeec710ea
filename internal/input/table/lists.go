package table

import (
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

var listSeparator = lazy.Regexp(`\s*[|;\n]\s*|\s+[/&+]\s+|,\s*`)

// ListIn splits a cell that holds several values, such as "A | B".
func ListIn(cell string) []string { return listSeparator().Split(cell, -1) }

// OneTime reduces each cell of a column that lists several times to the first, or else the last. It
// reports which of Rows had different times there.
func (t *Table) OneTime(column int, last bool) (several []bool) {
	several = make([]bool, len(t.Rows))
	isNoTime := func(cell string) bool { return parseStamp(cell, t.date1904).date.possible == 0 }
	for i := range t.Rows {
		cell := t.Rows[i].cell(column)
		if !strings.ContainsAny(cell, "|;\n/&+,") || !isNoTime(cell) {
			continue
		}
		if times := slices.Compact(ListIn(cell)); !slices.ContainsFunc(times, isNoTime) {
			if t.Rows[i].cells[column], several[i] = times[0], len(times) > 1; last {
				t.Rows[i].cells[column] = times[len(times)-1]
			}
		}
	}
	return several
}
