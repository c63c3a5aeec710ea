package table

import (
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

var listSeparator = lazy.Regexp(`\s*[|;\n]\s*|\s+[/&+]\s+|,\s*`)

// ListIn splits a cell that holds several values, such as "A | B".
func ListIn(cell string) []string { return listSeparator().Split(cell, -1) }

// OneTime reduces each cell of a column that lists several times to the earliest, or else the latest. For each
// of Rows it gives 1 where they were listed oldest first, -1 where newest first, and 0 where there was one.
func (t *Table) OneTime(column int, latest bool) (orders []int) {
	orders = make([]int, len(t.Rows))
	isNoTime := func(cell string) bool { return parseStamp(cell, t.date1904).date.possible == 0 }
	for i := range t.Rows {
		cell := t.Rows[i].cell(column)
		if !strings.ContainsAny(cell, "|;\n/&+,") || !isNoTime(cell) {
			continue
		}
		times := slices.Compact(ListIn(cell))
		if slices.ContainsFunc(times, isNoTime) {
			continue
		}
		first, last := times[0], times[len(times)-1]
		if isSurelyAfter(parseStamp(first, t.date1904), parseStamp(last, t.date1904)) {
			first, last, orders[i] = last, first, -1
		} else if len(times) > 1 {
			orders[i] = 1
		}
		if t.Rows[i].cells[column] = first; latest {
			t.Rows[i].cells[column] = last
		}
	}
	return orders
}

// isSurelyAfter reports whether a is after b in every order in which both dates can be read.
func isSurelyAfter(a, b stamp) bool {
	both := a.date.possible & b.date.possible
	for way := range wayCount {
		if both.has(way) && !a.date.as[way].midnight().Add(a.sinceMidnight).After(b.date.as[way].midnight().Add(b.sinceMidnight)) {
			return false
		}
	}
	return both != 0
}
