package calllog

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// WriteCSV writes the calls as a clean CSV under our own headers, followed by the other columns.
// Read, with no settings, gives the same calls from it, apart from their Line.
func (l *Log) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	header := slices.Concat(fieldNames(), l.NumberColumns, l.TextColumns)
	for i, name := range header {
		header[i] = table.SafeText(name)
	}
	if err := out.Write(header); err != nil {
		return err
	}
	for _, c := range l.Calls {
		if err := out.Write(l.cells(c)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (l *Log) cells(c Call) []string {
	d := &draft{Call: c, cranes: float64(c.MaxCranes), holds: holdsText(c.Holds)}
	cells := make([]string, 0, len(fields)+len(l.NumberColumns)+len(l.TextColumns))
	for _, f := range fields {
		cells = append(cells, f.cell(d))
	}
	for _, header := range l.NumberColumns {
		cell := ""
		if x, present := c.Numbers[header]; present {
			cell = table.NumberText(x)
		}
		cells = append(cells, cell)
	}
	for _, header := range l.TextColumns {
		cells = append(cells, table.StrictText(c.Texts[header]))
	}
	return cells
}

func (f field) cell(d *draft) string {
	switch {
	case f.text != nil:
		return table.SafeText(*f.text(d))
	case f.time != nil:
		return table.TimeText(*f.time(d))
	case f.name == "position_m" && d.Position != nil:
		return table.NumberText(*d.Position)
	case *f.number(d) == 0 && f.name != "load":
		return ""
	}
	return table.NumberText(*f.number(d))
}
