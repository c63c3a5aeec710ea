package quaylevel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (r *reportPart) berthSection() report.Section {
	s := report.Section{ID: "berths", Figure: r.berthFigure(), Limits: r.berthLimits(), Empty: "No ship's arrival was recorded."}
	if r.Zoomed() {
		s.Empty = "No ship is in port in this period."
	}
	if r.Summary.QuayM > 0 {
		s.Title = "Quay over time"
		s.Intro = "Each ship's wait, and the metres of quay that it takes."
	} else {
		s.Title = "Berths over time"
		s.Intro = "Each ship's wait, its stay at a berth and the cranes that worked it."
	}
	if len(r.traces.rail.cranes) > 0 {
		s.Intro += " The lines are the cranes, numbered along the rail."
	}
	if n := len(s.Figure.Panels); n > 1 {
		leftOut := "; any with no ship in port is left out"
		if r.Strips > 0 {
			leftOut = ""
		}
		s.Intro += fmt.Sprintf(" Time runs on down %d strips%s.", n, leftOut)
	}
	return s
}

func (r *reportPart) berthFigure() chart.Figure {
	bt := chart.BerthTime{Label: "Berth–time chart", Zone: r.Zone, From: r.Drawn.From, To: r.drawnUntil(), Strips: r.Strips, QuayM: r.Summary.QuayM}
	if bt.QuayM > 0 {
		bt.Label, bt.Cranes = "Berth–time chart in metres", r.traces.rail.paths(times.Latest(bt.To, r.Drawn.To), r.ShipName)
	} else {
		bt.Lanes = r.lanes()
	}
	for _, c := range r.Calls {
		if !c.Arrival.IsZero() {
			bt.Visits = append(bt.Visits, r.visit(c))
		}
	}
	return bt.Figure()
}

// drawnUntil returns when the last of the drawn ships left, or the run's end if one never did.
func (r *reportPart) drawnUntil() time.Time {
	if r.Strips > 0 {
		return r.Drawn.To
	}
	var until time.Time
	for _, c := range r.Calls {
		if !c.Arrival.IsZero() && c.Departed.IsZero() {
			return r.Drawn.To
		}
		until = times.Latest(until, c.Departed)
	}
	return until
}

func (r *reportPart) lanes() []chart.Lane {
	names := slices.Clone(r.Summary.Berths)
	for _, c := range r.Calls {
		if c.Berth != "" && !slices.Contains(names, c.Berth) {
			names = append(names, c.Berth)
		}
	}
	var lanes []chart.Lane
	for _, name := range names {
		lanes = append(lanes, chart.Lane{Name: BerthName(name), Closed: r.traces.closed[name]})
	}
	return lanes
}

// BerthName spells out a counted berth, whose bare number would read as a tick of an axis.
func BerthName(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "Berth " + name
	}
	return name
}

func (r *reportPart) visit(c results.Call) chart.Visit {
	v := chart.Visit{
		Name: r.ShipName(c.ID), Lane: BerthName(c.Berth), Arrival: c.Arrival, Berthed: c.Berthed,
		WorkStarted: c.WorkStarted, WorkEnded: c.WorkEnded, Departed: c.Departed,
		PositionM: *cmp.Or(c.Position, new(0.0)), LengthM: c.Length,
		Details: []string{
			fmt.Sprintf("Call %s, load %s", report.Label(c.ID), report.Quantity(c.Load, r.Summary.LoadUnit)),
			"Arrived " + r.Moment(c.Arrival),
		},
	}
	if cranes := r.traces.shipCranes[c.ID]; cranes != nil {
		v.Cranes = cranes.Points()
	}
	switch {
	case c.Berthed.IsZero():
		v.Details = append(v.Details, "Never berthed")
	case c.WorkStarted.IsZero() && c.Departed.IsZero():
		v.Details = append(v.Details, r.berthing(c), "Work never started")
	case c.Departed.IsZero():
		v.Details = append(v.Details, r.berthing(c), "Had not left at the end")
	default:
		v.Details = append(v.Details, r.berthing(c),
			fmt.Sprintf("Left %s after %s h alongside", r.Moment(c.Departed), hours(c.Berthed, c.Departed)))
		if c.CraneHours > 0 {
			v.Details = append(v.Details, chart.Number(c.CraneHours, 2)+" crane-hours")
		}
	}
	return v
}

func (r *reportPart) berthing(c results.Call) string {
	text := fmt.Sprintf("Berthed %s at %s after waiting %s h", r.Moment(c.Berthed), PlaceOf(&c), hours(c.Arrival, c.Berthed))
	if causes := waitedFor(&c); causes != "" {
		text += " (" + causes + ")"
	}
	return text
}

func (r *reportPart) berthLimits() []string {
	var limits []string
	if r.CallCount > len(r.Calls) {
		limits = append(limits, fmt.Sprintf(
			"Only the first %s of %s calls to arrive are drawn, so a berth that looks free at the end may not be. "+
				"The KPIs and the other charts cover the whole run.", report.Count(len(r.Calls)), report.Count(r.CallCount))+r.Advice)
	}
	if r.traces.closures > maxClosures {
		limits = append(limits, fmt.Sprintf("Only the first %s of %s berth closures are drawn.",
			report.Count(maxClosures), report.Count(r.traces.closures)))
	}
	if cut := r.traces.rail.cut; !cut.IsZero() {
		limits = append(limits, fmt.Sprintf("The cranes' paths are drawn until %s, which is their first %s legs.", r.Moment(cut), report.Count(maxLegs)))
	}
	if r.Summary.QuayM == 0 && slices.ContainsFunc(slices.Collect(maps.Values(r.traces.shipCranes)), (*chart.Trace).Thinned) {
		limits = append(limits, fmt.Sprintf(
			"Where a ship has more than %d crane counts on record, they are thinned to the highs and lows.", maxCraneSteps))
	}
	return limits
}
