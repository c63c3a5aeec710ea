package yardlevel

import "github.com/quaytwin/quaytwin/core"

// The figures of the yard.
var (
	RehandlesPerPickup = core.Figure{Key: "rehandles_per_pickup", Label: "Rehandles per pickup", Headline: true,
		Doc: "containers moved out of the way, for each that was picked up"}
	Occupancy = core.Figure{Key: "yard_occupancy", Label: "Yard occupancy", Unit: core.UnitPercent, Headline: true,
		Doc: "TEU over slots, as a mean over time"}
	PeakOccupancy = core.Figure{Key: "yard_occupancy_peak", Label: "Peak occupancy", Unit: core.UnitPercent,
		Doc: "at the yard's fullest moment"}
	Content = core.Figure{Key: "yard_containers_mean", Label: "Mean content",
		Doc: "containers in the yard, as a mean over time"}
	Pickups = core.Figure{Key: "yard_pickups", Label: "Pickups", Count: true, HigherIsBetter: true,
		Doc: "containers that left a pile for a ship or the land"}
	Dwell = core.Figure{Key: "dwell_days_mean", Label: "Mean dwell", Unit: "days", Headline: true,
		Doc: "from stowing to pickup, of the containers that have left"}
	ImportDwell = core.Figure{Key: "dwell_days_import", Label: "Import dwell", Unit: "days",
		Doc: "the mean from ship to land"}
	ExportDwell = core.Figure{Key: "dwell_days_export", Label: "Export dwell", Unit: "days",
		Doc: "the mean from land to ship"}
	TransshipmentDwell = core.Figure{Key: "dwell_days_transshipment", Label: "Transshipment dwell", Unit: "days",
		Doc: "the mean from ship to ship"}
	Rolled = core.Figure{Key: "containers_rolled", Label: "Rolled over", Count: true,
		Doc: "times that a container missed its ship"}
	Overflowed = core.Figure{Key: "containers_overflowed", Label: "Overflowed", Count: true,
		Doc: "containers sent to the overflow depot"}
	DischargeHeld = core.Figure{Key: "yard_full_discharge_h", Label: "Discharge held up", Unit: "h",
		Doc: "while some ship's container had no place in the yard, by the hourly count"}
	TrucksHeld = core.Figure{Key: "yard_full_trucks_h", Label: "Trucks held up", Unit: "h",
		Doc: "while some truck's container had no place in the yard"}
	CraneMoves = core.Figure{Key: "yard_crane_moves_per_hour", Label: "Yard crane moves per hour",
		Doc: "of one yard crane, with its rehandles and its idle time"}
	VehicleWait = core.Figure{Key: "yard_vehicle_wait_min", Label: "Vehicle's wait in the yard", Unit: "min",
		Doc: "the mean from reaching a yard crane until the transfer starts"}
	Unclaimed = core.Figure{Key: "containers_unclaimed", Label: "Containers whose ship never came", Count: true,
		Doc: "the rows of yard.containers_file that name a ship which the run did not have; only with ships and such a table"}
)

// Figures are in the order in which they are shown.
func (Level) Figures() []core.Figure {
	return []core.Figure{
		RehandlesPerPickup, Occupancy, PeakOccupancy, Content, Pickups, Dwell, ImportDwell, ExportDwell, TransshipmentDwell,
		Rolled, Overflowed, DischargeHeld, TrucksHeld, CraneMoves, VehicleWait, Unclaimed,
	}
}
