package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/calibrate"
	"github.com/quaytwin/quaytwin/internal/app/calibrate/movefit"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// calibrateMoves is calibrate for a scenario with a move history.
func calibrateMoves(ctx context.Context, command *cobra.Command, s *scenario.Scenario, options calibrate.Options, out string, asJSON bool) error {
	result, err := movefit.Fit(ctx, s, options)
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
	printMoveFit(command.OutOrStdout(), result, out)
	return nil
}

func printMoveFit(w io.Writer, r *movefit.Result, out string) {
	fmt.Fprintf(w, "%s\n\n", strings.Join(r.Summary(), "\n"))
	rows := [][]string{{"crane", "moves", "median cycle", "mean cycle", "twin lifts"}}
	for _, s := range r.All.Stops {
		rows[0] = append(rows[0], s.Name)
	}
	for _, c := range append(r.Cranes, r.All) {
		row := []string{
			cmp.Or(c.Name, "(all)"), fmt.Sprint(c.Moves), fmt.Sprintf("%.0f s", c.MedianS()), fmt.Sprintf("%.0f s", c.MeanS), fmt.Sprintf("%.0f%%", 100*c.TwinShare),
		}
		for _, s := range c.Stops {
			row = append(row, fmt.Sprintf("1 in %.0f", s.EveryMoves))
		}
		rows = append(rows, row)
	}
	printTable(w, rows)
	printList(w, "What was fitted:", r.Findings)
	printList(w, "What the history cannot tell:", r.Unpinned)
	if r.Until.IsZero() {
		fmt.Fprintf(w, "\nWrote %s. With no --until, no ship is left to judge it on.\n", out)
	} else {
		fmt.Fprintf(w, "\nJudge it on later ships: quaytwin validate %s --from %s\n", out, r.Until.Format("2006-01-02T15:04"))
	}
}
