package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/app/plan"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

func checkCommand() *cobra.Command {
	var input scenarioFlags
	var rows rowPrinter
	command := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Report every mistake in a scenario and its tables, without running",
		RunE: func(command *cobra.Command, args []string) error {
			document, err := input.open(args[0])
			if err != nil {
				return err
			}
			s, err := twin.Check(interruptible(), document)
			err = errors.Join(err, plan.Check(interruptible(), s, err == nil))
			rows.Writer = command.OutOrStdout()
			if s.Log != nil && len(s.Log.Calls) > 0 {
				printLog(rows, s)
			}
			printSeries(rows, s)
			printMoves(rows, s)
			printNetwork(command.OutOrStdout(), s)
			printWarnings(command.OutOrStdout(), s.Warnings)
			if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "%s: no mistakes found\n", document.File)
			}
			return err
		},
	}
	input.register(command)
	command.Flags().BoolVar(&rows.all, "all-rows", false, "list every row that is left out or suspect, and not only a few for each reason")
	return command
}

// printLog shows what was read from the call log, or generated, so that a misreading is seen before a run.
func printLog(w rowPrinter, s *scenario.Scenario) {
	log := s.Log
	first, last, load := log.Calls[0].Arrival, log.Calls[0].Arrival, 0.0
	for _, call := range log.Calls {
		if call.Arrival.Before(first) {
			first = call.Arrival
		}
		if call.Arrival.After(last) {
			last = call.Arrival
		}
		load += call.Load
	}
	fmt.Fprintf(w, "%s: %s, arriving %s to %s (%s), with a total load of %s\n", log.File, plural(len(log.Calls), "call"),
		first.In(s.Zone).Format(minuteLayout), last.In(s.Zone).Format(minuteLayout), s.Zone, printable(strings.TrimSpace(fmt.Sprintf("%.10g %s", load, s.Calls.LoadUnit))))
	var rows [][]string
	how := "read as"
	if s.Generated() {
		how, rows = "drawn with", [][]string{{"seed", strconv.Itoa(s.Seed)}}
	}
	for _, note := range log.Notes {
		rows = append(rows, []string{how, note})
	}
	for _, column := range slices.Sorted(maps.Keys(log.Headers)) {
		rows = append(rows, []string{column, `from "` + strings.Join(log.Headers[column], `" and "`) + `"`})
	}
	if others := slices.Concat(log.NumberColumns, log.TextColumns); len(others) > 0 {
		rows = append(rows, []string{"for rules", strings.Join(others, ", ")})
	}
	for _, column := range s.FutureColumns() {
		rows = append(rows, []string{"records the future", fmt.Sprintf("%q: %s", column.Header, column.Why)})
	}
	printTable(w, rows)
	if s.Generated() {
		printDrawn(w, log.Calls)
	}
	w.leftOut("calls", log.Skipped)
	w.print("kept, but suspect", log.Suspect)
}

// printDrawn shows the ships that were generated, by class or service.
func printDrawn(w io.Writer, calls []calllog.Call) {
	type drawn struct{ loads, lengths, etaErrors []float64 }
	services := map[string]drawn{}
	for _, call := range calls {
		d := services[call.Service]
		services[call.Service] = drawn{
			append(d.loads, call.Load), append(d.lengths, call.Length), append(d.etaErrors, call.Arrival.Sub(call.ETA).Hours()),
		}
	}
	rows := [][]string{{"service", "calls", "load", "length_m", "eta_error_h"}}
	for _, name := range slices.Sorted(maps.Keys(services)) {
		d := services[name]
		rows = append(rows, []string{
			cmp.Or(name, "(none)"), strconv.Itoa(len(d.loads)), extent(d.loads, 0), extent(d.lengths, 0), extent(d.etaErrors, 1),
		})
	}
	fmt.Fprintln(w, "what was drawn:")
	printTable(w, rows)
}

// extent gives the range and mean of some values, or the one value that they all have.
func extent(values []float64, decimals int) string {
	low, high := slices.Min(values), slices.Max(values)
	if low == high {
		return fmt.Sprintf("%.*f", decimals, low)
	}
	return fmt.Sprintf("%.*f to %.*f, mean %.*f", decimals, low, decimals, high, decimals, stat.Mean(values, nil))
}

// printSeries shows what was read from the files of the field series, and of the yard's and the gate's records.
func printSeries(w rowPrinter, s *scenario.Scenario) {
	for _, series := range s.Validate.Series {
		if steps := series.Steps; len(steps) > 0 {
			low, high := steps[0].Value, steps[0].Value
			for _, step := range steps {
				low, high = min(low, step.Value), max(high, step.Value)
			}
			fmt.Fprintf(w, "%s: %s between %g and %g, from %s to %s\n", series.Path, plural(len(steps), "value"), low, high,
				steps[0].At.In(s.Zone).Format(minuteLayout), steps[len(steps)-1].At.In(s.Zone).Format(minuteLayout))
			w.leftOut(series.Key, series.Skipped)
		}
	}
	for _, records := range s.Validate.YardRecords() {
		fmt.Fprintf(w, "%s: %s for %s\n", records.Path, plural(records.Count, "record"), records.Key)
		w.leftOut(records.Key, records.Skipped)
	}
}

// printMoves shows what was read from the table of recorded moves.
func printMoves(w rowPrinter, s *scenario.Scenario) {
	moves := s.Validate.Moves
	if len(moves.Rows) == 0 {
		return
	}
	byTime := func(a, b scenario.RecordedMove) int { return a.Time().Compare(b.Time()) }
	first, last := slices.MinFunc(moves.Rows, byTime).Time(), slices.MaxFunc(moves.Rows, byTime).Time()
	fmt.Fprintf(w, "%s: %s, from %s to %s (%s)\n", moves.Path, plural(len(moves.Rows), "recorded move"),
		first.In(s.Zone).Format(minuteLayout), last.In(s.Zone).Format(minuteLayout), s.Zone)
	section := "validate.moves"
	if s.HasHistory() {
		cranes, ships := map[string]bool{}, map[string]bool{}
		for _, move := range moves.Rows {
			cranes[move.Crane], ships[move.Ship], section = true, true, "moves"
		}
		fmt.Fprintf(w, "  by %s, on %s\n", plural(len(cranes), "crane"), plural(len(ships), "ship"))
	}
	w.leftOut(section, moves.Skipped)
}
