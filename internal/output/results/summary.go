// Package results reads and writes the files of a run folder.
package results

import (
	"fmt"
	"time"
)

// Format is the version of the result files that this release writes.
const Format = 1

// The files of a run folder.
const (
	SummaryFile      = "summary.json"
	CallsFile        = "calls.csv"
	TrajectoriesFile = "trajectories.lp"
	MovesFile        = "moves.csv"
	DecisionsFile    = "decisions.jsonl"
	ReportFile       = "report.html"
	InputsDir        = "inputs"
	// LiveFile is what makes a folder the store of a live shadow.
	LiveFile = "live.db"
	// ShardFile is what makes it a part of a study, with no result until it is merged.
	ShardFile = "shard.json"
)

// The values of a trajectory's source tag.
const (
	SourceTwin  = "twin"
	SourceField = "field"
)

// Status says how far a run came.
type Status string

const (
	// Complete is a run that served every ship.
	Complete Status = "complete"
	// Incomplete is a run that is under way, or was interrupted.
	Incomplete Status = "incomplete"
	// Failed is a run that ended with an error or with ships unserved.
	Failed Status = "failed"
)

// Summary is summary.json.
type Summary struct {
	Format int    `json:"format"`
	Run    string `json:"run"`
	Status Status `json:"status"`
	// Error says why a run is not complete.
	Error    string `json:"error,omitempty"`
	Version  string `json:"version"`
	Scenario string `json:"scenario"`
	// Note is the scenario's own description, such as where its data is from.
	Note       string      `json:"note,omitempty"`
	Timezone   string      `json:"timezone"`
	Seed       uint64      `json:"seed"`
	Components []Component `json:"components"`
	Berths     []string    `json:"berths,omitempty"`
	// QuayM is the length of a continuous quay.
	QuayM  float64 `json:"quay_m,omitempty"`
	Cranes int     `json:"cranes,omitempty"`
	// Vehicles and StackCranes are set where containers are moved one by one.
	Vehicles    int `json:"vehicles,omitempty"`
	StackCranes int `json:"stack_cranes,omitempty"`
	// Nodes and Steps are set where there is a hinterland network.
	Nodes int `json:"nodes,omitempty"`
	Steps int `json:"steps,omitempty"`
	Calls int `json:"calls"`
	// Trimmed counts the calls that the warm-up and run-out leave out of the KPIs.
	Trimmed int `json:"trimmed,omitempty"`
	// Start is the first arrival and End the last departure.
	Start     time.Time          `json:"start,omitzero"`
	End       time.Time          `json:"end,omitzero"`
	TraceHash string             `json:"trace_hash,omitempty"`
	Points    int64              `json:"points"`
	KPIs      map[string]float64 `json:"kpis,omitempty"`
	Legend
	Unserved []Unserved `json:"unserved,omitempty"`
	// Warnings say what a reader must know before trusting the figures.
	Warnings []string `json:"warnings,omitempty"`
}

// Component is one model or policy of a run.
type Component struct {
	Name string `json:"name"` // its table in the scenario, such as policy.quay
	Use  string `json:"use"`  // what it calls itself, such as fcfs-dbqa
	// Transport is "process" or "in-process".
	Transport string `json:"transport"`
	// Group is set where it shares its process.
	Group string `json:"group,omitempty"`
	// Restarts counts how often its process was started again.
	Restarts int            `json:"restarts,omitempty"`
	Fallback *Fallback      `json:"fallback,omitempty"`
	Time     *ComponentTime `json:"time,omitempty"`
}

// Runs says what the component is and where it ran, such as "pool (process)".
func (c Component) Runs() string {
	where := c.Transport
	if c.Group != "" {
		where += " " + c.Group
	}
	switch c.Restarts {
	case 0:
	case 1:
		where += ", 1 restart"
	default:
		where += fmt.Sprintf(", %d restarts", c.Restarts)
	}
	return c.Use + " (" + where + ")"
}

// A Fallback is a policy that took the place of one that had failed.
type Fallback struct {
	Use   string    `json:"use"`
	From  time.Time `json:"from"`
	Cause string    `json:"cause"`
}

// String ends a sentence that begins with the policy that failed.
func (f *Fallback) String() string {
	return "failed at " + f.From.Format(time.RFC3339) + ", and " + f.Use + " decided from then on: " + f.Cause
}

// ComponentTime divides a run's wall time as one component saw it. It differs from run to run.
type ComponentTime struct {
	Steps      int64 `json:"steps"`
	RoundTrips int64 `json:"round_trips"`
	// TransitS is what its round trips took beyond the computing, and WaitingS the rest of the run.
	ComputingS float64 `json:"computing_s"`
	TransitS   float64 `json:"transit_s"`
	WaitingS   float64 `json:"waiting_s"`
}

// Unserved is a ship that had not left when the run ended.
type Unserved struct {
	ID     string `json:"id"`
	Name   string `json:"name,omitempty"`
	Reason string `json:"reason"`
}

// Decision is a line of decisions.jsonl.
type Decision struct {
	Time   time.Time `json:"time"`
	Policy string    `json:"policy"`
	// Order is "berth", "cranes", "hold", "dispatch", "flows" or "remark".
	Order    string         `json:"order"`
	Call     string         `json:"call,omitempty"`
	Berth    string         `json:"berth,omitempty"`
	Cranes   map[string]int `json:"cranes,omitempty"` // by call
	Position *float64       `json:"position_m,omitempty"`
	// Named has the very cranes of each call, where an order names them.
	Named map[string][]string `json:"named_cranes,omitempty"`
	// Hold counts from 1, and Crane is sent to it.
	Hold   int    `json:"hold,omitempty"`
	Crane  string `json:"crane,omitempty"`
	Stops  []Stop `json:"stops,omitempty"`
	Flows  *Flows `json:"flows,omitempty"`
	Reason string `json:"reason"`
}

// Stop is part of a dispatch. Vehicles count from 1.
type Stop struct {
	Job     int64 `json:"job"`
	Vehicle int   `json:"vehicle"`
	Dropoff bool  `json:"dropoff,omitempty"`
}

// Flows sums up a step's order in the hinterland: the trucks that set off or wait, and the containers
// that go onto or off services.
type Flows struct {
	Loaded       float64 `json:"loaded"`
	Empty        float64 `json:"empty"`
	Transshipped float64 `json:"transshipped"`
}
