package transportlevel

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
)

// The figures of transport between quay and stack.
var (
	Containers = core.Figure{Key: "containers", Label: "Containers", Count: true, HigherIsBetter: true,
		Doc: "carried between quay and stack"}
	MovesPerHour = core.Figure{Key: "moves_per_hour", Label: "Moves per hour", Headline: true, HigherIsBetter: true,
		Doc: "of one quay crane, with its stops and its waiting for vehicles"}
	CraneWait = core.Figure{Key: "crane_wait_h", Label: "Crane waiting", Unit: "h",
		Doc: "quay cranes prepared and waiting for a vehicle"}
	CraneWaitShare = core.Figure{Key: "crane_wait_share", Label: "Crane waiting share", Unit: core.UnitPercent,
		Doc: "of the quay cranes' time on containers"}
	CraneStops = core.Figure{Key: "crane_stop_h", Label: "Crane stops", Unit: "h",
		Doc: "quay cranes in the stops of crane.stops"}
	EmptyDriving = core.Figure{Key: "empty_driving_share", Label: "Empty driving", Unit: core.UnitPercent,
		Doc: "of the vehicles' driving time in the terminal"}
	VehicleUtilisation = core.Figure{Key: "vehicle_utilisation", Label: "Vehicle utilisation", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "of the vehicles' time spent driving and in transfers"}
)

// Figures are in the order in which they are shown.
func (Level) Figures() []core.Figure {
	return []core.Figure{Containers, MovesPerHour, CraneWait, CraneWaitShare, CraneStops, EmptyDriving, VehicleUtilisation}
}

// Variables are those of a run without vehicles.
func (Level) Variables() rules.Variables { return Variables(0, 0) }

// Variables are what [kpis] can read besides the figures: the size of the fleet, to put a price on it.
func Variables(vehicles, stackCranes int) rules.Variables {
	return rules.Variables{"vehicles": vehicles, "stack_cranes": stackCranes}
}
