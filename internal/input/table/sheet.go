package table

import (
	"errors"
	"strconv"
	"time"

	"github.com/xuri/excelize/v2"
)

// read gives up to most rows of a sheet, with each cell as its value and not as it is displayed.
func (b *workbook) read(sheet string, most int) (*grid, error) {
	g := &grid{file: b.name}
	kinds, lastLine, err := b.cellKinds(sheet, most)
	if err != nil || lastLine == 0 {
		return g, err
	}
	rows, err := b.file.Rows(sheet)
	if err != nil {
		return nil, damaged(b.name, err)
	}
	for line := 1; line <= lastLine && rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(b.name, err)
		}
		row := Row{Line: line, cells: cells, exact: make([]bool, len(cells))}
		for column, raw := range cells {
			row.cells[column], row.exact[column] = b.cellText(raw, kinds.at(line, column))
		}
		if err := g.add(row); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(rows.Error(), rows.Close()); err != nil {
		return nil, damaged(b.name, err)
	}
	return g, nil
}

// cellText writes a stored value as a clean CSV would have it.
func (b *workbook) cellText(raw string, kind cellKind) (text string, isNumber bool) {
	if kind == textCell {
		return clean(raw), false
	}
	x, err := strconv.ParseFloat(raw, 64)
	const afterYear9999 = 2958466
	switch {
	case err != nil:
		return clean(raw), false
	case kind == truthCell && x == 0:
		return "FALSE", false
	case kind == truthCell:
		return "TRUE", false
	case kind == dateCell && 0 <= x && x < afterYear9999:
		at := fromSerial(x, b.date1904, time.Millisecond)
		if x < 1 {
			return at.Format("15:04:05.999"), false
		}
		return at.Format("2006-01-02 15:04:05.999"), false
	}
	return strconv.FormatFloat(x, 'f', -1, 64), true
}
