package results

// HinterlandPlan is the plan.json of the flows of a hinterland.
type HinterlandPlan struct {
	Plan
	AtStep  int `json:"at_step"`
	Horizon int `json:"horizon"`
	// Variables and Constraints are the size of the quadratic program.
	Variables   int `json:"variables"`
	Constraints int `json:"constraints"`
	// These say where the native search stopped. Converged is within the tolerance.
	Iterations     int     `json:"iterations"`
	Converged      bool    `json:"converged"`
	DualityGap     float64 `json:"duality_gap"`
	PrimalResidual float64 `json:"primal_residual"`
	DualResidual   float64 `json:"dual_residual"`
	// FirstStep is what would be ordered now.
	FirstStep []PlannedFlow `json:"first_step"`
}

// A PlannedFlow is an amount of trucks or containers that moves in a step.
type PlannedFlow struct {
	// Kind is drive, wait, transfer, supply or deliver.
	Kind  string `json:"kind"`
	From  string `json:"from,omitempty"`
	To    string `json:"to,omitempty"`
	Truck string `json:"truck,omitempty"`
	// Commodity is empty for trucks with no load.
	Commodity string  `json:"commodity,omitempty"`
	Amount    float64 `json:"amount"`
}
