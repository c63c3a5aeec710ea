package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/calibrate"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const calibrateNeeds = "calibrate needs --until DATE, which leaves later calls to judge the fit on, and --out FILE; with [moves], --until may be left out"

func calibrateCommand() *cobra.Command {
	var input scenarioFlags
	var period periodFlags
	var by, out string
	var asJSON, isolate bool
	command := &cobra.Command{
		Use:     "calibrate SCENARIO --until DATE --out FILE",
		Short:   "Fit the models to the recorded times, and write the fitted scenario",
		Example: "  quaytwin calibrate validation --until 2025-05-01 --by service --out fitted.toml",
		RunE: func(command *cobra.Command, args []string) error {
			if out == "" {
				return mistake.New(calibrateNeeds)
			}
			if _, err := os.Lstat(out); err == nil {
				return mistake.At(out, 0, "is there already, and results are never overwritten; choose another --out")
			}
			ctx := interruptible()
			s, err := input.load(ctx, args[0])
			if err != nil {
				return err
			}
			if err := checkCalibration(s, period); err != nil {
				return err
			}
			options := calibrate.Options{By: by, Progress: progress.New(command.ErrOrStderr(), "models tried")}
			if isolate {
				options.Transport = twin.Isolated
			}
			if options.From, options.Until, err = period.times(s.Zone); err != nil {
				return err
			}
			collectLessOften()
			if s.HasHistory() {
				return calibrateMoves(ctx, command, s, options, out, asJSON)
			}
			result, err := calibrate.Fit(ctx, s, options)
			options.Progress.Close()
			if err == nil {
				err = result.Write(s, out)
			}
			if err != nil {
				return err
			}
			for _, warning := range result.Warnings {
				fmt.Fprintln(command.ErrOrStderr(), "warning:", printable(warning))
			}
			if asJSON {
				return results.EncodeJSON(command.OutOrStdout(), result)
			}
			printCalibration(command.OutOrStdout(), result, out)
			return nil
		},
	}
	input.register(command)
	period.register(command, "fit on")
	flags := command.Flags()
	flags.StringVar(&by, "by", "", "fit a rate and fixed times for each value of this `COLUMN`, such as service or berth; with [moves], crane fits each crane")
	flags.StringVar(&out, "out", "", "the `FILE` for the fitted scenario")
	flags.BoolVar(&asJSON, "json", false, "print the fitted values as JSON, and nothing else")
	flags.Bool("in-process", true, inProcessByDefault)
	registerIsolate(command, &isolate)
	return command
}

// checkCalibration refuses a scenario with nothing to fit on, and a call log with no call kept back.
func checkCalibration(s *scenario.Scenario, period periodFlags) error {
	switch {
	case s.HasHistory():
		return nil
	case len(s.Log.Calls) == 0:
		return mistake.At(s.Document.File, 0, "has no calls, and calibrate fits the models to the berthed and departed times of a call log, or to the move history of [moves]")
	case period.until == "":
		return mistake.New(calibrateNeeds)
	}
	return nil
}

func printCalibration(w io.Writer, r *calibrate.Result, out string) {
	fmt.Fprintf(w, "Fitted on %s in %d runs. On those calls the stay's mean absolute error went from %.2f h to %.2f h.\n\n",
		plural(r.Calls, "call"), r.Runs, r.MAEBeforeH, r.MAEAfterH)
	rows := [][]string{{r.By, "calls", "rate of one crane", "95% interval", "mooring", "unmooring"}}
	for _, g := range append(r.Groups, r.All) {
		rows = append(rows, []string{
			cmp.Or(g.Name, "(all)"), fmt.Sprint(g.Calls), fmt.Sprintf("%.4g ± %.2g an hour", g.RatePerHour, g.RateError), interval(g.RateInterval),
			fmt.Sprintf("%.2f h", g.MooringH), fmt.Sprintf("%.2f h", g.UnmooringH),
		})
	}
	printTable(w, rows)
	fmt.Fprintln(w)
	printTable(w, [][]string{
		{"Cranes on a ship", fmt.Sprintf("%v to %v", cmp.Or[any](r.MinCranes, 1), cmp.Or[any](r.MaxCranes, "all"))},
		{"Interference", fmt.Sprintf("%v (%s); each of n cranes works at n ** %v of the rate", r.Interference, interval(r.InterferenceInterval), 0-r.Interference)},
		{"Spread", fmt.Sprintf("%v (%s) on the work, %v (%s) on the fixed times",
			r.CraneSpread, interval(r.CraneSpreadInterval), r.BerthSpread, interval(r.BerthSpreadInterval))},
	})
	printList(w, "By cross-validation, the stays also follow:", r.Effects)
	printWaits(w, r.Waits)
	if len(r.Outliers) > 0 {
		fmt.Fprintf(w, "\nToo far off to fit on, by id: %s\n", printable(strings.Join(r.Outliers, ", ")))
	}
	printList(w, "Not fitted, and left as the scenario has it:", r.NotFitted)
	printList(w, "What the data cannot pin down:", r.Unpinned)
	fmt.Fprintf(w, "\nJudge it on later calls: quaytwin validate %s --from %s --replay\n", out, r.Until.Format("2006-01-02T15:04"))
}

func printWaits(w io.Writer, waits *calibrate.Waits) {
	if waits == nil {
		return
	}
	if waits.Changed {
		fmt.Fprintf(w, "\nWith the policy deciding, the wait's mean absolute error went from %.2f h to %.2f h.\n\n", waits.MAEBeforeH, waits.MAEAfterH)
		printTable(w, [][]string{
			{"Passage", fmt.Sprintf("%.2f h", waits.PassageH)}, {"Between ships", fmt.Sprintf("%.2f h", waits.ChangeoverH)}, {"Readiness", fmt.Sprintf("%.2f h", waits.ReadyH)},
		})
		for _, note := range waits.Notes {
			fmt.Fprintln(w, "  -", printable(note))
		}
	} else {
		fmt.Fprintln(w, "\nThe settings for waits are left as the scenario has them.")
	}
	fmt.Fprintln(w)
	for _, sentence := range waits.Account {
		fmt.Fprintln(w, printable(sentence))
	}
}

// printList prints nothing for an empty list.
func printList(w io.Writer, title string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
	}
	for _, item := range items {
		fmt.Fprintln(w, "  -", printable(item))
	}
}

func interval(i calibrate.Interval) string { return fmt.Sprintf("%.3g to %.3g", i[0], i[1]) }
