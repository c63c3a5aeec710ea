package table

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// The years that a time may lie in. A count of nanoseconds since 1970 reaches little further.
const (
	firstYear = 1700
	lastYear  = 2200
)

// Times reads a column as times in the table's zone, one for each of Rows. A date alone is its
// midnight. The error is for a column whose order of day and month is in doubt; a cell that cannot
// be read has a Fault instead.
func (t *Table) Times(column int) ([]Value[time.Time], error) { return t.times(column, noColumn) }

// SplitTimes is Times for dates in one column and times of day in another.
func (t *Table) SplitTimes(dateColumn, clockColumn int) ([]Value[time.Time], error) {
	return t.times(dateColumn, clockColumn)
}

const noColumn = -1

func (t *Table) times(column, clockColumn int) ([]Value[time.Time], error) {
	q := ambiguity[date]{
		topic: "date order", key: "date_order", set: t.options.DateOrder, answers: dateOrders, show: date.String,
		read: func(rows []Row, column int) []readings[date] { return t.datesOf(t.readStamps(rows, column)) },
	}
	stamps := t.readStamps(t.Rows, column)
	dates := t.datesOf(stamps)
	open, err := q.settle(t, column, dates)
	if err != nil {
		return nil, err
	}
	values, form := make([]Value[time.Time], len(stamps)), ""
	for i := range values {
		row, s := &t.Rows[i], &stamps[i]
		if t.isBlank(row, column) && (clockColumn == noColumn || t.isBlank(row, clockColumn)) {
			continue
		}
		if s.form != "" && s.form != form {
			form = s.form
			t.Note("numbers in %s are read as %s", Quote(t.Header[column]), form)
		}
		s.date = dates[i]
		at, fault := t.resolve(row, s, open, clockColumn)
		if fault != "" {
			values[i].Fault = t.describeTime(row, column, clockColumn) + " " + fault
			continue
		}
		values[i] = Value[time.Time]{V: at, Present: true}
	}
	return values, nil
}

func (t *Table) readStamps(rows []Row, column int) []stamp {
	stamps := make([]stamp, len(rows))
	for i := range rows {
		stamps[i] = parseStamp(rows[i].cell(column), t.date1904)
	}
	return stamps
}

func (t *Table) datesOf(stamps []stamp) []readings[date] {
	dates := make([]readings[date], len(stamps))
	for i := range stamps {
		dates[i] = stamps[i].date
	}
	if t.options.DateOrder == "" {
		ruleOutYearFirst(dates)
	}
	return dates
}

func (t *Table) describeTime(row *Row, column, clockColumn int) string {
	if clockColumn == noColumn {
		return t.describe(row, column)
	}
	return t.describe(row, column) + " with " + t.describe(row, clockColumn)
}

// resolve turns a stamp into an instant, or says what is wrong with it.
func (t *Table) resolve(row *Row, s *stamp, open ways, clockColumn int) (at time.Time, fault string) {
	d, ok := s.date.pick(open)
	switch {
	case s.date.possible == 0:
		return at, "is not a date and time such as 2024-03-14 08:30"
	case !ok:
		return at, "is not a date in the order " + t.options.DateOrder
	case d.year < firstYear || d.year > lastYear:
		return at, fmt.Sprintf("is outside the years %d to %d", firstYear, lastYear)
	}
	c := s.clock
	if clockColumn != noColumn {
		if c, ok = parseClockCell(row.cell(clockColumn), row.isExact(clockColumn)); !ok {
			return at, "lacks a time of day such as 08:30"
		}
		if s.sinceMidnight != 0 && s.sinceMidnight != c.sinceMidnight {
			return at, "gives two different times of day"
		}
	}
	wall := d.midnight().Add(c.sinceMidnight)
	if c.hasOffset {
		return t.atOffset(wall, c.offset), ""
	}
	return t.local(wall, c.abbreviation)
}

// atOffset is the instant at which clocks that are offset seconds east of UTC show wall.
func (t *Table) atOffset(wall time.Time, offset int) time.Time {
	return wall.Add(-time.Duration(offset) * time.Second).In(t.options.Zone)
}

// local is the instant at which the zone's clocks show wall. Around a clock change there are two
// such instants or none, and time.Date would silently choose one.
func (t *Table) local(wall time.Time, abbreviation string) (at time.Time, fault string) {
	zone := t.options.Zone
	_, before := wall.Add(-day).In(zone).Zone()
	_, after := wall.Add(day).In(zone).Zone()
	if before == after && abbreviation == "" {
		return t.atOffset(wall, before), ""
	}
	earlier, later := max(before, after), min(before, after)
	var fitting []time.Time
	for _, offset := range slices.Compact([]int{earlier, later}) {
		at := t.atOffset(wall, offset)
		if name, actual := at.Zone(); actual == offset && (abbreviation == "" || strings.EqualFold(name, abbreviation)) {
			fitting = append(fitting, at)
		}
	}
	switch choice := t.options.ClockChange; {
	case len(fitting) == 1:
		return fitting[0], ""
	case len(fitting) == 0 && abbreviation != "":
		return at, fmt.Sprintf("ends in %s, which is not the time kept in %s then; set timezone, or write an offset such as +01:00",
			strings.ToUpper(abbreviation), zone)
	case choice == "earlier" || choice == "later":
		t.Note("times in the hour of a clock change are read as the %s instant, as set", choice)
		if choice == "later" {
			return t.atOffset(wall, later), ""
		}
		return t.atOffset(wall, earlier), ""
	}
	happens := "happens twice in %s, as the clocks go back"
	if len(fitting) == 0 {
		happens = "does not exist in %s, as the clocks go forward"
	}
	return at, fmt.Sprintf(happens+`; write its offset, or set %s to "earlier" or "later"`, zone, t.options.setting("clock_change"))
}
