package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/diff"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func diffCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "diff RUN RUN",
		Short: "Show where two runs first part",
		Args:  arguments("RUN", "RUN"),
		RunE: func(command *cobra.Command, args []string) error {
			dirs := [2]string(args)
			result, err := diff.Runs(dirs)
			if err != nil {
				return err
			}
			if asJSON {
				err = results.EncodeJSON(command.OutOrStdout(), result)
			} else {
				printDiff(command.OutOrStdout(), dirs, result)
			}
			if err == nil && !result.Same {
				return errNo
			}
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the differences as JSON, and nothing else")
	return command
}

func printDiff(w io.Writer, dirs [2]string, result *diff.Result) {
	for side, status := range result.Status {
		if status != results.Complete {
			fmt.Fprintf(w, "%s is %s.\n", dirs[side], status)
		}
	}
	if result.Same {
		fmt.Fprintln(w, "The runs are the same, point for point.")
		return
	}
	fmt.Fprintf(w, "The runs first part at %s:\n", result.Time.Format(time.RFC3339Nano))
	const shown = 12
	rows := [][]string{{"", "", dirs[0], dirs[1]}}
	for _, change := range result.Changes[:min(shown, len(result.Changes))] {
		rows = append(rows, []string{change.Kind + " " + change.ID, change.Field, showValue(change.Values[0]), showValue(change.Values[1])})
	}
	printTable(w, rows)
	if more := len(result.Changes) - shown; more > 0 {
		fmt.Fprintf(w, "  and %d more\n", more)
	}
	if result.Decisions != nil {
		fmt.Fprintln(w, "\nThe first orders that differ:")
		a, b := result.Decisions[0], result.Decisions[1]
		printTable(w, [][]string{decisionRow(dirs[0], a, b), decisionRow(dirs[1], b, a)})
	}
	printKPIPairs(w, dirs, result.KPIs, catalog.Complete(result.Legend))
}

func showValue(value any) string {
	text, err := json.Marshal(value)
	if value == nil || err != nil {
		return "-"
	}
	return string(text)
}

func decisionRow(dir string, d, other *results.Decision) []string {
	if d == nil {
		return []string{dir, "no further order"}
	}
	if d.Order == "dispatch" {
		return []string{dir, d.Time.Format("2006-01-02 15:04:05.999"), showStops(d, other), d.Reason}
	}
	return []string{dir, d.Time.Format(minuteLayout), showOrder(d), d.Reason}
}

// showStops gives a few stops of a dispatch, from the first that the other run's does not share.
func showStops(d, other *results.Decision) string {
	const shown = 2
	first := 0
	for other != nil && d.Time.Equal(other.Time) && first < min(len(d.Stops), len(other.Stops)) && d.Stops[first] == other.Stops[first] {
		first++
	}
	var words []string
	if first > 0 {
		words = append(words, plural(first, "stop")+" alike")
	}
	rest := d.Stops[first:]
	for _, stop := range rest[:min(len(rest), shown)] {
		verb := "picks up"
		if stop.Dropoff {
			verb = "drops off"
		}
		words = append(words, fmt.Sprintf("V%d %s job %d", stop.Vehicle, verb, stop.Job))
	}
	if len(rest) > shown {
		words = append(words, fmt.Sprintf("%d more", len(rest)-shown))
	}
	return strings.Join(words, ", ")
}

func showOrder(d *results.Decision) string {
	switch {
	case d.Flows != nil:
		return fmt.Sprintf("%.6g loaded and %.6g empty trucks, %.6g on or off services", d.Flows.Loaded, d.Flows.Empty, d.Flows.Transshipped)
	case d.Order == "hold":
		return fmt.Sprintf("crane %s to hold %d of ship %s", d.Crane, d.Hold, d.Call)
	case len(d.Named) > 0:
		return "cranes by ship " + showValue(d.Named)
	case d.Order == "cranes":
		return "cranes by ship " + showValue(d.Cranes)
	case d.Position != nil:
		return fmt.Sprintf("ship %s to %g m", d.Call, *d.Position)
	}
	return fmt.Sprintf("ship %s to berth %s", d.Call, d.Berth)
}

func printKPIPairs(w io.Writer, dirs [2]string, pairs map[string][2]float64, legend results.Legend) {
	if len(pairs) == 0 {
		return
	}
	rows := [][]string{{"", dirs[0], dirs[1]}}
	for _, kpi := range results.Describe(legend, pairs) {
		pair := pairs[kpi.Key]
		rows = append(rows, []string{kpi.Label, kpi.Format(pair[0]), kpi.Format(pair[1]), kpi.Unit})
	}
	fmt.Fprintln(w, "\nFigures that differ:")
	printTable(w, rows)
}
