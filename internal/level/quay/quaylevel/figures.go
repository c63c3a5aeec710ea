package quaylevel

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
)

// The figures of the quay. The other levels add to the total cost, and give some of the rest where there are no calls.
var (
	CostTotal = core.Figure{Key: "cost_total", Label: "Total cost", Unit: core.UnitMoney, Headline: true,
		Doc: "crane-hours worked and ship-hours in port at their prices, and any inland cost"}
	CostBound = core.Figure{Key: "cost_bound", Label: "Cost bound", Unit: core.UnitMoney,
		Doc: "a cost that no policy can beat"}
	Turnaround = core.Figure{Key: "turnaround_h_total", Label: "Total turnaround", Unit: "h", Headline: true,
		Doc: "arrival to departure, summed over the ships"}
	MeanWait = core.Figure{Key: "wait_h_mean", Label: "Mean wait", Unit: "h", Headline: true,
		Doc: "arrival to berthing"}
	LongestWait = core.Figure{Key: "wait_h_max", Label: "Longest wait", Unit: "h",
		Doc: "arrival to berthing"}
	Lateness = core.Figure{Key: "late_h_total", Label: "Total lateness", Unit: "h",
		Doc: "departure after the due time, summed over the ships"}
	BerthedOnTime = core.Figure{Key: "plan_berthed_on_time", Label: "Berthed on time", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "of the planned berthings that were at most 30 minutes late"}
	LeftOnTime = core.Figure{Key: "plan_left_on_time", Label: "Left on time", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "of the planned departures that were at most 30 minutes late"}
	CraneHours = core.Figure{Key: "crane_hours", Label: "Crane-hours", Unit: "h",
		Doc: "worked, without moving and standing by"}
	BerthOccupancy = core.Figure{Key: "berth_occupancy", Label: "Berth occupancy", Unit: core.UnitPercent, Headline: true,
		Doc: "of the berths' time, from first arrival to last departure"}
	CraneUtilisation = core.Figure{Key: "crane_utilisation", Label: "Crane utilisation", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "of the cranes' time, from first arrival to last departure"}
	Makespan = core.Figure{Key: "makespan_h", Label: "Makespan", Unit: "h",
		Doc: "first arrival to last departure"}
)

// Figures are in the order in which they are shown.
func (Level) Figures() []core.Figure {
	return []core.Figure{CostTotal, CostBound, Turnaround, MeanWait, LongestWait, Lateness, BerthedOnTime, LeftOnTime,
		CraneHours, BerthOccupancy, CraneUtilisation, Makespan}
}

// Variables are those of a run without calls.
func (Level) Variables() rules.Variables { return Variables(nil) }

// Variables are what [kpis] can read besides the figures. Lateness is 0 where nothing is due.
func Variables(calls []ServedShip) rules.Variables {
	return rules.Variables{"calls": calls, Lateness.Key: 0.0}
}

// A ServedShip is what [kpis] can read of a call.
type ServedShip struct {
	rules.Ship
	Berth       string    `expr:"berth"`
	Arrival     time.Time `expr:"arrival"`
	Berthed     time.Time `expr:"berthed"`
	Departed    time.Time `expr:"departed"`
	WaitH       float64   `expr:"wait_h"`
	StayH       float64   `expr:"stay_h"`
	TurnaroundH float64   `expr:"turnaround_h"`
	LateH       float64   `expr:"late_h"`
	CraneHours  float64   `expr:"crane_hours"`
	Cost        float64   `expr:"cost"`
}
