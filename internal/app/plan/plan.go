// Package plan solves one planning problem, with no simulation, and writes its folder.
//
// Each kind of problem is a Problem in a file of its own. Run does what they have in common.
package plan

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// A Problem has been read and found free of mistakes.
type Problem interface {
	// Name is its title in the summary and the report.
	Name() string
	// Save writes the files that it takes to solve it again into a folder.
	Save(dir string) error
	// Solve gives the best that it has when its effort is spent or ctx ends.
	Solve(ctx context.Context, options Options) (Solution, error)
}

// A Solution is what a search found, which may be no plan. As JSON it is plan.json.
type Solution interface {
	// Head comes from embedding results.Plan. Solve fills in its effort, the reason if there is no
	// plan, the objective (+Inf if there is no plan) and the bound (+Inf if there can be none).
	Head() *results.Plan
	// Verify checks the plan with code that the search does not use.
	Verify() error
	// Report writes report.html.
	Report(w io.Writer) error
}

// A filer is a Solution with further files for the folder, by name.
type filer interface {
	Files() map[string]func(io.Writer) error
}

// A summariser is a Solution with further rows for the printed summary.
type summariser interface{ Summary() [][]string }

// Options say how to search and where results go.
type Options struct {
	// Out is the folder; a new one under runs/ if empty.
	Out  string
	Seed uint64
	// Effort is a count of work. Zero leaves it to the problem.
	Effort int
	// Solver names an installed MILP solver to go on from the native plan, for at most Nodes nodes.
	Solver string
	Nodes  int
	// Export is a new file for the problem's MILP.
	Export string
	// Log takes the progress, and may be nil.
	Log io.Writer
}

// A Result is a solution and the folder that holds it.
type Result struct {
	results.Folder
	Solution Solution
}

// Summary gives the headline figures, each as a label and a value.
func (r *Result) Summary() [][]string {
	rows := planpage.Rows(r.Solution.Head())
	if s, ok := r.Solution.(summariser); ok {
		rows = append(rows, s.Summary()...)
	}
	return rows
}

// Run solves a problem and writes its folder. If ctx ends first, it writes what was found until
// then, and gives both the result and the cause.
func Run(ctx context.Context, problem Problem, options Options) (*Result, error) {
	if err := options.checkSolver(); err != nil {
		return nil, err
	}
	folder, err := claim(problem, options.Out)
	if err != nil {
		return nil, err
	}
	solution, err := solve(ctx, problem, options)
	if err != nil {
		return nil, err
	}
	head, interruption := solution.Head(), context.Cause(ctx)
	head.Format, head.Run, head.Version = results.Format, folder.Run, version.String()
	head.Problem, head.Seed, head.Interrupted = problem.Name(), options.Seed, interruption != nil
	if s, ok := problem.(*scenarioProblem); ok {
		head.Planner, head.Note = s.planner, s.scenario.Note
	}
	if err := setStatusAndVerify(solution); err != nil {
		return nil, fmt.Errorf("the plan failed verification and is not written; this is a fault in quaytwin:\n%w", err)
	}
	if err := write(folder, solution); err != nil {
		return nil, err
	}
	return &Result{folder, solution}, interruption
}

// solve turns a planner's panic into an error that names the planner.
func solve(ctx context.Context, problem Problem, options Options) (solution Solution, err error) {
	panicked := core.Catch(func() error { solution, err = problem.Solve(ctx, options); return nil })
	if panicked == nil {
		return solution, err
	}
	if s, ok := problem.(*scenarioProblem); ok {
		return nil, fmt.Errorf("plan (%s): %w", s.planner, panicked)
	}
	return nil, fmt.Errorf("the planner of %s: %w", problem.Name(), panicked)
}

func write(folder results.Folder, solution Solution) error {
	err := errors.Join(
		results.WriteJSON(folder.Path(results.PlanFile), solution),
		results.WriteFile(folder.Path(results.ReportFile), solution.Report),
	)
	if f, ok := solution.(filer); ok {
		for name, content := range f.Files() {
			err = errors.Join(err, results.WriteFile(folder.Path(name), content))
		}
	}
	return err
}

// claim makes the folder before the search, so that a bad --out costs no wait.
func claim(problem Problem, out string) (results.Folder, error) {
	folder, err := results.PlanFolder(out, problem.Name())
	if err == nil {
		err = folder.Claim()
	}
	if err != nil {
		return folder, err
	}
	return folder, problem.Save(folder.Path(results.InputsDir))
}

// setStatusAndVerify sets the status to what the objective and the bound prove, and verifies any plan.
func setStatusAndVerify(solution Solution) error {
	head := solution.Head()
	found, impossible := !math.IsInf(float64(head.Objective), 1), math.IsInf(float64(head.Bound), 1)
	switch {
	case head.Status == results.PlanInvalid:
		return nil
	case head.Status == results.PlanApproximate:
	case !found && impossible:
		head.Status, head.Objective, head.Bound = results.PlanInfeasible, results.Unknown(), results.Unknown()
		return nil
	case !found:
		head.Status, head.Objective = results.PlanUnknown, results.Unknown()
		return nil
	case head.Bound > head.Objective:
		return fmt.Errorf("its objective %v is below the bound %v", head.Objective, head.Bound)
	case head.Bound == head.Objective:
		head.Status = results.PlanOptimal
	default:
		head.Status = results.PlanFeasible
	}
	return solution.Verify()
}
