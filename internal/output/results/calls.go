package results

import (
	"encoding/csv"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// Call is a row of calls.csv. A time that was never reached is zero.
type Call struct {
	ID, Name, Service, Berth string
	ETA, Arrival, Berthed    time.Time
	WorkStarted, WorkEnded   time.Time
	Departed, Due            time.Time
	Load, Length             float64
	// Position is nil at separate berths.
	Position         *float64
	CraneHours, Cost float64
	// WaitsH splits the wait by cause, and is nil in a run where ships wait only for a berth.
	WaitsH map[string]float64
	// HeldAtBerthH is how long the ship was kept from leaving.
	HeldAtBerthH float64
	// ShortOfCranesH is how much sooner its work would have ended with all the cranes that it can take.
	// It is kept only for a call with a planned departure.
	ShortOfCranesH float64
	// Forecast is nil but in a validation of forecasts. The times above are then as forecast at the arrival.
	Forecast *CallForecast
}

// A Cell is a column's header and a row's value in it. The value is a string, a float64 or a
// time, a pointer to one of these, an int, a Number, or nil for an empty cell.
type Cell struct {
	Header string
	Value  any
}

// cells lays out calls.csv. The columns that are pointers are read back.
func (c *Call) cells() []Cell {
	return []Cell{
		{"id", &c.ID}, {"name", &c.Name}, {"berth", &c.Berth}, {"position_m", &c.Position},
		{"arrival", &c.Arrival}, {"berthed", &c.Berthed}, {"departed", &c.Departed}, {"load", &c.Load},
		{"service", &c.Service}, {"length", &c.Length}, {"eta", &c.ETA}, {"due", &c.Due},
		{"work_started", &c.WorkStarted}, {"work_ended", &c.WorkEnded},
		{"wait_h", c.Wait()}, {"stay_h", c.Stay()}, {"turnaround_h", c.Turnaround()},
		{"crane_hours", &c.CraneHours}, {"cost", &c.Cost},
	}
}

// WriteCalls writes the calls.csv of a run folder.
func WriteCalls(dir string, calls []Call) error {
	causes := CausesOf(calls)
	return WriteCSV(filepath.Join(dir, CallsFile), calls, func(c *Call) []Cell { return append(c.cells(), c.waitCells(causes)...) })
}

// WriteCSV writes a table of results, whose text stays text in a spreadsheet.
func WriteCSV[R any](path string, rows []R, cells func(*R) []Cell) error {
	return WriteFile(path, func(w io.Writer) error {
		out := NewCSV(w, cells)
		for i := range rows {
			if err := out.Write(&rows[i]); err != nil {
				return err
			}
		}
		return out.Flush()
	})
}

// A CSV writes a table of results a row at a time.
type CSV[R any] struct {
	out    *csv.Writer
	cells  func(*R) []Cell
	record []string
}

// NewCSV starts with the header.
func NewCSV[R any](w io.Writer, cells func(*R) []Cell) *CSV[R] {
	c := &CSV[R]{out: csv.NewWriter(w), cells: cells}
	for _, cell := range cells(new(R)) {
		c.record = append(c.record, table.SafeText(cell.Header))
	}
	_ = c.out.Write(c.record) // Flush reports a failure
	return c
}

// Write adds a row.
func (c *CSV[R]) Write(row *R) error {
	for column, cell := range c.cells(row) {
		c.record[column] = cellText(cell.Value)
	}
	return c.out.Write(c.record)
}

// Flush writes out what is buffered.
func (c *CSV[R]) Flush() error {
	c.out.Flush()
	return c.out.Error()
}

// timeLayout is RFC 3339 with every digit of the clock, so that columns sort as text.
const timeLayout = "2006-01-02T15:04:05.000000000Z07:00"

func cellText(value any) string {
	switch v := value.(type) {
	case *string:
		return cellText(*v)
	case *float64:
		return cellText(*v)
	case **float64:
		if *v != nil {
			return cellText(*v)
		}
	case *time.Time:
		return cellText(*v)
	case string:
		return table.SafeText(v)
	case int:
		return strconv.Itoa(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case Number:
		if v.Known() {
			return cellText(float64(v))
		}
	case time.Time:
		if !v.IsZero() {
			return v.Format(timeLayout)
		}
	}
	return ""
}

// ReadCalls reads the calls.csv of a run folder.
func ReadCalls(dir string) ([]Call, error) { return Reader{Dir: dir}.Calls() }

// Calls reads calls.csv.
func (r Reader) Calls() ([]Call, error) {
	return readTable(r, CallsFile, func(c *Call) []Cell {
		return append(c.cells(), Cell{heldHeader, &c.HeldAtBerthH}, Cell{Value: &c.WaitsH})
	})
}

func readCells(header, record []string, cells []Cell) (err error) {
	for _, cell := range cells {
		if waits, is := cell.Value.(*map[string]float64); is {
			return readWaits(header, record, waits)
		}
		column := slices.Index(header, cell.Header)
		if column < 0 || record[column] == "" {
			continue
		}
		switch target := cell.Value.(type) {
		case *string:
			*target = table.PlainText(record[column])
		case *int:
			*target, err = strconv.Atoi(record[column])
		case *float64:
			*target, err = strconv.ParseFloat(record[column], 64)
		case **CallForecast:
			*target, err = readForecast(header, record)
		case **float64:
			*target = new(float64)
			**target, err = strconv.ParseFloat(record[column], 64)
		case *time.Time:
			*target, err = time.Parse(time.RFC3339, record[column])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
