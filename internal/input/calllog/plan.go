package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// The columns of the terminal's own berth plan.
const (
	plannedBerth     = "planned_berth"
	plannedPosition  = "planned_position_m"
	plannedBerthing  = "planned_berthing"
	plannedDeparture = "planned_departure"
	pinned           = "pinned"
)

// pinsBoth are the ways to pin a call to whatever it has of a place and a time.
var pinsBoth = []string{"both", "yes", "true", "1"}

// planFields are apart from the other fields because a log may use their names for something else.
// So their columns stay further columns for rules too, and a cell that cannot be read makes a bad
// row only where the settings have asked for its column, or where a pin would be lost with it.
var planFields = []field{
	{name: plannedBerth, text: func(d *draft) *string { return &d.Plan.Berth }},
	{name: plannedPosition, number: func(d *draft) *float64 { return &d.plannedM }},
	{name: plannedBerthing, time: func(d *draft) *time.Time { return &d.Plan.Berthing }},
	{name: plannedDeparture, time: func(d *draft) *time.Time { return &d.Plan.Departure }},
	{name: pinned, text: func(d *draft) *string { return &d.pin }},
}

// IsPlanField reports whether a header spells the name of one of the plan's columns.
func IsPlanField(header string) bool {
	return slices.ContainsFunc(planFields, func(f field) bool { return table.Fold(f.name) == table.Fold(header) })
}

// PlannedTimes names the plan's columns of times.
func PlannedTimes() []string { return []string{plannedBerthing, plannedDeparture} }

// HasPlan reports whether any call has a place or a time in the terminal's plan.
func (l *Log) HasPlan() bool {
	return slices.ContainsFunc(l.Calls, func(c Call) bool { return c.Plan != Plan{} })
}

// readPlan comes after the other fields and the derived columns.
func (r *reader) readPlan() (err error) {
	t := r.table
	for _, f := range planFields {
		headers, isSet := r.settings.Columns[f.name]
		for _, header := range headers {
			err = errors.Join(err, r.planColumns.add(t, f.name, header))
		}
		column, found := t.Find(f.name)
		isRecord := slices.ContainsFunc(recordedFields, func(name string) bool { return slices.Contains(r.columns[name], column) })
		if found && !isSet && !isRecord && r.planColumns[f.name] == nil {
			r.planColumns[f.name] = []int{column}
		}
		readErr := f.read(t, r.planColumns[f.name], r.drafts)
		if r.asksFor(f.name) {
			err = errors.Join(err, readErr)
		} else if readErr != nil {
			r.planWarnings = append(r.planWarnings, fmt.Sprintf("%s is not read as part of the plan: %v", f.name, readErr))
		}
	}
	for i := range r.drafts {
		r.drafts[i].setPlanFaultsAside()
	}
	return err
}

// asksFor reports whether [calls.columns] names a column of the plan. One of [calls.derive] may be meant as a further column.
func (r *reader) asksFor(name string) bool { return r.settings.Columns[name] != nil }

// setPlanFaultsAside blanks what could not be read, and keeps the reasons for settlePlan.
func (d *draft) setPlanFaultsAside() {
	if d.isFaulty(plannedPosition) {
		d.Plan.Position = nil
	}
	d.faults = slices.DeleteFunc(d.faults, func(f fault) bool {
		isCell := IsPlanField(f.field) && !strings.HasPrefix(f.reason, "calls.derive."+f.field+" fails")
		if isCell {
			d.planFaults = append(d.planFaults, f)
		}
		return isCell
	})
}

// settlePlan reads the pin, and takes out of the plan what contradicts the rest. It gives all the plan's faults.
func (d *draft) settlePlan() []fault {
	faults, p := slices.Clip(d.planFaults), &d.Plan
	if !p.Departure.IsZero() && p.Departure.Before(p.Berthing) {
		faults = append(faults, fault{plannedDeparture, fmt.Sprintf("%s %s is before %s %s", plannedDeparture, show(p.Departure), plannedBerthing, show(p.Berthing))})
		p.Departure = time.Time{}
	}
	hasPlace, hasTime := p.Berth != "" || p.Position != nil, !p.Berthing.IsZero()
	var lacks string
	switch pin := strings.ToLower(d.pin); {
	case pin == "":
		return faults
	case pin == "no" || pin == "false" || pin == "0":
		p.BerthPinned, p.TimePinned = false, false
		return faults
	case pin == "berth":
		p.BerthPinned, p.TimePinned, lacks = hasPlace, false, plannedBerth+" or "+plannedPosition
	case pin == "time":
		p.BerthPinned, p.TimePinned, lacks = false, hasTime, plannedBerthing
	case slices.Contains(pinsBoth, pin):
		p.BerthPinned, p.TimePinned, lacks = hasPlace, hasTime, plannedBerth+", "+plannedPosition+" or "+plannedBerthing
	default:
		return append(faults, fault{pinned, fmt.Sprintf(`%s %s must be "berth", "time", "both" or empty`, pinned, table.Quote(d.pin))})
	}
	if !p.BerthPinned && !p.TimePinned {
		faults = append(faults, fault{pinned, fmt.Sprintf("%s is %s, but there is no %s to pin", pinned, table.Quote(d.pin), lacks)})
	}
	return faults
}

