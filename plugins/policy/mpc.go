package policy

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/planner/flowplan"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
	"github.com/quaytwin/quaytwin/sdk"
)

// Hinterland gives a fresh copy of each policy that routes containers and trucks inland.
func Hinterland() []core.Component {
	return []core.Component{
		&mpc{name: "mpc", doc: "plans containers and trucks together", costing: flowplan.Together},
		&mpc{name: "mpc-containers", doc: "plans the containers, as if trucks were always at hand", costing: flowplan.ContainersOnly},
		newDirectTruck(),
	}
}

// hinterlandSpec describes a policy that keeps a hinterland.View.
func hinterlandSpec(name, doc string, defaults any) core.Spec {
	return core.Spec{Name: name, Doc: doc, Policy: true, Reads: hinterland.Reads, Writes: hinterland.Writes, Settings: sdk.Settings(defaults)}
}

type mpcSettings struct {
	Horizon         int     `key:"horizon" min:"1" max:"2000" doc:"how many steps are planned"`
	Tolerance       float64 `key:"tolerance" min:"1e-9" max:"1" doc:"the solver stops when its relative gap and residuals are below this"`
	Iterations      int     `key:"iterations" min:"1" doc:"or after this many iterations"`
	MaxGap          float64 `key:"max_gap" min:"1e-9" doc:"a step whose gap is above this after those iterations gets more"`
	ExtraIterations *int    `key:"extra_iterations" min:"0" doc:"at most so many more; 9000 by default, or none where iterations is below 1000"`
	ShortHorizon    bool    `key:"short_horizon" doc:"run even where the horizon is shorter than a round trip"`
}

var mpcDefaults = mpcSettings{Horizon: flowplan.DefaultHorizon, Tolerance: 1e-3, Iterations: 1000, MaxGap: 0.06}

const defaultExtraIterations = 9000

// options gives no extra iterations unasked to a user who has cut the iterations to save time.
func (s mpcSettings) options() qp.Options {
	o := qp.Options{Tolerance: s.Tolerance, Iterations: s.Iterations, MaxGap: s.MaxGap}
	if s.ExtraIterations != nil {
		o.ExtraIterations = *s.ExtraIterations
	} else if s.Iterations >= mpcDefaults.Iterations {
		o.ExtraIterations = defaultExtraIterations
	}
	return o
}

// mpc is the model predictive control of Larsen et al., sections 3 and 4.2.
type mpc struct {
	name, doc string
	costing   flowplan.Costing
	settings  mpcSettings

	view    hinterland.View
	planner *flowplan.Planner
}

func (p *mpc) Describe() core.Spec { return hinterlandSpec(p.name, p.doc, mpcDefaults) }

func (p *mpc) Start(setup core.Setup) error {
	p.settings = mpcDefaults
	return sdk.ReadSettings(setup, &p.settings)
}

func (p *mpc) Step(in core.Input, out *core.Output) error {
	if !p.view.Update(in) {
		return nil
	}
	if p.planner == nil {
		if err := p.checkHorizon(); err != nil {
			return err
		}
		p.planner = flowplan.NewPlanner(p.view.Network, p.settings.Horizon, p.costing)
	}
	wish, plan := p.planner.Plan(p.view.State, p.settings.options())
	wish.Reason = fmt.Sprintf("first step of a plan that costs %.0f; gap %.1e, residuals %.1e and %.1e after %d iterations",
		plan.Objective, plan.Gap, plan.PrimalResidual, plan.DualResidual, plan.Iterations)
	if plan.Error() > p.settings.Tolerance {
		wish.Reason += ", which is the limit"
	}
	p.view.Order(out, wish)
	out.Sample("solver", p.name, core.Float("objective", plan.Objective), core.Float("gap", plan.Gap), core.Int("iterations", int64(plan.Iterations)),
		core.Float("primal_residual", plan.PrimalResidual), core.Float("dual_residual", plan.DualResidual))
	return nil
}

// checkHorizon refuses a horizon within which no truck can fetch a container and deliver it. A plan
// would see the cost of that trip and not its gain, and never start it.
func (p *mpc) checkHorizon() error {
	n, longest, trip := p.view.Network, 0.0, ""
	for _, supply := range n.Outlets {
		if !supply.Supply {
			continue
		}
		earliest := hinterland.Earliest(n, p.view.State, supply.Node, 0)
		for _, need := range n.Outlets {
			if need.Supply || need.Commodity != supply.Commodity {
				continue
			}
			if steps := earliest[need.Node]; steps > longest && !math.IsInf(steps, 0) && !p.fitsLater(supply.Node, need.Node, steps) {
				longest, trip = steps, fmt.Sprintf("fetch a container at %s and deliver it at %s", n.Nodes[supply.Node].Name, n.Nodes[need.Node].Name)
			}
		}
	}
	if longest < float64(p.settings.Horizon) || p.settings.ShortHorizon {
		return nil
	}
	return sdk.Mistake("horizon", "is %d steps, which is shorter than a round trip: it takes %g to %s; raise it, or set short_horizon = true to see what comes of it",
		p.settings.Horizon, longest, trip)
}

// fitsLater reports whether a trip that could end at some step at the earliest is long only because
// its departure is far off, so that the plan of a later step has all of it within the horizon.
func (p *mpc) fitsLater(from, to int32, end float64) bool {
	const tries = 100
	horizon := float64(p.settings.Horizon)
	if end < 2*horizon { // the ordinary waits of a timetable are part of the trip
		return false
	}
	for range tries {
		start := max(0, end-horizon+1)
		if end = hinterland.Earliest(p.view.Network, p.view.State, from, start)[to]; end-start < horizon {
			return true
		}
		if math.IsInf(end, 1) {
			break
		}
	}
	return false
}
