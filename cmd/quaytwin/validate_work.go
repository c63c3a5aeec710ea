package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/validate/validationpage"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// printWork shows the scores of a move history. The errors of single handovers are left to the report.
func printWork(w io.Writer, moves *results.MoveScores) {
	const shown = 10
	printTable(w, alignFigures(validationpage.WorkRows(moves)))
	fmt.Fprintf(w, "\nFrom each ship's first move to its last, over %s of the twin:\n", plural(moves.Runs, "run"))
	rows := [][]string{append([]string{"Ship"}, validationpage.FinishHeadings...)}
	for _, ship := range moves.Ships[:min(len(moves.Ships), shown)] {
		rows = append(rows, append([]string{validationpage.ShipName(&ship)}, validationpage.FinishCells(&ship.Finish)...))
	}
	printTable(w, alignFigures(rows))
	fmt.Fprintf(w, "%s has every ship and each of its cranes.\n\n", results.FinishesFile)
	for _, sentence := range slices.Concat(validationpage.WorkAgainstNaive(moves.WorkScores), validationpage.WorkCautions(moves.WorkScores)) {
		fmt.Fprintln(w, sentence)
	}
}

// alignFigures sets every column but the first to the right, under its heading.
func alignFigures(rows [][]string) [][]string {
	for _, row := range rows {
		for i := 1; i < len(row); i++ {
			cell := cmp.Or(row[i], "-")
			row[i] = strings.Repeat(" ", max(0, max(7, len(rows[0][i]))-len(cell))) + cell
		}
	}
	return rows
}
