package watch

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// announcement is all that a row says of its ship. had is the ship as earlier exports have told it.
func (c *changes) announcement(call calllog.Call, entry calllog.Entry, had field.Ship) field.Event {
	e := field.Event{
		Type: field.Announced, Name: oneLine(call.Name), Service: oneLine(call.Service), ETA: call.ETA, Due: call.Due,
		LengthM: call.Length, MaxCranes: call.MaxCranes, Holds: call.Holds, Columns: c.columnsOf(call, entry, had),
	}
	if had.State == field.CalledOff { // it takes an ETA to undo that
		e.ETA = cmp.Or(e.ETA, had.ETA, call.Arrival, call.Berthed)
	}
	if entry.HasLoad {
		e.Load = &call.Load
	}
	if plan := planOf(call, had.Plan); plan != (field.Plan{}) || had.Plan != (field.Plan{}) {
		e.Plan = &plan
	}
	return e.InUTC()
}

// oneLine takes out the tabs and line breaks that a cell may hold, and an event may not.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

// planOf keeps what was planned for a step that has happened, since its actual may have overwritten it.
func planOf(call calllog.Call, had field.Plan) field.Plan {
	p := call.Plan
	if !cmp.Or(call.Berthed, call.WorkStarted, call.Departed).IsZero() {
		p.Berth, p.Position, p.Berthing = cmp.Or(p.Berth, had.Berth), cmp.Or(p.Position, had.PositionM), cmp.Or(p.Berthing, had.Berthing)
	}
	if !call.Departed.IsZero() {
		p.Departure = cmp.Or(p.Departure, had.Departure)
	}
	if !p.Departure.IsZero() && p.Departure.Before(p.Berthing) { // it has berthed early, so that time is out of date
		p.Berthing, p.TimePinned = call.Berthed, false
	}
	p.BerthPinned = p.BerthPinned && (p.Berth != "" || p.Position != nil)
	return field.PlanOf(p)
}

// columnsOf gives each further column the kind that it has in the scenario's log. The few rows of an
// export may well make it look like the other kind. A cell that has been emptied becomes 0 or "", which
// is how a rule reads an empty cell of a log.
func (c *changes) columnsOf(call calllog.Call, entry calllog.Entry, had field.Ship) map[string]any {
	columns := map[string]any{}
	for _, header := range c.columns {
		text := call.Texts[header]
		if number, given := call.Numbers[header]; given {
			text = strconv.FormatFloat(number, 'f', -1, 64)
		}
		inExport := slices.Contains(c.reading.NumberColumns, header) || slices.Contains(c.reading.TextColumns, header)
		if text == "" && (had.Columns[header] == nil || !inExport) {
			continue
		}
		switch number, err := strconv.ParseFloat(cmp.Or(text, "0"), 64); {
		case !slices.Contains(c.shadow.Terminal.NumberColumns, header):
			columns[header] = oneLine(text)
		case err == nil && !math.IsNaN(number) && !math.IsInf(number, 0):
			columns[header] = number
		default:
			c.remark("%s:%d: %s is %s, which is no number, so that cell is left out.", entry.File, entry.Line, table.Quote(header), table.Quote(text))
		}
	}
	return columns
}

// news gives the smallest event that does to a ship what an announcement would, and whether that is anything.
func news(announcement field.Event, had field.Ship) (_ field.Event, changed bool) {
	after := func(e field.Event) field.Ship {
		ship := had
		e.Time = had.Heard
		ship.Take(e)
		return ship
	}
	want := after(announcement)
	moved := field.Event{Type: field.ETAChanged, ETA: announcement.ETA, Plan: announcement.Plan}
	switch {
	case had.Heard.IsZero():
		return announcement, true
	case reflect.DeepEqual(want, had):
		return field.Event{}, false
	case !want.ETA.Equal(had.ETA) && reflect.DeepEqual(want, after(moved)):
		return moved, true
	}
	return announcement, true
}
