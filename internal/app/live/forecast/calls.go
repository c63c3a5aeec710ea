package forecast

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/stats"
)

// usual stands in for what the field has not said of a ship.
type usual struct {
	load, length float64
	// holds share out the load. They are those of the first call that has any.
	holds []float64
}

func usualOf(calls []calllog.Call) usual {
	if len(calls) == 0 {
		return usual{}
	}
	var loads, lengths, holds []float64
	for _, call := range calls {
		loads, lengths = append(loads, call.Load), append(lengths, call.Length)
		if holds == nil && floats.Sum(call.Holds) > 0 {
			holds = call.Holds
		}
	}
	return usual{stats.Median(loads), stats.Median(lengths), holds}
}

// callOf is a ship as a row of a call log.
func (s *starts) callOf(ship field.Ship) calllog.Call {
	call := calllog.Call{
		ID: ship.ID, Name: ship.Name, Service: ship.Service, ETA: cmp.Or(ship.ETA, ship.Arrived), Arrival: s.past(ship.Arrived), Due: ship.Due,
		Load: s.loadOf(ship), Length: s.lengthOf(ship), MaxCranes: ship.MaxCranes, Plan: ship.Plan.InLog(),
	}
	if !s.terminal.Fits(ship.Plan, call.Length) { // one wrong pin must not stop the forecast of every ship
		call.Plan.BerthPinned = false
	}
	call.Numbers, call.Texts = ship.Further()
	s.addPace(ship, call.Numbers)
	holds := ship.Holds
	if floats.Sum(holds) == 0 {
		holds = s.usual.holds
	}
	if total := floats.Sum(holds); total > 0 {
		call.Holds = floats.ScaleTo(make([]float64, len(holds)), call.Load/total, holds)
	}
	return call
}

// loadOf lets a report of progress overrule a load that it shows to be too small.
func (f *Forecaster) loadOf(ship field.Ship) float64 {
	load := cmp.Or(floats.Sum(ship.Holds), f.usual.load)
	switch {
	case ship.Load != nil:
		load = *ship.Load
	case ship.Done != nil && len(ship.Holds) == 0: // it is still being worked, so some is left
		load = max(load, *ship.Done+load/4)
	}
	return max(load, *cmp.Or(ship.Remaining, new(0.0)))
}

// lengthOf makes a ship fit where it has been seen, or the berth model would put it elsewhere.
func (f *Forecaster) lengthOf(ship field.Ship) float64 {
	length, room := cmp.Or(ship.LengthM, f.usual.length), cmp.Or(f.terminal.BerthM[ship.Berth], f.terminal.LongestM)
	if ship.PositionM != nil && ship.LengthM == 0 && f.terminal.QuayM > 0 {
		room = max(f.terminal.QuayM-*ship.PositionM, 1)
	}
	if room > 0 {
		return min(length, room)
	}
	return length
}
