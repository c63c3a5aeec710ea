package plan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/flowplan"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
)

var hinterlandPlanner = planner{
	name: "hinterland", doc: "the flows of containers and trucks inland, over the horizon of one step",
	settings: func() opener { return &hinterlandSettings{Tolerance: 1e-3} },
}

type hinterlandSettings struct {
	AtStep    int     `key:"at_step" min:"0" max:"1e7" doc:"the step that is planned, after a run up to it under the scenario's policies"`
	Horizon   int     `key:"horizon" min:"1" max:"2000" doc:"how many steps are planned; that of the hinterland policy by default, or 80"`
	Tolerance float64 `key:"tolerance" min:"1e-9" max:"1" doc:"the solver stops when its relative gap and residuals are below this"`
}

// A plan has no earlier one to start from, so it gets many more iterations than a step of a run.
const hinterlandEffort = 100_000

type hinterlandProblem struct {
	hinterlandSettings
	scenario *scenario.Scenario
	costing  flowplan.Costing
}

// open leaves the run up to at_step for Solve, so that checking a scenario stays quick.
func (keys *hinterlandSettings) open(_ context.Context, s *scenario.Scenario) (solvable, error) {
	if s.Document.Get("hinterland") == nil {
		return nil, mistake.In("plan.use", "hinterland plans a network, and there is no [hinterland] table")
	}
	if steps, ok := s.Document.Get("hinterland.steps").(int64); ok && int64(keys.AtStep) >= steps {
		return nil, mistake.In("plan.at_step", "is %d, and the last step is %d", keys.AtStep, steps-1)
	}
	p := &hinterlandProblem{hinterlandSettings: *keys, scenario: s}
	horizon, _ := s.Document.Get("policy.hinterland.horizon").(int64)
	p.Horizon = cmp.Or(p.Horizon, int(max(0, horizon)), flowplan.DefaultHorizon)
	if s.Document.Get("policy.hinterland.use") == "mpc-containers" {
		p.costing = flowplan.ContainersOnly
	}
	return p, nil
}

func (p *hinterlandProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	view, err := hinterlandlevel.Survey(ctx, p.scenario, p.AtStep)
	switch {
	case err != nil:
		return nil, err
	case view.Network == nil || view.State == nil:
		return nil, p.scenario.Document.Locate(mistake.In("plan.use", "the hinterland model has sent no network to plan"))
	case int(view.State.Step) < p.AtStep:
		return nil, p.scenario.Document.Locate(mistake.In("plan.at_step", "is %d, and the run ends with step %d", p.AtStep, view.State.Step))
	}
	planner := flowplan.NewPlanner(view.Network, p.Horizon, p.costing)
	if options.Export != "" {
		if err := exportFlows(options.Export, planner, view); err != nil {
			return nil, err
		}
	}
	s := &hinterlandSolution{view: view}
	s.Effort, s.AtStep, s.Horizon = cmp.Or(options.Effort, hinterlandEffort), p.AtStep, p.Horizon
	planned, found := planner.Plan(view.State, qp.Options{Tolerance: p.Tolerance, Iterations: s.Effort, Done: ctx.Done()})
	s.Status, s.Objective, s.Bound = results.PlanApproximate, results.Number(found.Objective), results.Unknown()
	s.Variables, s.Constraints, s.Iterations, s.Converged = len(found.X), len(found.Y), found.Iterations, found.Error() <= p.Tolerance
	s.DualityGap, s.PrimalResidual, s.DualResidual = found.Gap, found.PrimalResidual, found.DualResidual
	if options.Solver != "" {
		crossCheck(ctx, options, &s.Plan, planner, view)
	}
	s.order = hinterland.Repair(view.Network, view.State, planned)
	s.showFirstStep()
	return s, nil
}

// exportFlows writes the quadratic program if the file's name asks for MPS, and else the linear one.
func exportFlows(path string, planner *flowplan.Planner, view *hinterland.View) error {
	problem, names := planner.Export(view.State)
	if slices.Contains([]string{".mps", ".qps"}, strings.ToLower(filepath.Ext(path))) {
		return results.WriteFile(path, func(w io.Writer) error { return problem.WriteMPS(w, names) })
	}
	return results.WriteFile(path, problem.Linear(names).WriteLP)
}

// crossCheck has an installed solver solve the linear form, and costs its plan with the true squares.
func crossCheck(ctx context.Context, options Options, head *results.Plan, planner *flowplan.Planner, view *hinterland.View) {
	run := &results.SolverRun{Name: options.Solver, Native: head.Objective, Objective: results.Unknown()}
	head.Solver = run
	problem, names := planner.Export(view.State)
	var result milp.Result
	solver, err := milp.Find(options.Solver)
	if err == nil {
		result, err = solver.Solve(ctx, problem.Linear(names), milp.Options{})
	}
	if err == nil && result.Status != milp.Optimal {
		err = fmt.Errorf("it ended as %s", result.Status)
	}
	if err != nil {
		recordFailure(ctx, run, err)
		return
	}
	run.Outcome, run.Objective = "optimal", results.Number(problem.Cost(result.Values))
	run.Message = fmt.Sprintf("%s solved the piecewise linear form. Its plan costs %.2f with the true squares, and the native one %.2f. The native result stands.",
		run.Name, run.Objective, run.Native)
}
