// Package forecast restarts the twin from what has been observed, and says what comes next.
//
// One typical run gives the expected times and the policy's recommendation. Many runs with the
// models' random spread, and with errors in the ETAs, give the bands. A forecast is a function of the
// scenario, the observed state, and the Experience from which the terminal's present pace and delays are learnt.
package forecast

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A Forecast is what the twin expects from one moment on.
type Forecast struct {
	Made   time.Time `json:"made"`
	Policy string    `json:"policy"`
	// Cost is that of the forecast ships, from their arrival and the cranes' from now: a mean.
	Cost  float64 `json:"cost"`
	Ships []Ship  `json:"ships"`
	// Decisions are the policy's first ones in the typical run.
	Decisions []results.Decision `json:"decisions"`

	// Learnt is nil where the scenario turns learning off.
	Learnt *Learnt `json:"learnt,omitempty"`

	// Fallback, unless it is empty, says that the policy failed in one of the runs and was replaced.
	Fallback string `json:"-"`

	costs   []float64            // of each replication
	kpis    []map[string]float64 // of each replication
	legend  results.Legend
	typical *scenario.Scenario
	planned []results.Call // of the typical run, with no learnt delay
	// What an Experience notes of the ships at anchor, and of those alongside.
	waits  map[string]waitForecast
	staysH map[string]float64
}

// A Ship is the forecast for one call.
type Ship struct {
	ID   string    `json:"id"`
	Made time.Time `json:"made"`
	// State is how far the call had come then.
	State     field.State `json:"state"`
	Berth     string      `json:"berth"`
	PositionM *float64    `json:"position_m,omitempty"`
	Arrival   time.Time   `json:"arrival"`
	Berthing  Band        `json:"berthing"`
	Departure Band        `json:"departure"`
	// Load and LengthM are assumed where the field has not given them, and Done is estimated.
	Load    float64 `json:"load"`
	LengthM float64 `json:"length_m,omitempty"`
	Done    float64 `json:"done"`
	// OwnPace, unless it is 0, is how many times as long as expected its work takes, by its reports of progress.
	OwnPace float64 `json:"own_pace,omitempty"`
	// Cranes is what the policy first gives the ship, and Reason why it berths it there and then.
	Cranes int    `json:"cranes"`
	Reason string `json:"reason,omitempty"`
	// Plan is the terminal's own as it stood then, which the shadow notes to score it.
	Plan field.Plan `json:"plan,omitzero"`
}

// Share is the part of the load that is done.
func (s Ship) Share() float64 {
	if s.Load == 0 {
		return 1
	}
	return s.Done / s.Load
}

// A Forecaster makes forecasts with one scenario. Goroutines may share it.
type Forecaster struct {
	scenario *scenario.Scenario
	terminal field.Terminal
	etaError dist.Dist
	usual    usual
	// The models' settings, among which those for outages and closures are found by their roles.
	berth, crane  roles.Model
	warnOfOutages sync.Once
}

// New takes a scenario of the quay level. Of its calls, only their columns and usual size are used.
func New(ctx context.Context, s *scenario.Scenario, terminal field.Terminal) (*Forecaster, error) {
	document := s.Document.Clone()
	for _, key := range []string{"validate", "study", "plan", "state"} {
		if err := document.Set("", key, nil); err != nil {
			return nil, err
		}
	}
	etaError, etaErr := s.ETAError()
	bare, err := s.Variant(document)
	berth, berthErr := twin.Roles(ctx, s, "berth")
	crane, craneErr := twin.Roles(ctx, s, "crane")
	f := &Forecaster{scenario: bare, terminal: terminal, etaError: etaError, usual: usualOf(s.Log.Calls), berth: berth, crane: crane}
	return f, errors.Join(etaErr, err, berthErr, craneErr)
}

// Make forecasts the ships that are in port or due within the horizon.
func (f *Forecaster) Make(ctx context.Context, seen field.Observed, experience Experience) (*Forecast, error) {
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	starts, err := f.startsFrom(ctx, seen, experience)
	if err != nil {
		return nil, err
	}
	return f.from(ctx, starts, starts.unchanged, Change{})
}

func (f *Forecaster) from(ctx context.Context, starts *starts, m models, change Change) (*Forecast, error) {
	now := starts.seen.Now
	made := &Forecast{Made: now, Policy: policyOf(m.typical), Ships: []Ship{}, Decisions: []results.Decision{}}
	if f.scenario.Live.Adapt {
		made.Learnt = &starts.learnt
	}
	if len(starts.calls) == 0 {
		return made, nil
	}
	made.typical = starts.begin(m.typical, starts.typical(change))
	advice := &advice{zone: m.typical.Zone}
	t, err := twin.Start(ctx, made.typical, twin.InProcess)
	if err != nil {
		return nil, err
	}
	made.legend = t.Legend()
	plan, err := t.Run(ctx, twin.Watchers{Decisions: advice.observer()})
	if err = errors.Join(err, t.Close()); err != nil {
		return nil, err
	}
	made.planned = plan.Calls
	runs := make([][]results.Call, f.scenario.Live.Replications)
	fallbacks := make([]string, len(runs))
	made.costs, made.kpis = make([]float64, len(runs)), make([]map[string]float64, len(runs))
	err = replicate(ctx, len(runs), func(ctx context.Context, k int) error {
		s := f.reseeded(starts.begin(m.random, starts.random(k, change)), k)
		outcome, err := twin.Simulate(ctx, s, twin.InProcess, twin.Watchers{})
		if err == nil {
			fallbacks[k], made.kpis[k] = strings.Join(outcome.Fallbacks, ""), outcome.KPIs
			runs[k], made.costs[k] = outcome.Calls, outcome.KPIs[quaylevel.CostTotal.Key]+s.Cost.ShipHour*starts.delayH(k, change)
			made.costs[k] -= starts.standInCost(outcome.Calls)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for i, row := range plan.Calls {
		ship := Ship{
			ID: row.ID, Made: now, State: starts.ships[i].State, Berth: row.Berth, PositionM: row.Position,
			Arrival: row.Arrival, Load: row.Load, LengthM: row.Length, OwnPace: starts.ownPace[row.ID],
			Berthing:  bandOf(row.Berthed, runs, func(run []results.Call) time.Time { return run[i].Berthed }),
			Departure: bandOf(row.Departed, runs, func(run []results.Call) time.Time { return run[i].Departed }),
		}
		if lies := made.typical.Log.Calls[i].Alongside; lies != nil {
			ship.Done = lies.Done
		}
		made.Ships = append(made.Ships, ship)
	}
	starts.applyExperience(made)
	made.Cost, made.Fallback = mean(made.costs), cmp.Or(slices.Concat(plan.Fallbacks, fallbacks)...)
	return made, advice.addTo(made)
}

// replicate calls run for each of n replications, on all cores.
func replicate(ctx context.Context, n int, run func(ctx context.Context, k int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := range n {
		group.Go(func() error {
			return core.Catch(func() error { return run(ctx, k) })
		})
	}
	return group.Wait()
}

const ownPolicy = "your own policy"

func policyOf(s *scenario.Scenario) string {
	policy := s.Components[slices.IndexFunc(s.Components, func(c scenario.Component) bool { return c.Name == "policy.quay" })]
	if policy.Command != nil {
		return ownPolicy
	}
	return policy.Use
}
