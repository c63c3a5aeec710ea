// Package playback feeds a live shadow from a log or a simulation, as the field would have.
package playback

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Period chooses calls by their arrival. An end that is zero is open.
type Period struct{ From, Until time.Time }

func (p Period) choose(calls []calllog.Call) ([]calllog.Call, error) {
	calls = slices.DeleteFunc(slices.Clone(calls), func(c calllog.Call) bool {
		return c.Arrival.Before(p.From) || (!p.Until.IsZero() && !c.Arrival.Before(p.Until))
	})
	if len(calls) == 0 {
		return nil, mistake.New("no call arrives between --from and --until")
	}
	return calls, nil
}

// Recorded gives the events of a scenario's call log, in order. Each says only what was known at its time.
func Recorded(s *scenario.Scenario, period Period) ([]field.Event, error) {
	calls, err := period.choose(s.Log.Calls)
	if err == nil && !slices.ContainsFunc(calls, func(c calllog.Call) bool { return !c.Departed.IsZero() }) {
		err = mistake.At(s.Document.File, 0, "its calls have no recorded departures to play; --simulate plays a run of it instead")
	}
	if err != nil {
		return nil, err
	}
	events := eventsOf(s, calls)
	field.Sort(events)
	return events, nil
}

// Simulated gives the events of a run of the scenario, with reports of progress and breakdowns.
func Simulated(ctx context.Context, s *scenario.Scenario, period Period) ([]field.Event, error) {
	calls, err := period.choose(s.Log.Calls)
	if err != nil {
		return nil, err
	}
	var cranes craneReports
	outcome, err := twin.Simulate(ctx, s.From(time.Time{}, calls), twin.InProcess, twin.Watchers{Decisions: &cranes})
	if err != nil {
		return nil, err
	}
	for i, row := range outcome.Calls {
		c := &calls[i]
		c.Berth, c.Position, c.Berthed, c.Departed = row.Berth, row.Position, row.Berthed, row.Departed
		c.WorkStarted, c.WorkEnded = time.Time{}, row.WorkEnded
	}
	events := append(eventsOf(s, calls), cranes...)
	field.Sort(events)
	return events, nil
}

func eventsOf(s *scenario.Scenario, calls []calllog.Call) (events []field.Event) {
	columns := ColumnsInUse(s)
	for _, c := range calls {
		announced := field.Event{
			Type: field.Announced, Time: times.Earliest(c.ETA.Add(-s.Calls.Notice), c.Arrival),
			Name: c.Name, Service: c.Service, ETA: c.ETA, Due: c.Due, Load: &c.Load, LengthM: c.Length, MaxCranes: c.MaxCranes,
			Holds: c.Holds, Columns: map[string]any{},
		}
		if c.Plan != (calllog.Plan{}) {
			announced.Plan = new(field.PlanOf(c.Plan))
		}
		for _, header := range columns {
			if number, given := c.Numbers[header]; given {
				announced.Columns[header] = number
			} else if text, given := c.Texts[header]; given {
				announced.Columns[header] = text
			}
		}
		for _, e := range []field.Event{
			announced, {Type: field.Arrived, Time: c.Arrival}, {Type: field.Berthed, Time: c.Berthed, Berth: c.Berth, PositionM: c.Position},
			{Type: field.WorkStarted, Time: c.WorkStarted}, {Type: field.WorkEnded, Time: c.WorkEnded},
			{Type: field.Departed, Time: c.Departed},
		} {
			if e.Call = c.ID; !e.Time.IsZero() {
				events = append(events, e)
			}
		}
	}
	return events
}

// ColumnsInUse lists the further columns that a component's settings or an alarm mention, and the one that built-in
// policies read by name. The others are not sent, since they may record what happened later.
func ColumnsInUse(s *scenario.Scenario) []string {
	mentioned := []byte(quay.PreferredColumn)
	for _, c := range s.Components {
		mentioned = append(mentioned, c.Settings...)
	}
	for _, rule := range s.Live.Alarms {
		quoted, _ := json.Marshal(rule.When)
		mentioned = append(mentioned, quoted...)
	}
	return slices.DeleteFunc(slices.Concat(s.Log.NumberColumns, s.Log.TextColumns), func(header string) bool {
		quoted, _ := json.Marshal(header) // as the settings have it
		return !bytes.Contains(bytes.ToLower(mentioned), bytes.ToLower(quoted[1:len(quoted)-1]))
	})
}

// craneReports is an observer that reports what the crane model does.
type craneReports []field.Event

func (r *craneReports) Stepped(now core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		e := field.Event{Time: now.In(time.UTC)}
		switch body := message.Body.(type) {
		case *pb.Progress:
			if len(body.Working) == 0 {
				continue
			}
			e.Type, e.Call, e.Remaining = field.Progress, body.Call, &body.Remaining
		case *pb.CraneStatus:
			crane, err := strconv.Atoi(body.Crane)
			if err != nil { // a model of the user's may name its cranes otherwise
				continue
			}
			if e.Type, e.Crane = field.CraneUp, crane; body.Down {
				e.Type = field.CraneDown
			}
		default:
			continue
		}
		*r = append(*r, e)
	}
	return nil
}

func (*craneReports) Settled(core.Time) error { return nil }
