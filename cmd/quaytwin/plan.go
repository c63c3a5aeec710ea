package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/plan"
	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/instance"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// planFlags are all the flags of plan.
type planFlags struct {
	plan.Options
	sets     []string
	instance string
	json     bool
}

func planCommand() *cobra.Command {
	var f planFlags
	command := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Solve one planning problem, with no simulation",
		Example: `  quaytwin plan cyclic-packing --set berth.length_m=400
  quaytwin plan week.toml --solver cbc --export week.lp
  quaytwin plan i01.txt --instance cordeau
  quaytwin plan f200x15-01.txt --instance kramer --effort 500000 --seed 2`,
		Args:              arguments("SCENARIO"),
		ValidArgsFunction: completeScenario,
		RunE:              func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.sets, "set", nil, "override one setting, as `KEY=VALUE`: berth.length_m=400")
	flags.StringVar(&f.Solver, "solver", "", "go on from the native plan with this installed `solver`: "+strings.Join(milp.Solvers(), " or "))
	flags.IntVar(&f.Nodes, "nodes", plan.DefaultNodes, "the most branch-and-bound `nodes` for the solver")
	flags.StringVar(&f.Export, "export", "", "write the problem to this new `file`, in the LP format; a hinterland's also as MPS")
	flags.StringVar(&f.instance, "instance", "", "in place of a scenario, read a berth benchmark of this `kind`: "+strings.Join(instance.Kinds(), " or "))
	flags.IntVar(&f.Effort, "effort", 0, "the `rounds` of search; by default as suits the size of the problem")
	flags.Uint64Var(&f.Seed, "seed", 1, "the seed of the search, and of generated calls; a scenario's own by default")
	flags.StringVar(&f.Out, "out", "", "the `folder` for the results; a new one under runs/ by default")
	flags.BoolVar(&f.json, "json", false, "print the result file, and nothing else")
	must(command.RegisterFlagCompletionFunc("instance", cobra.FixedCompletions(instance.Kinds(), cobra.ShellCompDirectiveNoFileComp)))
	must(command.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(milp.Solvers(), cobra.ShellCompDirectiveNoFileComp)))
	return command
}

func (f *planFlags) run(command *cobra.Command, name string) error {
	if err := f.check(command.Flags().Changed); err != nil {
		return err
	}
	problem, err := f.open(command, name)
	if err != nil {
		return err
	}
	f.Log = command.ErrOrStderr()
	result, err := plan.Run(interruptible(), problem, f.Options)
	switch w := command.OutOrStdout(); {
	case result == nil:
	case f.json:
		err = errors.Join(err, results.EncodeJSON(w, result.Solution))
	default:
		printPlan(w, result)
	}
	if err == nil && !result.Solution.Head().Found() {
		return errNo
	}
	return err
}

func (f *planFlags) check(given func(flag string) bool) error {
	switch {
	case given("effort") && f.Effort < 1:
		return mistake.New("--effort is %d, and must be at least 1", f.Effort)
	case f.Nodes < 1 || f.Nodes > math.MaxInt32:
		return mistake.New("--nodes is %d, and must be from 1 to %d", f.Nodes, math.MaxInt32)
	case given("nodes") && f.Solver == "":
		return mistake.New("--nodes limits a solver; add --solver, or use --effort for the native search")
	case f.instance != "" && (given("set") || given("solver") || given("export")):
		return mistake.New("--set, --solver and --export are for a scenario, and do not go with --instance")
	}
	return nil
}

func (f *planFlags) open(command *cobra.Command, name string) (plan.Problem, error) {
	if f.instance != "" {
		return plan.OpenInstance(f.instance, name)
	}
	document, err := catalog.BuiltIn.Open(name)
	if err != nil {
		if extension := filepath.Ext(name); extension != "" && extension != ".toml" {
			err = errors.Join(err, mistake.At(name, 0, "if this is a berth benchmark, add --instance %s", strings.Join(instance.Kinds(), " or ")))
		}
		return nil, err
	}
	changes := scenario.Overrides{Sets: f.sets}
	if command.Flags().Changed("seed") {
		changes.Seed = new(int64(f.Seed))
	}
	if err := document.Apply(changes); err != nil {
		return nil, err
	}
	s, err := twin.Load(interruptible(), document)
	if err != nil {
		return nil, errors.Join(err, plan.Check(interruptible(), s, false))
	}
	warnOfRows(command.ErrOrStderr(), s)
	f.Seed = uint64(s.Seed)
	return plan.Open(interruptible(), s)
}

func printPlan(w io.Writer, result *plan.Result) {
	head := result.Solution.Head()
	fmt.Fprintln(w, printable(head.Problem))
	if head.Note != "" {
		fmt.Fprintln(w, printable(head.Note))
	}
	fmt.Fprintln(w)
	printTable(w, result.Summary())
	fmt.Fprintf(w, "\n%s\n", printable(planpage.Verdict(head)))
	if head.Solver != nil {
		fmt.Fprintln(w, printable(head.Solver.Message))
	}
	fmt.Fprintf(w, "Plan: %s\nReport: %s\n", result.Path(results.PlanFile), result.Path(results.ReportFile))
}
