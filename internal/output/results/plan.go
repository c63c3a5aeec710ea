package results

import "math"

// PlanFile is the result of a planning problem.
const PlanFile = "plan.json"

// PlanStatus says what is known of a plan.
type PlanStatus string

const (
	// PlanOptimal is a plan that is proven to be as good as any.
	PlanOptimal PlanStatus = "optimal"
	// PlanFeasible is a plan that keeps every rule, where a better one may exist.
	PlanFeasible PlanStatus = "feasible"
	// PlanApproximate is a plan of flows whose first step keeps every rule, and whose later steps
	// keep them within its residuals.
	PlanApproximate PlanStatus = "approximate"
	// PlanInfeasible says that no plan can keep every rule, which is proven.
	PlanInfeasible PlanStatus = "infeasible"
	// PlanUnknown says that no plan was found, though one may exist.
	PlanUnknown PlanStatus = "unknown"
	// PlanInvalid says that the plan which the user gave to be checked breaks a rule.
	PlanInvalid PlanStatus = "invalid"
)

// Plan is what every plan.json starts with. Each kind of problem embeds it and adds its own plan.
type Plan struct {
	Format  int        `json:"format"`
	Run     string     `json:"run"`
	Version string     `json:"version"`
	Problem string     `json:"problem"`
	Status  PlanStatus `json:"status"`
	// Objective is unknown where there is no plan. No plan has a lower objective than Bound.
	Objective Number `json:"objective"`
	Bound     Number `json:"bound"`
	// Reason says why there is no plan.
	Reason string `json:"reason,omitempty"`
	// Interrupted marks the best plan of a search that was cut short.
	Interrupted bool   `json:"interrupted,omitempty"`
	Seed        uint64 `json:"seed"`
	Effort      int    `json:"effort"`
	// Planner is the use of a scenario's [plan] table, and Note is that scenario's note.
	Planner string     `json:"planner,omitempty"`
	Note    string     `json:"note,omitempty"`
	Solver  *SolverRun `json:"solver,omitempty"`
}

// A SolverRun says what came of giving a MILP solver the native plan.
type SolverRun struct {
	Name string `json:"name"`
	// Nodes is its limit.
	Nodes int `json:"nodes"`
	// Outcome is optimal, infeasible, node-limit, interrupted or failed.
	Outcome string `json:"outcome"`
	// Native is the objective that the native search had reached, and Objective the solver's own.
	Native    Number `json:"native_objective"`
	Objective Number `json:"objective"`
	// Improved says that the plan is the solver's.
	Improved bool `json:"improved"`
	// Message says all this in a sentence.
	Message string `json:"message"`
}

// Head gives the common part of any kind of plan.
func (p *Plan) Head() *Plan { return p }

// Found reports whether there is a plan.
func (p *Plan) Found() bool {
	return p.Status == PlanOptimal || p.Status == PlanFeasible || p.Status == PlanApproximate
}

// Gap is the largest share of the objective that a better plan could save.
func (p *Plan) Gap() Number {
	if p.Status == PlanOptimal {
		return 0
	}
	return (p.Objective - p.Bound) / Number(math.Abs(float64(p.Objective)))
}

// InstancePlan is the plan.json of a benchmark instance.
type InstancePlan struct {
	Plan
	// Instance is the kind of file, such as cordeau.
	Instance string     `json:"instance"`
	Ships    []Berthing `json:"ships"`
}

// A Berthing is a ship's place in an InstancePlan. Ships and berths count from 1, in the order of
// the file, and times are in the file's own unit.
type Berthing struct {
	Ship  int `json:"ship"`
	Berth int `json:"berth"`
	Start int `json:"start"`
	End   int `json:"end"`
}
