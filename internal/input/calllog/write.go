package calllog

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// WriteCSV writes the calls as a clean CSV under our own headers, followed by the other columns.
// Read, with no settings, gives the same calls from it, apart from their Line. The plan's columns
// are written only where some call has them, and are read back as further columns too.
func (l *Log) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	header := slices.Concat(fieldNames(), l.NumberColumns, l.TextColumns)
	planAt := map[int]field{}
	for _, f := range planFields {
		if !slices.ContainsFunc(l.Calls, func(c Call) bool { return f.cell(draftOf(c)) != "" }) {
			continue
		}
		at := slices.IndexFunc(header, func(name string) bool { return table.Fold(name) == table.Fold(f.name) })
		if at < 0 {
			at, header = len(header), append(header, f.name)
		}
		planAt[at] = f
	}
	for i, name := range header {
		header[i] = table.SafeText(name)
	}
	if err := out.Write(header); err != nil {
		return err
	}
	for _, c := range l.Calls {
		cells := l.cells(c)
		cells = append(cells, make([]string, len(header)-len(cells))...)
		for at, f := range planAt {
			// A time as it was written may need settings to be read.
			if cell := f.cell(draftOf(c)); cell != "" && (cells[at] == "" || f.time != nil) {
				cells[at] = cell
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func draftOf(c Call) *draft {
	return &draft{Call: c, cranes: float64(c.MaxCranes), holds: holdsText(c.Holds), pin: c.Plan.PinText()}
}

func (l *Log) cells(c Call) []string {
	d := draftOf(c)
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
	case f.name == plannedPosition && d.Plan.Position != nil:
		return table.NumberText(*d.Plan.Position)
	case *f.number(d) == 0 && f.name != "load":
		return ""
	}
	return table.NumberText(*f.number(d))
}
