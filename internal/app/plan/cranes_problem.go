package plan

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

type cranesProblem struct {
	craneplan.Problem
	keys *cranesSettings
	// origin is the start of period 0.
	origin time.Time
	// calls and labels are by ship, and names by crane.
	calls         []calllog.Call
	labels, names []string
}

func (keys *cranesSettings) open(ctx context.Context, s *scenario.Scenario) (solvable, error) {
	if err := keys.check(); err != nil {
		return nil, err
	}
	calls := slices.DeleteFunc(slices.Clone(s.Log.Calls), func(call calllog.Call) bool { return call.Load <= 0 })
	if len(calls) == 0 || len(calls) > mostCranesShips {
		return nil, mistake.In("plan.use", "cranes plans from 1 to %d ships that have a load, and there are %d", mostCranesShips, len(calls))
	}
	view, err := quaylevel.Survey(ctx, s)
	if err != nil {
		return nil, err
	}
	if view.Rail == nil {
		return nil, mistake.In("crane.use", `must be "rail" for the planner cranes, on a continuous quay`)
	}
	p := &cranesProblem{keys: keys, calls: calls, names: view.Rail.Names, Problem: craneplan.Problem{
		QuayM: view.Berths[0].LengthM, GapM: view.Rail.GapM, Cranes: make([]craneplan.Crane, len(view.Rail.Names)),
		Periods: int(keys.Cycle / keys.Period), Cyclic: keys.Cycle > 0, OnTime: keys.OnTime, Weights: keys.weights(),
	}}
	p.origin = firstPeriodStart(calls, keys.Period, s.Zone)
	var mistakes []error
	for _, ship := range view.Expected {
		if call := &s.Log.Calls[ship.Index]; call.Load > 0 {
			mistakes = append(mistakes, p.add(s.Log.File, call, ship, view.Berths[0]))
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	return p, p.checkWhole(s.Log.File)
}

// add takes in a call, with its window narrowed to whole periods.
func (p *cranesProblem) add(file string, call *calllog.Call, known *quay.Ship, berth *quay.Berth) error {
	label := quay.Label(known.Call)
	refuse := func(format string, args ...any) error {
		return mistake.At(file, call.Line, "%s "+format, append([]any{label}, args...)...)
	}
	_, perHour := known.Terms(berth)
	switch {
	case call.Position == nil || call.Due.IsZero():
		return refuse("needs a position_m and a due time for its cranes to be planned")
	case *call.Position < 0 || *call.Position+call.Length > p.QuayM+quay.Tolerance || perHour == nil:
		return refuse("lies from %g to %g m, and the quay ends at %g m", *call.Position, *call.Position+call.Length, p.QuayM)
	}
	periods := func(t time.Time) float64 { return float64(t.Sub(p.origin)) / float64(p.keys.Period) }
	ship := craneplan.Ship{
		From: *call.Position, To: *call.Position + call.Length, Work: call.Load, MinCranes: known.MinCranes, MaxCranes: known.MaxCranes,
		Arrival: int(math.Ceil(periods(call.Arrival))), Due: int(math.Floor(periods(call.Due))), Rates: p.rates(known, perHour),
	}
	switch window := ship.Due - ship.Arrival; {
	case window < 1:
		return refuse("has no whole period of %v between its arrival and its due time; shorten plan.period", p.keys.Period)
	case p.Cyclic && window > p.Periods:
		return refuse("is due more than plan.cycle after it arrives, so it would meet itself")
	case p.Cyclic:
		ship.Arrival %= p.Periods
		ship.Due = ship.Arrival + window
	}
	p.Ships, p.labels = append(p.Ships, ship), append(p.labels, label)
	return nil
}

// rates gives each crane's work in a period. Where cranes hinder each other it is the least that
// any number of them gives, so that the plan promises no more than they can do.
func (p *cranesProblem) rates(ship *quay.Ship, perHour []float64) []float64 {
	each := math.Inf(1)
	for extra, together := range perHour {
		each = min(each, together/float64(ship.MinCranes+extra))
	}
	rates := slices.Repeat([]float64{each * p.keys.Period.Hours()}, len(p.Cranes))
	for i, factor := range ship.CraneFactors {
		rates[i] *= factor
	}
	return rates
}

// checkWhole refuses a problem that is too long, and ships that are given the same place and time.
func (p *cranesProblem) checkWhole(file string) error {
	dues := make([]float64, len(p.Ships))
	for v, ship := range p.Ships {
		dues[v] = float64(ship.Due)
	}
	periods := float64(p.Periods)
	if !p.Cyclic {
		periods = max(slices.Max(dues), craneplan.Longest(&p.Problem))
	}
	if periods > mostCranesPeriods || periods*p.keys.Period.Hours() > 100*365*24 {
		return mistake.In("plan.period", "is %v, at which the plan may take %.0f periods; the most is %d, within 100 years", p.keys.Period, periods, mostCranesPeriods)
	}
	var mistakes []error
	for _, pair := range craneplan.Overlaps(&p.Problem, dues) {
		mistakes = append(mistakes, mistake.At(file, p.calls[pair[1]].Line,
			"%s is given the same place and time as %s; change a position_m or a window", p.labels[pair[1]], p.labels[pair[0]]))
	}
	const mostShown = 10
	return errors.Join(mistakes[:min(len(mistakes), mostShown)]...)
}

// at is the time after a number of periods.
func (p *cranesProblem) at(periods float64) time.Time {
	return p.origin.Add(time.Duration(periods * float64(p.keys.Period)).Round(time.Second))
}
