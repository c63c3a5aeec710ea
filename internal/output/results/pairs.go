package results

import (
	"path/filepath"
	"slices"
	"time"
)

// A Pair is one call as the twin played it and as the field recorded it.
type Pair struct {
	Twin, Field Call
	// Line is the call's line in the log.
	Line int
}

// A Measure reads a length of time off a call, in hours.
type Measure func(*Call) Number

// Wait is the hours from arrival to berthing.
func (c *Call) Wait() Number { return elapsed(c.Arrival, c.Berthed) }

// Stay is the hours from berthing to departure.
func (c *Call) Stay() Number {
	if c.Forecast != nil {
		return c.Forecast.Stay.Expected
	}
	return elapsed(c.Berthed, c.Departed)
}

// Turnaround is the hours from arrival to departure. As both sides of a pair share the arrival,
// its error is that of the departure.
func (c *Call) Turnaround() Number { return elapsed(c.Arrival, c.Departed) }

func elapsed(from, to time.Time) Number {
	if from.IsZero() || to.IsZero() {
		return Unknown()
	}
	return Number(to.Sub(from).Hours())
}

// Off is twin minus field, and unknown where either lacks a time.
func (p *Pair) Off(measure Measure) Number { return measure(&p.Twin) - measure(&p.Field) }

func (p *Pair) cells() []Cell {
	twin, field := &p.Twin, &p.Field
	return []Cell{
		{"id", field.ID},
		{"twin_berthed", twin.Berthed}, {"twin_departed", twin.Departed},
		{"field_berthed", field.Berthed}, {"field_departed", field.Departed},
		{"twin_berth", twin.Berth}, {"field_berth", field.Berth},
		{"name", field.Name}, {"service", field.Service}, {"line", p.Line}, {"arrival", field.Arrival}, {"load", field.Load},
		{"twin_stay_h", twin.Stay()}, {"field_stay_h", field.Stay()}, {"twin_wait_h", twin.Wait()}, {"field_wait_h", field.Wait()},
		{"stay_error_h", p.Off((*Call).Stay)}, {"wait_error_h", p.Off((*Call).Wait)},
		{"departure_error_h", p.Off((*Call).Turnaround)},
		{"twin_position_m", &twin.Position}, {"field_position_m", &field.Position},
	}
}

// WritePairs writes the pairs.csv of a run folder.
func WritePairs(dir string, pairs []Pair) error {
	cells := (*Pair).cells
	if slices.ContainsFunc(pairs, func(p Pair) bool { return p.Twin.Forecast != nil }) {
		cells = func(p *Pair) []Cell { return append(p.cells(), p.Twin.Forecast.cells()...) }
	}
	return WriteCSV(filepath.Join(dir, PairsFile), pairs, cells)
}
