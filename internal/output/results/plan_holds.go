package results

import "time"

// ScheduleFile is a plan of holds as a table, which can be edited and checked.
const ScheduleFile = "schedule.csv"

// HoldsPlan is the plan.json of berthing and holds together. Costs are in ship-hours.
type HoldsPlan struct {
	Plan
	// Checked is the user's table, where the plan is theirs, and Violations are the rules that it breaks.
	Checked    string   `json:"checked,omitempty"`
	Violations []string `json:"violations,omitempty"`
	// Scores has this plan first, and then those that it is compared with.
	Scores []HoldsScore `json:"scores"`
	Ships  []HoldsShip  `json:"ships"`
}

// A HoldsScore is the objective of one method's plan, and its terms.
type HoldsScore struct {
	Method    string  `json:"method"`
	Objective float64 `json:"objective"`
	InPort    float64 `json:"in_port"`
	Lateness  float64 `json:"lateness"`
	Cranes    float64 `json:"cranes"`
}

// A HoldsShip is a ship's stay in a HoldsPlan.
type HoldsShip struct {
	ID        string    `json:"id"`
	Name      string    `json:"name,omitempty"`
	PositionM float64   `json:"position_m"`
	LengthM   float64   `json:"length_m"`
	Arrival   time.Time `json:"arrival"`
	Berthed   time.Time `json:"berthed"`
	Departed  time.Time `json:"departed"`
	// Holds are those that have a load.
	Holds []HoldJob `json:"holds"`
}

// A HoldJob is the work on a hold. Holds count from 1, and PositionM is where the crane stands.
type HoldJob struct {
	Hold      int       `json:"hold"`
	PositionM float64   `json:"position_m"`
	Crane     string    `json:"crane,omitempty"`
	Start     time.Time `json:"start"`
	End       time.Time `json:"end"`
}
