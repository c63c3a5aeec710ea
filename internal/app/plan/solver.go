package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// DefaultNodes is a solver's node limit unless the user sets one.
const DefaultNodes = 20_000

// A formulation is a problem's MILP, with the conversions between its values and a plan of type P. The
// two must have the same objective.
type formulation[P any] struct {
	model *milp.Model
	// start gives the value of every variable for a plan.
	start func(plan P) []float64
	// read gives the plan in a solution and its objective, or what the verifier has against it.
	read func(values []float64) (plan P, objective float64, err error)
}

// checkSolver finds what is wrong with --solver and --export before any time is spent.
func (o Options) checkSolver() error {
	if o.Export != "" {
		if _, err := os.Lstat(o.Export); err == nil {
			return mistake.At(o.Export, 0, "is there already, and is never overwritten; choose another --export")
		}
		if dir := filepath.Dir(o.Export); dir != filepath.Clean(o.Out) {
			if info, err := os.Stat(dir); err != nil || !info.IsDir() {
				return mistake.At(o.Export, 0, "cannot be written, as there is no folder %s", dir)
			}
		}
	}
	if o.Solver == "" {
		return nil
	}
	_, err := milp.Find(o.Solver)
	return err
}

// refine serves --export and --solver for every planner. head holds the objective and the bound of
// the native search, and native is its plan, if it has one. refine gives the better plan, and brings
// head up to date with what the solver did. Whatever goes wrong with the solver leaves the native plan.
func refine[P any](ctx context.Context, options Options, head *results.Plan, native P, formulate func() formulation[P]) (P, error) {
	if options.Export == "" && options.Solver == "" {
		return native, nil
	}
	f := formulate()
	if options.Export != "" {
		if err := results.WriteFile(options.Export, f.model.WriteLP); err != nil {
			return native, err
		}
	}
	if options.Solver == "" {
		return native, nil
	}
	solver, err := milp.Find(options.Solver)
	if err != nil {
		return native, err
	}
	search := milp.Options{Nodes: cmp.Or(options.Nodes, DefaultNodes)}
	if !math.IsInf(float64(head.Objective), 1) {
		search.Start = f.start(native)
	}
	head.Solver = &results.SolverRun{Name: options.Solver, Nodes: search.Nodes, Native: head.Objective, Objective: results.Unknown()}
	result, err := solver.Solve(ctx, f.model, search)
	var theirs P
	if err == nil && result.Values != nil {
		theirs, result.Objective, err = f.read(result.Values)
	}
	if err == nil && clearlyBelow(float64(head.Objective), result.Bound) {
		err = errors.New("it ruled out the native plan, which keeps every rule")
	}
	if err != nil {
		recordFailure(ctx, head.Solver, err)
	} else if takeBetter(head, result); head.Solver.Improved {
		return theirs, nil
	}
	return native, nil
}

// cannotFormulate deals with a MILP that could not be built. That is a mistake if it was to be
// exported. Otherwise it is recorded as the solver's failure, and the native plan stands.
func (o Options) cannotFormulate(ctx context.Context, head *results.Plan, err error) error {
	if o.Export != "" {
		return mistake.At(o.Export, 0, "is not written: %v", err)
	}
	head.Solver = &results.SolverRun{Name: o.Solver, Nodes: o.Nodes, Native: head.Objective, Objective: results.Unknown()}
	recordFailure(ctx, head.Solver, err)
	return nil
}

// clearlyBelow reports whether a is less than b by more than a solver's rounding.
func clearlyBelow(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a < b
	}
	return b-a > 10*milp.Tolerance*max(1, math.Abs(a))
}

func recordFailure(ctx context.Context, run *results.SolverRun, err error) {
	run.Outcome, run.Message = "failed", fmt.Sprintf("%s failed: %v. The native result stands.", run.Name, err)
	if ctx.Err() != nil {
		run.Outcome, run.Message = "interrupted", run.Name+" was interrupted. The native result stands."
	}
}

// takeBetter takes the better objective and the better bound.
func takeBetter(head *results.Plan, result milp.Result) {
	run := head.Solver
	run.Objective, run.Improved = results.Number(result.Objective), clearlyBelow(result.Objective, float64(head.Objective))
	if run.Improved {
		head.Objective = run.Objective
	}
	if clearlyBelow(result.Bound, float64(head.Objective)) {
		head.Bound = max(head.Bound, results.Number(result.Bound))
	} else {
		head.Bound = max(head.Bound, head.Objective)
	}
	switch proven := result.Status == milp.Optimal; {
	case result.Status == milp.Infeasible:
		run.Outcome, run.Message = "infeasible", run.Name+" proved that there is no plan."
	case proven && run.Improved:
		run.Outcome, run.Message = "optimal", run.Name+" did better than the native search, and solved its model to optimality."
	case proven:
		run.Outcome, run.Message = "optimal", run.Name+" solved its model to optimality, and found no better plan than the native one."
	case run.Improved:
		run.Outcome, run.Message = "node-limit", fmt.Sprintf("%s did better than the native search, and then ran out of nodes (--nodes %d).", run.Name, run.Nodes)
	default:
		run.Outcome, run.Message = "node-limit", fmt.Sprintf("%s ran out of nodes (--nodes %d). The native result stands.", run.Name, run.Nodes)
	}
}
