// Package calibrate fits the berth and crane models to a call log by running the twin itself.
//
// The recorded berthings are imposed, so that the fit judges the physics and not the policy. A
// search tries shapes of the crane model (limits, interference, and how the fixed time is split),
// and for each shape the rates and fixed times are fitted by turns of simulation and regression.
// Cross-validation then adds what else tells of a stay. Last, the waits are fitted with the policy deciding.
package calibrate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// fewestCalls is the least that a rate and a fixed time are fitted on.
const fewestCalls = 5

// Options say what to fit on.
type Options struct {
	// Only calls that arrive from From, unless that is zero, and before Until are read.
	From, Until time.Time
	// By names a column, for each value of which a rate and a fixed time are fitted.
	By       string
	Progress *progress.Meter
	// Transport says where the built-in components run; inside the host if it is empty.
	Transport twin.Transport
}

// Result is what was fitted. Errors are those of the stay, with the recorded berthings imposed.
type Result struct {
	Format int       `json:"format"`
	Until  time.Time `json:"until"`
	By     string    `json:"by,omitempty"`
	Calls  int       `json:"calls"`
	Runs   int       `json:"runs"`

	MAEBeforeH float64 `json:"stay_mae_h_before"`
	MAEAfterH  float64 `json:"stay_mae_h_after"`

	// All holds for calls that are in none of the Groups.
	All    Group   `json:"all"`
	Groups []Group `json:"groups,omitempty"`
	// A crane's rate is its group's, times the number of cranes to the power of minus Interference.
	Interference float64 `json:"interference"`
	// The limits are as they stand in the scenario: a number, an expression, or nil for none.
	MinCranes   any     `json:"min_cranes"`
	MaxCranes   any     `json:"max_cranes"`
	CraneSpread float64 `json:"crane_spread"`
	BerthSpread float64 `json:"berth_spread"`

	// Intervals hold the true values 19 times in 20, if the terminal works as the models do.
	InterferenceInterval Interval `json:"interference_interval"`
	CraneSpreadInterval  Interval `json:"crane_spread_interval"`
	BerthSpreadInterval  Interval `json:"berth_spread_interval"`
	// Effects say what else cross-validation has found to tell of a stay.
	Effects []string `json:"effects"`
	// Waits is nil where the log has too few recorded waits.
	Waits *Waits `json:"waits,omitempty"`
	// Warnings name fitted values that no real terminal has.
	Warnings []string `json:"warnings,omitempty"`
	// Unpinned says which values the data cannot settle.
	Unpinned []string `json:"unpinned"`
	// NotFitted says what a user's model has no setting for. The values above mean nothing for those.
	NotFitted []string `json:"not_fitted,omitempty"`
	// Outliers are the ids of the calls that were too far off to be fitted on.
	Outliers []string `json:"outliers"`

	settings map[string]any // by key; nil removes one
}

// Group is the fitted values for the calls that share a value of the column.
type Group struct {
	Name        string  `json:"name,omitempty"`
	Calls       int     `json:"calls"`
	RatePerHour float64 `json:"rate_per_hour"`
	MooringH    float64 `json:"mooring_h"`
	UnmooringH  float64 `json:"unmooring_h"`
	// The standard errors, for the shape that was chosen.
	RateError   float64 `json:"rate_per_hour_error"`
	FixedErrorH float64 `json:"fixed_h_error"`
	// RateInterval also allows for the other shapes that fit.
	RateInterval Interval `json:"rate_per_hour_interval"`
}

// An Interval is the least and the greatest value that the log allows.
type Interval [2]float64

// with widens an interval to hold a value.
func (i Interval) with(value float64) Interval { return Interval{min(i[0], value), max(i[1], value)} }

// Fit calibrates a scenario. Calls outside the period have no bearing on the result.
func Fit(ctx context.Context, s *scenario.Scenario, o Options) (*Result, error) {
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	p, err := newProblem(ctx, s, o)
	if err != nil {
		return nil, err
	}
	result := &Result{Format: results.Format, Until: o.Until, By: o.By, Calls: len(p.stays), MAEBeforeH: meanError(p.stays, p.before)}
	all := *p
	result.Outliers = p.dropOutliers()

	search := &search{problem: p, progress: o.Progress}
	best, err := search.run(ctx)
	if err != nil {
		return nil, err
	}
	best, sharing, err := search.settleInterference(ctx, best)
	if err != nil {
		return nil, err
	}
	refined, err := p.refine(ctx, best)
	if err != nil {
		return nil, err
	}
	p.describe(result, refined, best)
	search.addIntervals(result, best, sharing)
	result.Unpinned, result.Warnings = slices.Concat(search.unpinned(best, result), unpinnedGroups(result)), p.unlikelyRates(result)
	result.Runs = search.runs + refined.runs
	if err := p.fitWaits(ctx, result); err != nil {
		return nil, err
	}
	// The error is measured on the scenario as it is written, rounded and with every call.
	after, err := all.simulate(ctx, result.settings)
	if err != nil {
		return nil, err
	}
	result.MAEAfterH = meanError(all.stays, after)
	return result, nil
}

// within keeps the calls of the period, and refuses a period that has too little to fit on.
func within(log *calllog.Log, o Options) ([]calllog.Call, error) {
	calls := slices.DeleteFunc(slices.Clone(log.Calls), func(call calllog.Call) bool {
		return call.Arrival.Before(o.From) || !call.Arrival.Before(o.Until)
	})
	recorded, loaded := 0, false
	for _, call := range calls {
		if hasStay(call) {
			recorded, loaded = recorded+1, loaded || call.Load > 0
		}
	}
	switch {
	case log.Headers["berthed"] == nil || log.Headers["departed"] == nil:
		return nil, mistake.At(log.File, 0, "has no berthed and departed times to calibrate on; name their headers under [calls.columns]")
	case recorded < fewestCalls:
		return nil, mistake.At(log.File, 0, "has %d calls with a recorded stay that arrive in the period before %s, and calibration needs %d",
			recorded, o.Until.Format(time.RFC3339), fewestCalls)
	case !loaded:
		return nil, mistake.At(log.File, 0, "has no load on any call with a recorded stay, so no rate can be fitted")
	}
	return calls, nil
}

func hasStay(call calllog.Call) bool {
	return !call.Berthed.IsZero() && call.Departed.After(call.Berthed) && !call.Shifted
}

func meanError(stays []stay, simulated map[string]results.Call) float64 {
	sum := 0.0
	for _, s := range stays {
		twin := simulated[s.id]
		sum += math.Abs(twin.Departed.Sub(twin.Berthed).Hours() - s.hours)
	}
	return sum / float64(len(stays))
}
