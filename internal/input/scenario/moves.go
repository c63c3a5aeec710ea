package scenario

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// historyKey is the table that names a move history.
const historyKey = "moves"

// History is the [moves] table: a terminal's own record of its containers. It gives the cranes their
// work, and validate the times to score.
type History struct {
	File []string `key:"file" doc:"the move history, with at_quay and crane: a file, a pattern or a list"`
	table.Dialect

	// jobs is the history as the cranes' job list, which holds no time but the starts.
	jobs   []byte
	cranes int
}

// HasHistory reports whether the cranes' work comes from a move history.
func (s *Scenario) HasHistory() bool { return s.Document.Get(historyKey) != nil }

func (s *Scenario) readHistory() error {
	d, h := s.Document, &s.Moves
	switch {
	case !s.HasHistory():
		return nil
	case len(h.File) == 0:
		return mistake.In(historyKey+".file", "is missing; set it to the table of moves")
	}
	for _, key := range []string{callsTable, movesKey, "crane.jobs_file", "crane.jobs_per_crane"} {
		if d.Get(key) != nil {
			return mistake.In(key, "[moves] takes its place; give only one of the two")
		}
	}
	sources, err := s.readSources(historyKey+".file", h.File)
	if err != nil {
		return err
	}
	t, err := h.Read(historyKey, sources, s.Zone, "at_quay", "crane", "ship", "container")
	if err != nil {
		return mistake.Under(historyKey, err)
	}
	_, timeErr := findColumn(t, "columns.at_quay", "at_quay")
	_, craneErr := findColumn(t, "columns.crane", "crane")
	if err := errors.Join(timeErr, craneErr); err != nil {
		return mistake.Under(historyKey, err)
	}
	return mistake.Under(historyKey, s.takeHistory(&table.Form{Table: t}))
}

// takeHistory puts the moves in order of time, and makes the cranes' job list of them.
func (s *Scenario) takeHistory(form *table.Form) error {
	ships, cranes, stacks, kinds := form.TextsOf("ship"), form.TextsOf("crane"), form.TextsOf("stack"), form.TextsOf("kind")
	atQuay, atStack := form.TimesOf("at_quay"), form.TimesOf("at_stack")
	recorded := &s.Validate.Moves
	recorded.Path, recorded.Skipped = form.File, form.Skipped
	var order []int
	for i := range form.Rows {
		if atQuay[i].Fault == "" && (!atQuay[i].Present || cranes[i] == "") {
			recorded.Skipped = append(recorded.Skipped, form.Rows[i].Remark("has no time at the quay, or no quay crane"))
		} else if _, known := table.IsLoading(kinds[i]); !known {
			form.Fault(i, "kind "+table.Quote(kinds[i])+" is neither discharge nor load; translate it with moves.derive.kind")
		} else if atQuay[i].Fault == "" && atStack[i].Fault == "" {
			order = append(order, i)
		}
	}
	if s.Moves.OnBadRow == "skip" {
		recorded.Skipped = append(recorded.Skipped, form.Forgive()...)
	}
	if err := form.Err(); err != nil {
		return err
	}
	if len(order) == 0 {
		return mistake.At(form.File, 0, "has no move with a time at the quay and a crane")
	}
	slices.SortStableFunc(order, func(a, b int) int { return atQuay[a].V.Compare(atQuay[b].V) })
	vehicles := form.TextsOf("vehicle")
	for _, i := range order {
		loading, _ := table.IsLoading(kinds[i])
		recorded.Rows = append(recorded.Rows, RecordedMove{
			Line: form.Rows[i].Line, Ship: ships[i], Crane: cranes[i], AtQuay: atQuay[i].V, AtStack: atStack[i].V,
			Vehicle: vehicles[i], Stack: stacks[i], Loading: loading,
		})
	}
	s.warnOfSecondCalls()
	const lead = 10 * time.Minute // for the first containers to be prepared
	s.Start = cmp.Or(s.Start, recorded.Rows[0].AtQuay.Add(-lead))
	return s.Moves.listJobs(recorded.Rows)
}

// listJobs writes the job list crane by crane, and gives each move the number of its row there. A
// job's number seeds its random draws, so it must not depend on how the cranes' times interleave.
func (h *History) listJobs(moves []RecordedMove) error {
	byCrane := map[string][]*RecordedMove{}
	for i := range moves {
		byCrane[moves[i].Crane] = append(byCrane[moves[i].Crane], &moves[i])
	}
	jobs := [][]string{{"crane", "stack", "kind", "ship", "at_quay"}}
	for _, crane := range slices.SortedFunc(maps.Keys(byCrane), table.CompareNames) {
		started := map[string]bool{}
		for _, move := range byCrane[crane] {
			start, kind := "", "discharge"
			if !started[move.Ship] {
				start, started[move.Ship] = table.TimeText(move.AtQuay), true
			}
			if move.Loading {
				kind = "load"
			}
			move.Number = len(jobs)
			// The marks keep a name such as 7 from being taken for the twin's crane of that number.
			jobs = append(jobs, []string{"#" + crane, markedIfAny(move.Stack), kind, table.SafeText(move.Ship), start})
		}
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(jobs)
	h.jobs, h.cranes = text.Bytes(), len(byCrane)
	return err
}

// OfShipsStartingIn parts a history's moves into those of the ships whose first move is on or after
// from and before until, and the others. A zero time sets no limit. Both stay in order of time.
func (m *RecordedMoves) OfShipsStartingIn(from, until time.Time) (chosen, others []RecordedMove) {
	isChosen := map[string]bool{}
	for _, move := range m.Rows {
		if _, seen := isChosen[move.Ship]; !seen {
			isChosen[move.Ship] = !move.AtQuay.Before(from) && (until.IsZero() || move.AtQuay.Before(until))
		}
		if isChosen[move.Ship] {
			chosen = append(chosen, move)
		} else {
			others = append(others, move)
		}
	}
	return chosen, others
}

func markedIfAny(name string) string {
	if name == "" {
		return ""
	}
	return "#" + name
}

// withHistory gives the crane model's table with the defaults that a move history brings.
func (s *Scenario) withHistory(name string, given map[string]any) map[string]any {
	if name != "crane" || s.Moves.jobs == nil {
		return given
	}
	filled := map[string]any{"count": int64(s.Moves.cranes), "jobs_file": s.Validate.Moves.Path}
	if given["command"] == nil {
		filled["use"] = "cycles"
	}
	maps.Copy(filled, given)
	return filled
}
