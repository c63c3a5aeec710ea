package table

import "github.com/quaytwin/quaytwin/internal/input/mistake"

// The largest table that is read. Ten years of a large terminal are some 50,000 calls.
const (
	MaxBytes    = 128 << 20 // a caller need read no more of a file than one byte past this
	MaxUnpacked = 512 << 20 // bytes in a workbook, once unzipped
	MaxRows     = 1_000_000
	MaxColumns  = 1_000
	MaxCells    = 20_000_000 // rows times columns
	MaxDepth    = 64         // of nesting in JSON, XML or HTML tables
)

// headerSearch is how many rows from the top, not counting empty ones, may be the header.
const headerSearch = 100

// A grid collects the rows of a file, and stops its reader as soon as they pass a limit.
type grid struct {
	file  string
	rows  []Row
	width int
}

// add keeps a row unless it is empty.
func (g *grid) add(row Row) error {
	if row.Fault == "" && row.filled() == 0 {
		return nil
	}
	g.rows = append(g.rows, row)
	g.width = max(g.width, len(row.cells))
	return checkSize(g.file, row.Line, len(g.rows)-1, g.width) // one of the rows is the header
}

func checkSize(file string, line, rows, columns int) error {
	switch {
	case columns > MaxColumns:
		return mistake.At(file, line, "more than %d columns, which is the limit; remove those that are not needed", MaxColumns)
	case rows > MaxRows:
		return mistake.At(file, line, "more than %d rows, which is the limit; split the table", MaxRows)
	case rows*columns > MaxCells:
		return mistake.At(file, line, "more than %d cells, which is the limit; remove columns that are not needed", MaxCells)
	}
	return nil
}

func tooDeep(file string, line int) error {
	return mistake.At(file, line, "is nested more than %d deep, which is the limit", MaxDepth)
}
