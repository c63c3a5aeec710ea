package results

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Reader reads the files of one folder of results.
type Reader struct {
	Dir string
	// Opener, unless it is nil, takes the place of os.Open, and so can confine what is read.
	Opener func(path string) (io.ReadCloser, error)
}

// Path gives the path of a file in the folder.
func (r Reader) Path(name string) string { return filepath.Join(r.Dir, name) }

// Open opens a file of the folder.
func (r Reader) Open(name string) (io.ReadCloser, error) {
	if r.Opener != nil {
		return r.Opener(r.Path(name))
	}
	return os.Open(r.Path(name))
}

// Pairs reads pairs.csv. What it leaves to calls.csv, such as a ship's length, comes from calls.
func (r Reader) Pairs(calls []Call) ([]Pair, error) {
	lengths := map[string]float64{}
	for _, c := range calls {
		lengths[c.ID] = c.Length
	}
	pairs, err := readTable(r, PairsFile, (*Pair).targets)
	for i := range pairs {
		twin, field := &pairs[i].Twin, &pairs[i].Field
		field.Length = lengths[field.ID]
		twin.ID, twin.Name, twin.Service = field.ID, field.Name, field.Service
		twin.Arrival, twin.Load, twin.Length = field.Arrival, field.Load, field.Length
	}
	return pairs, err
}

func (p *Pair) targets() []Cell {
	twin, field := &p.Twin, &p.Field
	return []Cell{
		{"id", &field.ID}, {"name", &field.Name}, {"service", &field.Service}, {"line", &p.Line},
		{"arrival", &field.Arrival}, {"load", &field.Load},
		{"twin_berthed", &twin.Berthed}, {"twin_departed", &twin.Departed}, {"twin_berth", &twin.Berth}, {"twin_position_m", &twin.Position},
		{"field_berthed", &field.Berthed}, {"field_departed", &field.Departed}, {"field_berth", &field.Berth}, {"field_position_m", &field.Position},
		{forecastHeader, &twin.Forecast},
	}
}

// readTable reads a table that has a row for each call.
func readTable[R any](r Reader, name string, targets func(*R) []Cell) ([]R, error) {
	file, err := r.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in := csv.NewReader(file)
	header, err := in.Read()
	var rows []R
	for err == nil {
		var record []string
		if record, err = in.Read(); err == nil {
			rows = append(rows, *new(R))
			err = readCells(header, record, targets(&rows[len(rows)-1]))
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, mistake.At(r.Path(name), 0, "is damaged after %d calls: %v", len(rows), err)
	}
	return rows, nil
}
