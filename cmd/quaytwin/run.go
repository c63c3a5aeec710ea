package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func runCommand() *cobra.Command {
	var input scenarioFlags
	var output runFlags
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a scenario and write a run folder",
		Example: `  quaytwin run tanjung-priok
  quaytwin run port.toml --policy shortest-work-first --set crane.count=9
  quaytwin run port.toml --influx http://127.0.0.1:8086`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx := interruptible()
			s, err := input.load(ctx, args[0])
			if err != nil {
				return err
			}
			result, err := run.Scenario(ctx, s, output.options(command.ErrOrStderr()))
			if result == nil {
				return err
			}
			if output.json {
				err = errors.Join(err, results.EncodeJSON(command.OutOrStdout(), result.Summary))
			} else {
				printRun(command.OutOrStdout(), result)
			}
			printWarnings(command.ErrOrStderr(), result.Summary.Warnings[len(s.Warnings):]) // the scenario's came before the run
			return err
		},
	}
	input.register(command)
	output.register(command)
	return command
}

func printRun(w io.Writer, result *run.Result) {
	summary := result.Summary
	if summary.Status != results.Complete {
		fmt.Fprintf(w, "The run is not complete. What it has is in %s\n", result.Dir)
		return
	}
	fmt.Fprintln(w, printable(summary.Scenario))
	fmt.Fprintf(w, "%s; %s to %s (%s)\n", sizeOf(summary), summary.Start.Format(minuteLayout), summary.End.Format(minuteLayout), summary.Timezone)
	fmt.Fprintln(w)
	var rows [][]string
	for _, kpi := range summary.Figures {
		rows = append(rows, []string{kpi.Label, fmt.Sprintf("%14s %s", kpi.Format(summary.KPIs[kpi.Key]), kpi.Unit)})
	}
	printTable(w, rows)
	fmt.Fprintln(w)
	printComponents(w, summary.Components)
	fmt.Fprintln(w)
	printWhere(w, result)
}

// printComponents says what ran, where its time went, and what befell it.
func printComponents(w io.Writer, components []results.Component) {
	rows := [][]string{{"Component", "Computing", "In transit", "Waiting"}}
	for _, c := range components {
		spent := cmp.Or(c.Time, &results.ComponentTime{})
		seconds := func(s float64) string { return fmt.Sprintf("%.3f s", s) }
		rows = append(rows, []string{c.Name + " = " + c.Runs(), seconds(spent.ComputingS), seconds(spent.TransitS), seconds(spent.WaitingS)})
	}
	alignRight(rows, 1)
	printTable(w, rows)
	for _, c := range components {
		if c.Fallback != nil {
			fmt.Fprintf(w, "\nFallback: %s %s\n", c.Name, printable(c.Fallback.String()))
		}
	}
}

// sizeOf counts what a run had.
func sizeOf(summary *results.Summary) string {
	var parts []string
	add := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, plural(n, noun))
		}
	}
	if add(summary.Calls, "call"); summary.QuayM > 0 {
		parts = append(parts, fmt.Sprintf("%g m of quay", summary.QuayM))
	} else {
		add(len(summary.Berths), "berth")
	}
	add(summary.Cranes, "crane")
	add(summary.Vehicles, "vehicle")
	add(summary.StackCranes, "stack crane")
	add(summary.Nodes, "node")
	add(summary.Steps, "step")
	if parts == nil { // a gate, alone or at a yard
		add(int(summary.KPIs["truck_visits"]), "truck")
	}
	return strings.Join(parts, ", ")
}

func printWhere(w io.Writer, result *run.Result) {
	fmt.Fprintf(w, "Report: %s\n", result.Path(results.ReportFile))
	if delivery := result.Delivery; delivery != nil && delivery.Undelivered == 0 {
		fmt.Fprintf(w, "InfluxDB: %d points, tagged run=%s\n", delivery.Delivered, result.Run)
	}
}
