package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (r *run) berthSection() section {
	s := section{ID: "berths", Figure: r.berthFigure(), Limits: r.berthLimits(), Empty: "No ship's arrival was recorded."}
	if r.Zoomed() {
		s.Empty = "No ship is in port in this period."
	}
	if r.summary.QuayM > 0 {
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
		if r.strips > 0 {
			leftOut = ""
		}
		s.Intro += fmt.Sprintf(" Time runs on down %d strips%s.", n, leftOut)
	}
	return s
}

func (r *run) berthFigure() chart.Figure {
	bt := chart.BerthTime{Label: "Berth–time chart", Zone: r.zone, From: r.from, To: r.drawnUntil(), Strips: r.strips, QuayM: r.summary.QuayM}
	if bt.QuayM > 0 {
		bt.Label, bt.Cranes = "Berth–time chart in metres", r.traces.rail.paths(times.Latest(bt.To, r.to), r.ship)
	} else {
		bt.Lanes = r.lanes()
	}
	for _, c := range r.calls {
		if !c.Arrival.IsZero() {
			bt.Visits = append(bt.Visits, r.visit(c))
		}
	}
	return bt.Figure()
}

// drawnUntil returns when the last of the drawn ships left, or the run's end if one never did.
func (r *run) drawnUntil() time.Time {
	if r.strips > 0 {
		return r.to
	}
	var until time.Time
	for _, c := range r.calls {
		if !c.Arrival.IsZero() && c.Departed.IsZero() {
			return r.to
		}
		until = times.Latest(until, c.Departed)
	}
	return until
}

func (r *run) lanes() []chart.Lane {
	names := slices.Clone(r.summary.Berths)
	for _, c := range r.calls {
		if c.Berth != "" && !slices.Contains(names, c.Berth) {
			names = append(names, c.Berth)
		}
	}
	var lanes []chart.Lane
	for _, name := range names {
		lanes = append(lanes, chart.Lane{Name: berthName(name), Closed: r.traces.closed[name]})
	}
	return lanes
}

// berthName spells out a counted berth, whose bare number would read as a tick of an axis.
func berthName(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "Berth " + name
	}
	return name
}

func (r *run) visit(c results.Call) chart.Visit {
	v := chart.Visit{
		Name: r.ship(c.ID), Lane: berthName(c.Berth), Arrival: c.Arrival, Berthed: c.Berthed,
		WorkStarted: c.WorkStarted, WorkEnded: c.WorkEnded, Departed: c.Departed,
		PositionM: *cmp.Or(c.Position, new(0.0)), LengthM: c.Length,
		Details: []string{
			fmt.Sprintf("Call %s, load %s", label(c.ID), chart.Amount(c.Load)),
			"Arrived " + r.moment(c.Arrival),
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
			fmt.Sprintf("Left %s after %s h alongside", r.moment(c.Departed), hours(c.Berthed, c.Departed)))
		if c.CraneHours > 0 {
			v.Details = append(v.Details, chart.Number(c.CraneHours, 2)+" crane-hours")
		}
	}
	return v
}

func (r *run) berthing(c results.Call) string {
	return fmt.Sprintf("Berthed %s at %s after waiting %s h", r.moment(c.Berthed), placeOf(&c), hours(c.Arrival, c.Berthed))
}

func (r *run) berthLimits() []string {
	var limits []string
	if r.callCount > len(r.calls) {
		limits = append(limits, fmt.Sprintf(
			"Only the first %s of %s calls to arrive are drawn, so a berth that looks free at the end may not be. "+
				"The KPIs and the other charts cover the whole run.", count(len(r.calls)), count(r.callCount))+r.advice)
	}
	if r.traces.closures > maxClosures {
		limits = append(limits, fmt.Sprintf("Only the first %s of %s berth closures are drawn.",
			count(maxClosures), count(r.traces.closures)))
	}
	if cut := r.traces.rail.cut; !cut.IsZero() {
		limits = append(limits, fmt.Sprintf("The cranes' paths are drawn until %s, which is their first %s legs.", r.moment(cut), count(maxLegs)))
	}
	if r.summary.QuayM == 0 && slices.ContainsFunc(slices.Collect(maps.Values(r.traces.shipCranes)), (*chart.Trace).Thinned) {
		limits = append(limits, fmt.Sprintf(
			"Where a ship has more than %d crane counts on record, they are thinned to the highs and lows.", maxCraneSteps))
	}
	return limits
}
