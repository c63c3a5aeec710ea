package table

import (
	"fmt"
	"strings"
)

// checkWidths marks the rows whose cells may have slipped from under their headers.
func (t *Table) checkWidths() {
	var counts [MaxColumns + 1]int
	for _, row := range t.Rows {
		counts[len(row.cells)]++
	}
	want := len(t.written)
	usual := want
	for width, count := range counts {
		if count > counts[usual] {
			usual = width
		}
	}
	// Where the widths differ, the narrowest rows that fill the header show what belongs in each column.
	narrowest := want
	for narrowest < usual && counts[narrowest] == 0 {
		narrowest++
	}
	if narrowest > want {
		t.Note("every row has more cells than the header; the spare ones at the end are taken to mean nothing")
	}
	var seen []contents
	if narrowest < usual {
		seen = t.contentsInRowsOf(narrowest)
	}
	for i := range t.Rows {
		row := &t.Rows[i]
		switch width := len(row.cells); {
		case width > want && (width > usual || strings.Join(row.cells[want:], "") != "" || (width > narrowest && hasMoved(row, seen))):
			row.Fault = fmt.Sprintf("has %d cells under %d headers; a cell that holds the delimiter needs quotes", width, want)
		case width > narrowest:
			row.Doubt = fmt.Sprintf("has %d cells where other rows have %d; if one of them holds the delimiter, it needs quotes", width, narrowest)
		case width < min(usual, want):
			row.Doubt = fmt.Sprintf("has only %d cells under %d headers; the rest are taken as empty", width, want)
		}
	}
}

// contents is a set of the things that a cell can hold.
type contents uint8

const (
	holdsNothing contents = 1 << iota
	holdsNumber
	holdsTime
	holdsWords
)

func contentsOf(cell string) contents {
	switch {
	case cell == "" || meansNothing(cell):
		return holdsNothing
	case parseNumber(cell).possible != 0:
		return holdsNumber
	case parseStamp(cell, false).date.possible != 0:
		return holdsTime
	}
	return holdsWords
}

func (t *Table) contentsInRowsOf(width int) []contents {
	seen := make([]contents, len(t.written))
	for _, row := range t.Rows {
		for column := 0; len(row.cells) == width && column < len(seen); column++ {
			seen[column] |= contentsOf(row.cells[column])
		}
	}
	return seen
}

// hasMoved tells a row with an unquoted separator from one that only ends in a spare one. It has moved
// if a cell is unlike its column. It may have if it ends in a number where others end in nothing.
func hasMoved(row *Row, seen []contents) bool {
	for column, others := range seen {
		own := contentsOf(row.cells[column])
		isRemark := own == holdsWords && others == holdsNothing && column == len(seen)-1 && seen[max(column-1, 0)]&holdsWords == 0
		if own != holdsNothing && own&others == 0 && !isRemark {
			return true
		}
		if column == len(seen)-1 && own == holdsNumber && others&holdsNothing != 0 {
			return true
		}
	}
	return false
}
