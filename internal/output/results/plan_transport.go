package results

// TransportPlan is the plan.json of vehicles and stack cranes. Times are seconds from the start.
type TransportPlan struct {
	Plan
	// Greedy is the objective of the greedy algorithm's schedule.
	Greedy     float64 `json:"greedy"`
	Bottleneck string  `json:"bottleneck"`
	// Critical splits the time of the CriticalPath among the equipment.
	Critical     []CriticalShare `json:"critical"`
	CriticalPath []CriticalLink  `json:"critical_path"`
	// Cycles are in the order in which each machine takes them.
	Cycles []PlannedCycle `json:"cycles"`
}

// A CriticalShare is the time that quay cranes, vehicles or stack cranes take of a critical path.
type CriticalShare struct {
	Equipment string  `json:"equipment"`
	Seconds   float64 `json:"seconds"`
	Share     float64 `json:"share"`
}

// A CriticalLink is a stretch of a ship's critical path, and the machine that it waits for.
type CriticalLink struct {
	Ship    string  `json:"ship"`
	Job     int64   `json:"job"`
	Machine string  `json:"machine"`
	FromS   float64 `json:"from_s"`
	ToS     float64 `json:"to_s"`
}

// A PlannedCycle is one handover between a crane and a vehicle.
type PlannedCycle struct {
	Job     int64  `json:"job"`
	Ship    string `json:"ship"`
	Dropoff bool   `json:"dropoff"`
	Crane   string `json:"crane"`
	Vehicle string `json:"vehicle"`
	// The vehicle departs and arrives while the crane begins and is prepared. Then the transfer
	// starts and ends, and the crane finishes and is ready.
	DepartsS  float64 `json:"departs_s"`
	ArrivesS  float64 `json:"arrives_s"`
	BeginsS   float64 `json:"begins_s"`
	PreparedS float64 `json:"prepared_s"`
	StartsS   float64 `json:"starts_s"`
	EndsS     float64 `json:"ends_s"`
	ReadyS    float64 `json:"ready_s"`
}
