package forecast

import (
	"io"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// PlanFlags make "quaytwin run SCENARIO" follow a plan.csv that WritePlan has written. The first
// clears how the scenario finds and reads its own calls.
const PlanFlags = "--set 'calls={}' --set calls.file=plan.csv --set calls.notice=8760h --policy as-planned"

// WritePlan writes the typical run with the change as a call log that carries it as its berth plan.
// A ship that is alongside has its whole load, and the time at which it did berth.
func (w *WhatIf) WritePlan(out io.Writer) error {
	run := w.After.typical
	isOurs := func(column string) bool {
		return calllog.IsPlanField(column) || slices.Contains([]string{manoeuvreColumn, workColumn, closedColumn}, column)
	}
	log := *run.Log
	log.NumberColumns = slices.DeleteFunc(slices.Clone(log.NumberColumns), isOurs)
	log.TextColumns = slices.DeleteFunc(slices.Clone(log.TextColumns), isOurs)
	log.Calls = slices.Clone(log.Calls[:len(w.After.planned)])
	local := func(t time.Time) time.Time { return t.Round(time.Second).In(run.Zone) }
	for i, row := range w.After.planned {
		call := &log.Calls[i]
		plan := &call.Plan
		// A pin that was missed would bind the ship to a time that nobody chose.
		plan.TimePinned = plan.TimePinned && row.Berthed.Sub(plan.Berthing).Abs() <= pinSlack
		plan.Berth, plan.Position, plan.Berthing, plan.Departure = row.Berth, row.Position, local(row.Berthed), local(row.Departed)
		// A policy knows a ship by its ETA, which for one that is overdue has passed.
		call.Arrival = local(times.Earliest(call.Arrival, row.Berthed))
		call.ETA, call.Alongside = call.Arrival, nil
	}
	return log.WriteCSV(out)
}
