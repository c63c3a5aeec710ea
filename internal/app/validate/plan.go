package validate

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// scorePlan scores the terminal's own planned times, and the twin on the same calls. It is nil where no scored call has them.
func scorePlan(pairs []results.Pair, field []calllog.Call, measure results.Measure) *results.PlanScore {
	plans := map[string]calllog.Plan{}
	for _, c := range field {
		plans[c.ID] = c.Plan
	}
	var ofPlan, ofTwin []results.Number
	for _, p := range pairs {
		plan := plans[p.Field.ID]
		planned := results.Call{Arrival: p.Field.Arrival, Berthed: plan.Berthing, Departed: plan.Departure}
		if off := measure(&planned) - measure(&p.Field); off.Known() && p.Off(measure).Known() {
			ofPlan, ofTwin = append(ofPlan, off), append(ofTwin, p.Off(measure))
		}
	}
	if ofPlan == nil {
		return nil
	}
	return &results.PlanScore{Errors: sumUp(ofPlan), Twin: sumUp(ofTwin)}
}

// WarnOfOverwrittenPlan keeps estimates that were overwritten with what happened from passing for a good plan.
func WarnOfOverwrittenPlan(s *scenario.Scenario) {
	if !s.Log.HasPlan() {
		return
	}
	for _, column := range s.FutureColumns() {
		if slices.Contains(calllog.PlannedTimes(), column.Header) {
			s.Warn(fmt.Sprintf("%s records the future: %s, so the scores of the terminal's plan flatter it", column.Header, column.Why))
		}
	}
}
