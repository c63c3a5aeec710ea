// Package calllog reads a table of vessel calls: our own format, or a terminal's export through a
// mapping. It does no file I/O. docs/reference/calls.md is the reference.
package calllog

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// Settings say how to read a log. They are the scenario's [calls] table; the zero value reads a
// table that has our own headers.
type Settings struct {
	File        []string            `key:"file"          doc:"the call log: a file, a pattern or a list, in CSV, xlsx, JSON, XML or HTML"`
	Records     string              `key:"records"       doc:"the path to the rows in JSON or XML, or the number of a table in HTML, where the file leaves that open"`
	Sheet       string              `key:"sheet"         doc:"the sheet of a workbook, where several hold calls"`
	Encoding    string              `key:"encoding"      doc:"the code page of a file that is not Unicode, such as windows-1252"`
	DateOrder   string              `key:"date_order"    doc:"the order of day, month and year, where the file does not settle it" oneof:"dmy,mdy,ymd"`
	Decimal     string              `key:"decimal"       doc:"the decimal mark, where the file does not settle it" oneof:"point,comma"`
	ClockChange string              `key:"clock_change"  doc:"which instant a time in the repeated or skipped hour of a clock change means" oneof:"error,earlier,later"`
	Where       string              `key:"where"         doc:"an expression over row and call; only rows for which it is true are kept"`
	OnBadRow    string              `key:"on_bad_row"    doc:"whether a bad row is an error, or is skipped and listed" oneof:"error,skip"`
	Columns     map[string][]string `key:"columns"       doc:"for each of our columns, the header or headers to read it from"`
	Derive      map[string]string   `key:"derive"        doc:"for each of our columns or a further one, an expression over row and call that gives it" type:"formula"`
	Repeats     string              `key:"repeats"       doc:"what to do with rows that have one id; merge takes them as the stops of a call" oneof:"error,first,last,merge"`
	AtAnchor    string              `key:"at_anchor"     doc:"with merge: an expression that is true of a stop which gives the arrival and is no berthing"`
}

// A Call is one visit of a ship.
type Call struct {
	ID, Name, Service string
	Line              int // in the file

	ETA, Arrival time.Time // both are always set: each serves as the other
	Due          time.Time // zero where absent

	Load      float64   // TEU or moves
	Length    float64   // metres; zero where absent
	Holds     []float64 // the load in each hold; nil where the ship is not worked by hold
	MaxCranes int       // zero where there is no limit

	Plan Plan

	// What was recorded in the field, zero where absent. Policies must not see these.
	Berth                  string
	Position               *float64 // metres along a continuous quay
	Berthed, Departed      time.Time
	WorkStarted, WorkEnded time.Time
	// Shifted says that it berthed more than once. Berth and Berthed are then the first, and Departed the last.
	Shifted bool

	// Alongside is set where the run begins with the ship at its berth.
	Alongside *Alongside

	// The other columns, by header. Empty cells are absent, and a map with nothing in it is nil.
	Numbers map[string]float64
	Texts   map[string]string
}

// A Plan is a call's place in the terminal's own berth plan. What it does not say is zero.
type Plan struct {
	Berth               string
	Position            *float64 // metres along a continuous quay
	Berthing, Departure time.Time
	// A pin binds the policies: to the berth with its position, or to the time of berthing.
	BerthPinned, TimePinned bool
}

// Alongside is how a ship lies when a run begins. It is an entry of a scenario's state.alongside.
type Alongside struct {
	ID        string    `key:"id"         need:"true" doc:"the id of the call"`
	Berth     string    `key:"berth"      doc:"its berth; the emptiest that it fits by default"`
	PositionM *float64  `key:"position_m" doc:"where it lies on a continuous quay; the first free place by default"`
	Berthed   time.Time `key:"berthed"    need:"true" doc:"when it berthed"`
	Done      float64   `key:"done"       min:"0" doc:"the load that has been handled"`
	WorkEnded time.Time `key:"work_ended" doc:"when the last of its load was handled"`
}

// Vacated is a departure shortly before a run begins. It is an entry of a scenario's state.vacated.
type Vacated struct {
	Berth     string    `key:"berth"      doc:"a berth that a ship has lately left, so that its changeover counts from then"`
	At        time.Time `key:"at"         need:"true" doc:"when it left"`
	PositionM float64   `key:"position_m" min:"0" doc:"where it lay on a continuous quay"`
	LengthM   float64   `key:"length_m"   min:"0" doc:"its length there"`
}

// A Log is the calls in a file, with an account of how they were read.
type Log struct {
	File  string
	Calls []Call // in file order

	// The other columns, in file order. In a number column every cell that is not empty is a
	// number beyond doubt.
	NumberColumns, TextColumns []string

	Headers map[string][]string // for each of our columns that was found, the headers it was read from
	Skipped []Remark            // every row below the header that was left out, unless it is empty
	Suspect []Remark            // rows that were kept but look odd
	Notes   []string            // how the file was read
	// Hindsight has the columns that are derived from what was recorded.
	Hindsight []FutureColumn
	// PlanWarnings say what was left out of the berth plan.
	PlanWarnings []string
}

// A Remark says something of one row: it has a Line and a Reason.
type Remark = table.Remark
