package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/study"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// compareFlags are all the flags of compare.
type compareFlags struct {
	input        scenarioFlags
	output       runFlags
	cluster      clusterFlags
	study        study.Flags
	options      study.Options
	replications int64
}

func compareCommand() *cobra.Command {
	var f compareFlags
	command := &cobra.Command{
		Use:   "compare SCENARIO --policy A --policy B",
		Short: "Compare policies on the same random numbers, each against the first",
		Example: `  quaytwin compare study-normal --policy fcfs-dbqa --policy shortest-work-first --replications 100
  quaytwin compare port.toml --policy fcfs-dbqa --policy planner --vary berth.count:crane.count=2:5,3:7
  quaytwin compare study-paper --out paper
  quaytwin compare study-paper --out paper --slurm --tasks 50 --sbatch=--time=30`,
		RunE: func(command *cobra.Command, args []string) error {
			return f.compare(command.OutOrStdout(), command.ErrOrStderr(), args[0])
		},
	}
	f.input.register(command)
	f.output.register(command)
	f.cluster.register(command)
	flags := command.Flags()
	flags.Lookup("policy").Usage = "a policy to compare, as `NAME[:KEY=VALUE,…]`; repeat it for each"
	flags.Lookup("in-process").Usage = inProcessByDefault
	flags.Int64Var(&f.replications, "replications", 0, "run each policy in each setting on `N` seeds; 10 unless the scenario says")
	flags.StringArrayVar(&f.study.Vary, "vary", nil, "vary a setting, as `KEY=V1,V2`, or tied ones, as KEY:KEY=V1:W1,V2:W2; several make a grid")
	flags.StringArrayVar(&f.study.Cases, "case", nil, "run only the case of the scenario's study with this `NAME`")
	flags.StringVar(&f.study.KPI, "kpi", "", "rank on, and lead the table and the charts with, the KPI of this `NAME`; the scenario's, or else cost_total where runs have a cost")
	flags.IntVar(&f.options.Workers, "workers", 0, "run `N` replications at once; one for each core by default")
	flags.BoolVar(&f.options.Resume, "resume", false, "carry on the interrupted study in --out, or else the latest like this one under runs/")
	return command
}

func (f *compareFlags) compare(w, log io.Writer, name string) error {
	given := f.input.command.Flags().Changed
	if given("workers") && f.options.Workers < 1 {
		return mistake.At("--workers", 0, "is %d; it must be at least 1", f.options.Workers)
	}
	if err := f.cluster.check(given); err != nil {
		return err
	}
	if f.study.Overrides = f.input.changes(); given("replications") {
		f.study.Replications = &f.replications
	}
	document, err := catalog.BuiltIn.Open(name)
	if err != nil {
		return err
	}
	ctx := interruptible()
	s, err := study.Plan(ctx, document, f.study)
	if err != nil {
		return err
	}
	warnOfRows(log, s.Base)
	if f.output.isolate {
		s.Transport = twin.Isolated
	}
	collectLessOften()
	f.options.Out, f.options.Influx, f.options.Log = f.output.out, f.output.target(), log
	var result *study.Result
	switch {
	case given("shard"):
		part, err := s.RunShard(ctx, f.cluster.shard, f.options)
		return errors.Join(err, printShard(w, part, f.output.json))
	case f.cluster.slurm:
		f.cluster.Args = f.studyArgs(name)
		result, err = s.RunOnSlurm(ctx, f.cluster.Cluster, f.options)
	default:
		result, err = s.Run(ctx, f.options)
	}
	if result != nil {
		printWarnings(log, result.Comparison.Warnings[min(len(s.Base.Warnings), len(result.Comparison.Warnings)):]) // the scenario's came before the runs
	}
	return errors.Join(err, printStudy(w, result, f.output.json))
}

// printStudy prints nothing for a study that did not come to its end.
func printStudy(w io.Writer, result *study.Result, asJSON bool) error {
	switch {
	case result == nil:
	case asJSON:
		return results.EncodeJSON(w, result.Comparison)
	default:
		printComparison(w, result.Comparison)
		printWhere(w, &run.Result{Folder: result.Folder, Delivery: result.Delivery})
	}
	return nil
}

func printComparison(w io.Writer, c *results.Comparison) {
	fmt.Fprintln(w, printable(c.Scenario))
	fmt.Fprintf(w, "%s, %s, from seed %d\n\n", plural(len(c.Settings), "setting"), plural(c.Replications, "replication"), c.Seed)
	rows := report.ComparisonTable(c, catalog.ReportLevels)
	alignRight(rows, 2)
	if len(c.Policies) == 1 && len(c.Varied) > 0 {
		for i := range rows {
			rows[i] = slices.Delete(rows[i], 1, 2)
		}
		rows[0][0] = c.Policies[0]
		printTable(w, rows)
	} else {
		printBySetting(w, c, rows)
	}
	fmt.Fprintf(w, "\n%s\n", printable(strings.Join(report.ComparisonNotes(c), "\n")))
	for _, sentence := range report.PunctualityNotes(c) {
		fmt.Fprintln(w, printable(sentence))
	}
}

// printBySetting makes a heading of each setting, since a column of them would not fit a screen.
func printBySetting(w io.Writer, c *results.Comparison, rows [][]string) {
	for i := range rows {
		rows[i] = rows[i][1:]
	}
	var table strings.Builder
	printTable(&table, rows)
	for i, line := range slices.Collect(strings.Lines(table.String())) {
		if len(c.Varied) > 0 && i > 0 && (i-1)%len(c.Policies) == 0 {
			fmt.Fprintln(w, printable(c.Results[i-1].Setting))
		}
		fmt.Fprint(w, line)
	}
}

// alignRight pads the columns of figures, which start at the given one.
func alignRight(rows [][]string, from int) {
	for column := from; column < len(rows[0]); column++ {
		width := 0
		for _, row := range rows {
			width = max(width, utf8.RuneCountInString(row[column]))
		}
		for _, row := range rows {
			row[column] = fmt.Sprintf("%*s", width, row[column])
		}
	}
}

// collectLessOften is for commands of many runs, which make much garbage and keep little. It takes some
// tens of megabytes, and saves about a fifth of the time.
func collectLessOften() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
}
