package calllog

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// A field is one of our columns. It has exactly one of text, number and time, which give its
// place in a draft.
type field struct {
	name   string
	text   func(*draft) *string
	number func(*draft) *float64
	time   func(*draft) *time.Time
}

var fields = []field{
	{name: "id", text: func(d *draft) *string { return &d.ID }},
	{name: "name", text: func(d *draft) *string { return &d.Name }},
	{name: "service", text: func(d *draft) *string { return &d.Service }},
	{name: "eta", time: func(d *draft) *time.Time { return &d.ETA }},
	{name: "arrival", time: func(d *draft) *time.Time { return &d.Arrival }},
	{name: "due", time: func(d *draft) *time.Time { return &d.Due }},
	{name: "load", number: func(d *draft) *float64 { return &d.Load }},
	{name: "length", number: func(d *draft) *float64 { return &d.Length }},
	{name: "max_cranes", number: func(d *draft) *float64 { return &d.cranes }},
	{name: "berth", text: func(d *draft) *string { return &d.Berth }},
	{name: "berthed", time: func(d *draft) *time.Time { return &d.Berthed }},
	{name: "departed", time: func(d *draft) *time.Time { return &d.Departed }},
	{name: "work_started", time: func(d *draft) *time.Time { return &d.WorkStarted }},
	{name: "work_ended", time: func(d *draft) *time.Time { return &d.WorkEnded }},
	{name: "position_m", number: func(d *draft) *float64 { return &d.position }},
	{name: "holds", text: func(d *draft) *string { return &d.holds }},
}

func fieldNames() []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	return names
}

// IsField reports whether a header spells the name of one of our own columns.
func IsField(header string) bool { return fieldLike(header) != "" }

// fieldLike is the field whose name a header spells, or empty.
func fieldLike(header string) string {
	folded := table.Fold(header)
	for _, f := range fields {
		if table.Fold(f.name) == folded {
			return f.name
		}
	}
	return ""
}

// A draft is a row on its way to being a call.
type draft struct {
	Call
	cranes   float64 // MaxCranes, before it is known to be whole
	position float64
	holds    string
	hasLoad  bool
	faults   []fault
	// These are of the plan: its position and its pin as read, and its cells that could not be.
	plannedM   float64
	pin        string
	planFaults []fault
	// newestFirst says that its cells list its berthings from the last to the first.
	newestFirst bool
	// inExport says that the call may not have happened yet, so that nothing stands in for what it lacks.
	inExport bool
}

// A fault is a cell that could not be read into its field.
type fault struct{ field, reason string }
