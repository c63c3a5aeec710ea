package transportlevel

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// These bound the equipment chart. Over more than an hour, a transfer would be too narrow to see.
const (
	equipmentWindow = time.Hour
	maxSpans        = 8000
	maxMachines     = 100 // of each kind of machine
)

var (
	machineKinds  = []string{"quay_crane", "vehicle", "stack_crane"}
	machineGroups = map[string]string{"quay_crane": "Quay cranes", "vehicle": "Vehicles", "stack_crane": "Stack cranes"}
	machineStates = []chart.State{
		{Name: "handling", Colour: chart.Grey}, {Name: "driving empty", Colour: chart.Sky}, {Name: "driving loaded", Colour: chart.Blue},
		{Name: "waiting", Colour: chart.Orange, Thin: true}, {Name: "transferring", Colour: chart.Black}, {Name: "down", Colour: chart.Vermilion},
		{Name: "stopped", Colour: chart.Purple},
	}
)

// equipment is what a report keeps of the machines' states: those from the first work until a bound is reached.
type equipment struct {
	from, until time.Time
	machines    map[string]map[string]*machine // by kind and name
	// spans counts those kept, and busy the machines that are not idle.
	spans, busy int
}

// A machine is its spans so far, and the fields that it last had.
type machine struct {
	spans        []chart.Span
	since        time.Time
	state, place string
	carried      int64
}

func (e *equipment) add(p tsdb.Point, now time.Time) {
	if e.machines[p.Kind] == nil {
		e.machines[p.Kind] = map[string]*machine{}
	}
	m := e.machines[p.Kind][p.ID]
	if m == nil {
		m = &machine{}
		e.machines[p.Kind][p.ID] = m
	}
	if e.isFull(now) {
		return
	}
	if span, busy := m.spanUntil(now); busy {
		m.spans = append(m.spans, span)
		if e.spans++; e.spans == maxSpans {
			e.until = now
		}
	}
	if m.busy() {
		e.busy--
	}
	if m.read(p, now); m.busy() {
		e.busy++
	}
	switch {
	case e.busy == 0 && e.spans == 0: // Any work so far ended before the view.
		e.from = time.Time{}
	case e.from.IsZero():
		e.from, e.until = now, now.Add(equipmentWindow)
	}
}

// isFull reports whether the chart has reached its bound.
func (e *equipment) isFull(now time.Time) bool { return !e.from.IsZero() && !now.Before(e.until) }

func (m *machine) read(p tsdb.Point, now time.Time) {
	m.since = now
	for _, f := range p.Fields {
		switch f.Key {
		case "state":
			m.state = f.Text
		case "place":
			m.place = f.Text
		case "carried":
			m.carried = f.Int
		}
	}
}

func (m *machine) busy() bool { return m.state != "" && m.state != "idle" }

func (m *machine) spanUntil(now time.Time) (span chart.Span, busy bool) {
	span = chart.Span{From: chart.Seconds(m.since), To: chart.Seconds(now), State: m.state}
	switch {
	case m.state == "driving" && m.carried == 0:
		span.State, span.Details = "driving empty", []string{"to " + m.place}
	case m.state == "driving":
		span.State, span.Details = "driving loaded", []string{fmt.Sprintf("to %s, carrying %d", m.place, m.carried)}
	case m.place != "":
		span.Details = []string{"at " + m.place}
	}
	return span, m.busy() && now.After(m.since)
}

func (r *reportPart) equipmentSection() report.Section {
	s := report.Section{
		ID: "equipment", Title: "Equipment",
		Intro: "What each machine does; blank is idle. A quay crane that waits lacks a vehicle, and a vehicle that waits lacks a crane.",
		Empty: `No states of machines were kept. Run with --set detail=moves to get this chart, the dispatches and moves.csv.`,
	}
	e := &r.equipment
	if len(e.machines) > 0 {
		s.Empty = "No machine works in this period."
	}
	until := e.until
	if r.Drawn.To.After(until) {
		s.Limits = []string{fmt.Sprintf("The first %s minutes of work are drawn, from %s. The whole run is in %s.",
			chart.Amount(until.Sub(e.from).Minutes()), r.Moment(e.from), results.TrajectoriesFile)}
	} else {
		until = r.Drawn.To
	}
	timeline := chart.Timeline{Label: "Equipment over time", X: chart.TimeAxis(e.from, until, r.Zone), States: machineStates}
	for _, kind := range machineKinds {
		names := slices.SortedFunc(maps.Keys(e.machines[kind]), report.ByID)
		if len(names) > maxMachines {
			s.Limits = append(s.Limits, fmt.Sprintf("%s: the first %d of %s are drawn.", machineGroups[kind], maxMachines, report.Count(len(names))))
		}
		for _, name := range names[:min(len(names), maxMachines)] {
			m := e.machines[kind][name]
			lane := chart.Machine{Name: name, Group: machineGroups[kind], Spans: m.spans}
			if span, busy := m.spanUntil(until); busy {
				lane.Spans = append(lane.Spans, span)
			}
			timeline.Lanes = append(timeline.Lanes, lane)
		}
	}
	s.Figure = timeline.Figure()
	return s
}
