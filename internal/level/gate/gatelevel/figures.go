package gatelevel

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

// The figures of the gate.
var (
	TurnMean = core.Figure{Key: "truck_turn_min_mean", Label: "Mean turn time", Unit: "min", Headline: true,
		Doc: "of a road truck, from joining the queue outside to leaving"}
	TurnP90 = core.Figure{Key: "truck_turn_min_p90", Label: "Turn time, 90th percentile", Unit: "min", Headline: true,
		Doc: "one truck in 10 takes longer"}
	TurnMax = core.Figure{Key: "truck_turn_min_max", Label: "Longest turn time", Unit: "min", Doc: "of any truck"}
	Visits  = core.Figure{Key: "truck_visits", Label: "Truck visits", Count: true, HigherIsBetter: true, Doc: "road trucks that came and left"}
	Dual    = core.Figure{Key: "truck_dual_share", Label: "Trucks loaded both ways", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "of the visits: those that bring one container and take another"}
	WaitIn  = core.Figure{Key: "gate_wait_in_min_mean", Label: "Mean wait to enter", Unit: "min", Doc: "in the queue outside"}
	Waited  = core.Figure{Key: "gate_waited_share", Label: "Trucks that queue to enter", Unit: core.UnitPercent, Doc: "those that find no lane in free"}
	Inside  = core.Figure{Key: "truck_inside_min_mean", Label: "Mean time in the yard", Unit: "min", Doc: "from the end of the check in to the queue for the way out"}
	WaitOut = core.Figure{Key: "gate_wait_out_min_mean", Label: "Mean wait to leave", Unit: "min", Doc: "in the queue for the lanes out"}
	LaneUse = core.Figure{Key: "gate_lane_in_use", Label: "Use of the lanes in", Unit: core.UnitPercent,
		Doc: "of the whole run, open or not; only where their number is set"}
	QueueMax = core.Figure{Key: "gate_queue_max", Label: "Longest queue outside", Count: true, Doc: "trucks waiting at one time"}

	Bookings  = core.Figure{Key: "appointments", Label: "Appointments", Count: true, Doc: "slots booked, with those booked again after a no-show"}
	NoShows   = core.Figure{Key: "appointment_no_shows", Label: "No-shows", Count: true, Doc: "appointments that were not kept"}
	MovedMean = core.Figure{Key: "appointment_moved_min_mean", Label: "Mean move by an appointment", Unit: "min",
		Doc: "from the time that a truck wanted to the slot that it got, earlier or later; no part of the turn time"}
	MovedMax = core.Figure{Key: "appointment_moved_min_max", Label: "Furthest move by an appointment", Unit: "min", Doc: "of any truck"}
	TooLate  = core.Figure{Key: "appointments_too_late", Label: "Appointments after the cut-off", Count: true, Doc: "for exports that found no earlier slot"}
)

// Figures are in the order in which they are shown.
func (Level) Figures() []core.Figure {
	return []core.Figure{TurnMean, TurnP90, TurnMax, Visits, Dual, WaitIn, Waited, Inside, WaitOut, LaneUse, QueueMax, Bookings, NoShows, MovedMean, MovedMax, TooLate}
}

// StudyColumns shows the turn time beside what appointments cost.
func (Level) StudyColumns() []report.StudyColumn {
	return []report.StudyColumn{{Key: TurnP90.Key, Label: "Turn p90", Charted: true}, {Key: MovedMean.Key, Label: "Moved"}}
}
