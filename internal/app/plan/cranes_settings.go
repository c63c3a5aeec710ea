package plan

import (
	"errors"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

var cranesPlanner = planner{
	name: "cranes", doc: "which crane works which ship and when, for given positions and time windows",
	settings: func() opener {
		w := craneplan.ThesisWeights()
		return &cranesSettings{
			Period: time.Hour, Time: "discrete", Objective: "tardiness",
			Early: w.Early, Late: w.Late, Peak: w.Peak, Travel: w.Travel, Change: w.Change, Apart: w.Apart,
			CutMinShips: 3, CutMaxShips: 6, CutPeriods: 5,
		}
	},
}

type cranesSettings struct {
	Period    time.Duration `key:"period" doc:"the step of time: a crane can change ships once in each"`
	Cycle     time.Duration `key:"cycle" doc:"the time after which the calls repeat; they do not by default"`
	Time      string        `key:"time" oneof:"discrete,continuous" doc:"in continuous time a ship starts at any moment, and keeps its cranes to the end"`
	Objective string        `key:"objective" oneof:"tardiness,five-terms" doc:"the greatest relative tardiness, or the weighted sum of five terms"`
	OnTime    bool          `key:"on_time" doc:"forbid work on a ship after it is due"`

	Early  float64 `key:"early_weight" min:"0" max:"1000000" doc:"earned for each period that a ship leaves early, and paid for each that it is late"`
	Late   float64 `key:"late_weight" min:"0" max:"1000000" doc:"paid as well for each period that a ship is late"`
	Peak   float64 `key:"peak_weight" min:"0" max:"1000000" doc:"paid for each crane at work in the busiest period"`
	Travel float64 `key:"travel_weight" min:"0" max:"1000000" doc:"paid for each length of the quay that a crane travels"`
	Change float64 `key:"change_weight" min:"0" max:"1000000" doc:"paid each time that a crane starts or stops working a ship"`
	Apart  float64 `key:"apart_weight" min:"0" max:"1000000" doc:"paid for each period of a working crane beside an idle one"`

	Cut         bool `key:"cut" doc:"solve the problem in pieces, one after another"`
	CutMinShips int  `key:"cut_min_ships" min:"1" doc:"the fewest ships in a piece"`
	CutMaxShips int  `key:"cut_max_ships" min:"1" doc:"the most ships in a piece"`
	CutPeriods  int  `key:"cut_periods" min:"1" max:"20000" doc:"the length of a piece where every cut would divide a ship's window"`
}

// The largest problem that the search is sized for.
const (
	mostCranesShips   = 100
	mostCranesPeriods = 20_000
)

func (keys *cranesSettings) continuous() bool { return keys.Time == "continuous" }

// weights are nil where the objective is tardiness.
func (keys *cranesSettings) weights() *craneplan.Weights {
	if keys.Objective == "tardiness" {
		return nil
	}
	return &craneplan.Weights{Early: keys.Early, Late: keys.Late, Peak: keys.Peak, Travel: keys.Travel, Change: keys.Change, Apart: keys.Apart}
}

// check finds the settings that do not go together.
func (keys *cranesSettings) check() error {
	var mistakes []error
	refuse := func(wrong bool, key, format string, args ...any) {
		if wrong {
			mistakes = append(mistakes, mistake.In("plan."+key, format, args...))
		}
	}
	const discreteOnly = `is for discrete time; leave it out, or set plan.time = "discrete"`
	refuse(keys.Period < time.Minute || keys.Period > 7*24*time.Hour, "period", "is %v, and must be from a minute to a week", keys.Period)
	refuse(keys.Cycle < 0 || keys.Period > 0 && keys.Cycle%keys.Period != 0, "cycle", "is %v, and must be a whole number of periods of %v", keys.Cycle, keys.Period)
	refuse(keys.CutMinShips > keys.CutMaxShips, "cut_min_ships", "is %d, and cut_max_ships is only %d", keys.CutMinShips, keys.CutMaxShips)
	refuse(keys.continuous() && keys.weights() != nil, "objective", `"five-terms" `+discreteOnly)
	refuse(keys.continuous() && keys.OnTime, "on_time", discreteOnly)
	refuse(keys.continuous() && keys.Cut, "cut", discreteOnly)
	return errors.Join(mistakes...)
}
