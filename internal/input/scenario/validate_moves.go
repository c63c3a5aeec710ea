package scenario

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

const movesKey = "validate.moves"

// RecordedMoves is the [validate.moves] table: when single containers were handed over in the field.
type RecordedMoves struct {
	File []string `key:"file" doc:"a table of at_quay and optionally ship, number, at_stack and crane: a file, a pattern or a list"`
	table.Dialect

	// Path is where File was read. Skipped are its rows without a time.
	Path    string
	Rows    []RecordedMove
	Skipped []table.Remark
}

// A RecordedMove is one row of the table. Its Ship and Crane may be empty, and one of its times zero.
// Number is 0 where the table has no such column.
type RecordedMove struct {
	Line, Number    int
	Ship, Crane     string
	AtQuay, AtStack time.Time
	// Only a move history gives these. Vehicle and Stack are the terminal's own names, and may be empty.
	Vehicle, Stack string
	Loading        bool
}

// Time is the handover at the quay, or else that at the stack.
func (m RecordedMove) Time() time.Time {
	if m.AtQuay.IsZero() {
		return m.AtStack
	}
	return m.AtQuay
}

func (s *Scenario) readMoves() error {
	moves := &s.Validate.Moves
	switch {
	case s.Document.Get(movesKey) == nil:
		return nil
	case strings.Join(moves.File, "") == "":
		return mistake.In(movesKey, "needs a file, the table of recorded moves")
	}
	sources, err := s.readSources(movesKey+".file", moves.File)
	if err != nil {
		return err
	}
	return mistake.Under(movesKey, moves.read(sources, s.Zone))
}

func (m *RecordedMoves) read(sources []table.Source, zone *time.Location) error {
	m.Path = sources[0].Name
	t, err := m.Read(movesKey, sources, zone, "ship", "number", "row", "at_quay", "at_stack", "crane")
	if err != nil {
		return err
	}
	number := "number"
	if t.FindAll(number) == nil && t.FindAll("row") != nil {
		number = "row"
	}
	_, numberErr := findColumn(t, "file", number)
	if t.FindAll(number) == nil && t.FindAll("crane") != nil { // each crane's moves are then matched in order
		numberErr, number = nil, ""
	}
	_, timeErr := findColumn(t, "file", "at_quay")
	if err := errors.Join(numberErr, timeErr); err != nil {
		return err
	}
	form := &table.Form{Table: t}
	m.takeRows(form, number)
	if err := form.Err(); err != nil || len(m.Rows) > 0 {
		return err
	}
	return mistake.At(t.File, 0, "has no row with a recorded time")
}

// numberedCrane matches the ways to write the twin's crane Q3: 3, q3, or 3.0 from a spreadsheet.
var numberedCrane = regexp.MustCompile(`^[Qq]?0*([1-9]\d*)(?:\.0)?$`)

func (m *RecordedMoves) takeRows(form *table.Form, numberHeader string) {
	ships, cranes, numbers := form.TextsOf("ship"), form.TextsOf("crane"), make([]table.Value[float64], len(form.Rows))
	if numberHeader != "" {
		numbers = form.NumbersOf(numberHeader)
	}
	atQuay, atStack := form.TimesOf("at_quay"), form.TimesOf("at_stack")
	lineOf := map[RecordedMove]int{}
	m.Skipped = form.Skipped
	for i, row := range form.Rows {
		number := numbers[i].V
		move := RecordedMove{Ship: ships[i], Number: int(number)}
		switch first, repeated := lineOf[move]; {
		case row.Fault != "" || numbers[i].Fault != "": // NumbersOf has noted it
		case !atQuay[i].Present && !atStack[i].Present:
			m.Skipped = append(m.Skipped, row.Remark("has no recorded time"))
		case numberHeader != "" && (number < 1 || number > math.MaxInt32 || number != math.Trunc(number)):
			form.Fault(i, numberHeader+" must be a whole number from 1")
		case repeated && numberHeader != "":
			form.Fault(i, fmt.Sprintf("names the same container as line %d", first))
		default:
			lineOf[move] = row.Line
			move.Line, move.Crane = row.Line, numberedCrane.ReplaceAllString(cranes[i], "Q$1")
			move.AtQuay, move.AtStack = atQuay[i].V, atStack[i].V
			m.Rows = append(m.Rows, move)
		}
	}
}
