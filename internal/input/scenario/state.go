package scenario

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// State is the [state] table: the terminal as it was seen at the moment at which the run begins.
type State struct {
	At        time.Time           `key:"at" doc:"when the run begins, with the ships that have arrived by then in port"`
	Alongside []calllog.Alongside `key:"alongside"`
	Vacated   []calllog.Vacated   `key:"vacated"`
}

// applyState leaves out the calls that were over when the run begins, and marks those alongside.
func (s *Scenario) applyState(settingsErr error) error {
	s.joinedLog = s.Log
	switch {
	case s.Document.Get("state") == nil || s.Log == nil || mentions(settingsErr, "state"):
		return nil
	case s.State.At.IsZero():
		return mistake.In("state.at", "is missing; set it to the time at which the run begins")
	case !s.QuayOnly():
		return mistake.In("state", "is for the quay level alone, and this scenario has %s", s.BeyondQuay())
	}
	by := func(t time.Time) bool { return !t.IsZero() && !t.After(s.State.At) }
	log := *s.Log
	log.Calls = slices.DeleteFunc(slices.Clone(log.Calls), func(call calllog.Call) bool { return by(call.Departed) })
	s.Log = &log
	if len(log.Calls) == 0 {
		return mistake.In("state.at", "every ship of the log has left by then")
	}
	var mistakes []error
	for i := range s.State.Alongside {
		mistakes = append(mistakes, mistake.Under("state.alongside."+strconv.Itoa(i), s.placeAlongside(&s.State.Alongside[i])))
	}
	for i, vacated := range s.State.Vacated {
		if vacated.At.After(s.State.At) {
			mistakes = append(mistakes, mistake.In("state.vacated."+strconv.Itoa(i)+".at", "must not be after state.at"))
		}
	}
	for _, call := range log.Calls {
		if call.Alongside == nil && by(call.Berthed) {
			mistakes = append(mistakes, mistake.In("state.at", "the log has call %q at its berth then; add it to state.alongside, with the load that is done", call.ID))
		}
	}
	return errors.Join(mistakes...)
}

func (s *Scenario) placeAlongside(lies *calllog.Alongside) error {
	i := slices.IndexFunc(s.Log.Calls, func(call calllog.Call) bool { return call.ID == lies.ID })
	if i < 0 {
		return mistake.In("id", "the log has no call %q that is still to leave", lies.ID)
	}
	call := &s.Log.Calls[i]
	if call.Alongside != nil {
		return mistake.In("id", "call %q is listed twice", lies.ID)
	}
	call.Alongside = lies
	switch ended := lies.WorkEnded; {
	case lies.Berthed.Before(call.Arrival) || lies.Berthed.After(s.State.At):
		return mistake.In("berthed", "must be between the ship's arrival, %s, and state.at", call.Arrival.In(s.Zone).Format(time.RFC3339))
	case lies.Done > call.Load:
		return mistake.In("done", "is %g, and the ship's load is %g", lies.Done, call.Load)
	case ended.IsZero():
	case ended.Before(lies.Berthed) || ended.After(s.State.At):
		return mistake.In("work_ended", "must be between berthed and state.at")
	case lies.Done != 0 && lies.Done != call.Load:
		return mistake.In("done", "is %g of %g, though the work has ended; leave out one of the two", lies.Done, call.Load)
	default:
		lies.Done = call.Load
	}
	return nil
}

// QuayOnly reports whether the scenario has the quay level, and no other but those that extend it.
func (s *Scenario) QuayOnly() bool {
	return s.Document.Has(callsTable) && !slices.ContainsFunc(s.Document.Levels(), func(level Level) bool { return !isOfQuay(level) })
}

// BeyondQuay names the tables that keep a scenario from being QuayOnly, as in "a [truck] and a [yard]".
func (s *Scenario) BeyondQuay() string {
	var tables []string
	for _, level := range s.Document.Levels() {
		if !isOfQuay(level) {
			tables = append(tables, "a ["+level.Table()+"]")
		}
	}
	if len(tables) == 0 {
		return "no [" + callsTable + "]"
	}
	return strings.Join(tables, " and ")
}

func isOfQuay(level Level) bool {
	extension, is := level.(Extension)
	return level.Table() == callsTable || (is && extension.Extends() == callsTable)
}

// From gives a copy of the scenario that runs other calls from a state, or from their beginning if
// the state is zero. The calls are taken as they are, with Alongside set, and all of them count.
func (s *Scenario) From(at time.Time, calls []calllog.Call) *Scenario {
	copied, log := *s, *s.Log
	log.Calls = calls
	copied.Log, copied.State, copied.Trim, copied.KPIs = &log, State{At: at}, Settings{}.Trim, nil
	return &copied
}

// SaveFrom is Save for a scenario that From has made: its calls and its state are written out.
func (s *Scenario) SaveFrom(dir string) error {
	var calls bytes.Buffer
	if err := s.Log.WriteCSV(&calls); err != nil {
		return err
	}
	saved := *s
	saved.files = slices.DeleteFunc(slices.Clone(s.files), func(f inputFile) bool { return f.key == fileKey || f.key == joinKey })
	saved.files = append(saved.files, inputFile{key: fileKey, path: "calls.csv", data: calls.Bytes()})
	saved.Document = s.Document.Clone()
	tree := saved.Document.tree
	tree["calls"] = map[string]any{"notice": s.Calls.Notice.String()}
	if s.Calls.LoadUnit != "" {
		tree["calls"].(map[string]any)["load_unit"] = s.Calls.LoadUnit
	}
	tree["state"], tree["typical"], tree["note"] = s.stateTable(), s.Typical, s.Note
	for _, key := range []string{"warm_up", "warm_up_calls", "run_out", "run_out_calls"} {
		delete(tree, key)
	}
	return saved.Save(dir)
}

func (s *Scenario) stateTable() map[string]any {
	text := func(t time.Time) string { return t.In(s.Zone).Format(time.RFC3339Nano) }
	var alongside []map[string]any
	for _, call := range s.Log.Calls {
		lies := call.Alongside
		if lies == nil {
			continue
		}
		entry := map[string]any{"id": call.ID, "berth": lies.Berth, "berthed": text(lies.Berthed), "done": lies.Done}
		if lies.PositionM != nil {
			entry["position_m"] = *lies.PositionM
		}
		if !lies.WorkEnded.IsZero() {
			entry["work_ended"] = text(lies.WorkEnded)
		}
		alongside = append(alongside, entry)
	}
	state, vacated := map[string]any{"at": text(s.State.At), "alongside": alongside}, []map[string]any(nil)
	for _, v := range s.State.Vacated {
		vacated = append(vacated, map[string]any{"berth": v.Berth, "at": text(v.At), "position_m": v.PositionM, "length_m": v.LengthM})
		state["vacated"] = vacated
	}
	return state
}
