package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// read fills in a field of each row's draft from some columns.
func (f field) read(t *table.Table, columns []int, drafts []draft) (err error) {
	switch {
	case columns == nil:
	case f.text != nil:
		f.joinTexts(t, columns, drafts)
	case f.number != nil:
		for _, column := range columns {
			err = errors.Join(err, f.addNumbers(t, column, drafts))
		}
	default:
		err = f.readTimes(t, columns, drafts)
	}
	return err
}

func (f field) joinTexts(t *table.Table, columns []int, drafts []draft) {
	for i := range drafts {
		text := f.text(&drafts[i])
		for _, column := range columns {
			part := t.Rows[i].Text(column)
			if *text != "" && part != "" {
				*text += " "
			}
			*text += part
		}
	}
}

// addNumbers adds one column to the field. No field can be negative, nor any part of one.
func (f field) addNumbers(t *table.Table, column int, drafts []draft) error {
	values, err := t.Numbers(column)
	for i, value := range values {
		d := &drafts[i]
		if value.V < 0 {
			value.Fault = fmt.Sprintf("%s %s is negative", t.Header[column], table.Quote(t.Rows[i].Text(column)))
		}
		if value.Fault != "" {
			d.faults = append(d.faults, fault{f.name, value.Fault})
		}
		*f.number(d) += value.V
		d.hasLoad = d.hasLoad || f.name == "load" && value.Present
		if f.name == "position_m" && value.Present {
			d.Position = new(d.position)
		}
		if f.name == plannedPosition && value.Present {
			d.Plan.Position = new(d.plannedM)
		}
	}
	return err
}

func (f field) readTimes(t *table.Table, columns []int, drafts []draft) (err error) {
	var values []table.Value[time.Time]
	switch {
	case len(columns) > 1:
		values, err = t.SplitTimes(columns[0], columns[1])
	case IsPlanField(f.name):
		values, err = t.Times(columns[0])
	default:
		// A ship that shifted berth may have a time for each berthing in one cell.
		for i, order := range t.OneTime(columns[0], f.name == "departed" || f.name == "work_ended") {
			if order != 0 && (f.name == "berthed" || f.name == "departed") {
				drafts[i].Shifted, drafts[i].newestFirst = true, order < 0
			}
		}
		values, err = t.Times(columns[0])
	}
	for i, value := range values {
		d := &drafts[i]
		if *f.time(d) = value.V; value.Fault != "" {
			d.faults = append(d.faults, fault{f.name, value.Fault})
		}
	}
	if onlyMidnights(values) {
		t.Note("every %s is at midnight; if its time of day has a column of its own, list both in calls.columns.%[1]s", f.name)
	}
	return err
}

// onlyMidnights reports whether a column seems to hold dates without their times.
func onlyMidnights(values []table.Value[time.Time]) bool {
	present := 0
	for _, value := range values {
		if hour, minute, second := value.V.Clock(); hour+minute+second > 0 {
			return false
		}
		if value.Present {
			present++
		}
	}
	return present > 1
}

func (d *draft) fillDefaults(id string, line int) {
	d.Line = line
	if d.Shifted {
		berths := table.ListIn(d.Berth)
		if d.Berth = berths[0]; d.newestFirst {
			d.Berth = berths[len(berths)-1]
		}
	}
	if !d.inExport {
		d.ID, d.Arrival, d.ETA = cmp.Or(d.ID, id), cmp.Or(d.Arrival, d.ETA), cmp.Or(d.ETA, d.Arrival)
	}
	d.MaxCranes = int(min(max(d.cranes, 0), math.MaxInt32))
	if err := d.readHolds(); err != nil {
		d.faults, d.hasLoad = append(d.faults, fault{"holds", err.Error()}), true
	}
}

// isFaulty reports whether a field's value is unknown because a cell could not be read.
func (d *draft) isFaulty(name string) bool {
	isArrival := func(name string) bool { return name == "arrival" || name == "eta" } // each serves as the other
	return slices.ContainsFunc(d.faults, func(f fault) bool { return f.field == name || isArrival(f.field) && isArrival(name) })
}

// problems lists what makes the row a bad one.
func (d *draft) problems() []string {
	var problems []string
	for _, f := range d.faults {
		if !slices.Contains(problems, f.reason) { // one column may feed two fields
			problems = append(problems, f.reason)
		}
	}
	if d.ID == "" {
		problems = append(problems, "has no id")
	}
	hasCome := d.inExport && !cmp.Or(d.Berthed, d.Departed).IsZero()
	if cmp.Or(d.Arrival, d.ETA).IsZero() && !hasCome && !d.isFaulty("arrival") {
		problems = append(problems, "has no arrival or eta")
	}
	if !d.hasLoad && !d.inExport && !d.isFaulty("load") {
		problems = append(problems, "has no load")
	}
	if math.IsInf(d.Load+d.Length, 0) {
		problems = append(problems, "has a load or length too large to hold")
	}
	if d.cranes != float64(d.MaxCranes) && !d.isFaulty("max_cranes") {
		problems = append(problems, fmt.Sprintf("max_cranes %v is not a whole number of cranes", d.cranes))
	}
	if contradiction := d.contradiction(); contradiction != "" && !d.isFaulty("arrival") {
		problems = append(problems, contradiction)
	}
	return problems
}

// contradiction describes the first two recorded times that are out of order, if any are.
func (c *Call) contradiction() string {
	for _, pair := range [...]struct {
		firstName, thenName string
		first, then         time.Time
	}{
		{"arrival", "berthed", c.Arrival, c.Berthed},
		{"berthed", "departed", c.Berthed, c.Departed},
		{"arrival", "departed", c.Arrival, c.Departed},
	} {
		if !pair.then.IsZero() && pair.then.Before(pair.first) {
			return fmt.Sprintf("%s %s is before %s %s", pair.thenName, show(pair.then), pair.firstName, show(pair.first))
		}
	}
	return ""
}

// show writes a time for a message.
func show(at time.Time) string { return strings.TrimSuffix(at.Format(time.DateTime), ":00") }