// planProblems gives the faults of a row's plan that make it a bad row, and those that only get a warning.
func (r *reader) planProblems(row *table.Row, d *draft) (problems []string, doubts []Remark) {
	for _, f := range d.settlePlan() {
		if r.asksFor(f.field) || r.losesPin(d, f.field) {
			problems = append(problems, f.reason)
		} else {
			doubts = append(doubts, row.Remark(f.reason))
		}
	}
	return problems, doubts
}

// losesPin reports whether a call would be less bound without a cell than its row says. A table with
// nothing that could be pinned uses the header "pinned" for something else.
func (r *reader) losesPin(d *draft, field string) bool {
	switch pin := strings.ToLower(d.pin); field {
	case pinned:
		return d.Plan != Plan{} || r.planColumns[plannedBerth] != nil || r.planColumns[plannedPosition] != nil || r.planColumns[plannedBerthing] != nil
	case plannedPosition:
		return pin == "berth" || slices.Contains(pinsBoth, pin)
	case plannedBerthing:
		return pin == "time" || slices.Contains(pinsBoth, pin)
	}
	return false
}

// warnOfPlan names the first of the cells that were left out of the plan.
func (l *Log) warnOfPlan(file string, doubts []Remark) {
	if len(doubts) == 0 {
		return
	}
	text := fmt.Sprintf("%s:%d: %s, so the berth plan is read without it", cmp.Or(doubts[0].File, file), doubts[0].Line, doubts[0].Reason)
	if len(doubts) > 1 {
		text += fmt.Sprintf(`, and without %d more that "quaytwin check" lists`, len(doubts)-1)
	}
	l.PlanWarnings, l.Suspect = append(slices.Clip(l.PlanWarnings), text), slices.Concat(l.Suspect, doubts)
}

// or fills in what a plan does not say from another.
func (p Plan) or(other Plan) Plan {
	p.Berth, p.Position = cmp.Or(p.Berth, other.Berth), cmp.Or(p.Position, other.Position)
	p.Berthing, p.Departure = cmp.Or(p.Berthing, other.Berthing), cmp.Or(p.Departure, other.Departure)
	p.BerthPinned, p.TimePinned = p.BerthPinned || other.BerthPinned, p.TimePinned || other.TimePinned
	return p
}

// JoinPlan takes the plan's columns from another table. rows has each call's row in it, or -1.
func (l *Log) JoinPlan(t *table.Table, rows []int) error {
	r := reader{table: t, planColumns: mapping{}, drafts: make([]draft, len(t.Rows))}
	_ = r.readPlan() // only a column that settings ask for can fail
	var bad, doubts []Remark
	for i, row := range rows {
		if row < 0 || len(r.planColumns) == 0 {
			continue
		}
		d := r.drafts[row]
		d.Plan = d.Plan.or(l.Calls[i].Plan)
		problems, own := r.planProblems(&t.Rows[row], &d)
		if line := t.Rows[row].Line; problems != nil && !slices.ContainsFunc(bad, func(b Remark) bool { return b.Line == line }) {
			bad = append(bad, Remark{Line: line, Reason: strings.Join(problems, "; ")})
		}
		for _, doubt := range own {
			doubt.File = t.File
			doubts = append(doubts, doubt)
		}
		l.Calls[i].Plan = d.Plan
	}
	l.PlanWarnings = slices.Concat(l.PlanWarnings, r.planWarnings)
	l.warnOfPlan(t.File, doubts)
	return table.Mistakes(t.File, bad)
}

// PinText is a pin as a log spells it.
func (p Plan) PinText() string {
	switch {
	case p.BerthPinned && p.TimePinned:
		return "both"
	case p.BerthPinned:
		return "berth"
	case p.TimePinned:
		return "time"
	}
	return ""
}
