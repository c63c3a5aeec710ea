package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/draft"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

func initCommand() *cobra.Command {
	var from string
	reading := table.Options{Section: "calls"}
	command := &cobra.Command{
		Use:     "init EXAMPLE [DIR]",
		Short:   "Copy an example out to edit, or draft a scenario from a terminal's export",
		Example: "  quaytwin init tanjung-priok my-port\n  quaytwin init --from export.xlsx my-port",
		Args: func(command *cobra.Command, args []string) error {
			if from != "" {
				return cobra.MaximumNArgs(1)(command, args)
			}
			return arguments("EXAMPLE", "[DIR]")(command, args)
		},
		ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, args []string) error {
			if from != "" {
				return draftScenario(command.OutOrStdout(), from, filepath.Join(args...), reading)
			}
			example, dir := args[0], args[len(args)-1]
			if err := scenario.CopyExample(example, dir); err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Copied %s. Edit it, then: quaytwin run %s\n", example, filepath.Join(dir, scenario.FileName))
			return nil
		},
	}
	command.Flags().StringVar(&from, "from", "", "draft DIR/scenario.toml for the calls in `FILE`, in place of copying an example")
	command.Flags().StringVar(&reading.Encoding, "encoding", "", "with --from: the code page `NAME` of a file that is not Unicode, such as windows-1252")
	command.Flags().StringVar(&reading.Sheet, "sheet", "", "with --from: the sheet `NAME` of a workbook")
	command.Flags().StringVar(&reading.Records, "records", "", "with --from: the `PATH` to the rows in JSON or XML")
	return command
}

func draftScenario(w io.Writer, file, dir string, reading table.Options) error {
	var d *draft.Draft
	path, err := scenario.CreateFor(file, dir, func(source table.Source, way string) (text []byte, err error) {
		if d, err = draft.From(source, reading); err != nil {
			return nil, errors.Join(err, mistake.New("init takes calls.encoding, calls.sheet and calls.records as --encoding, --sheet and --records"))
		}
		return d.Scenario(way), nil
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "Drafted %s.\n", path)
	var rows [][]string
	for _, choice := range d.Choices {
		rows = append(rows, []string{choice.Field, `"` + strings.Join(choice.Headers, `" and "`) + `"`, choice.Why})
	}
	printTable(w, rows)
	next := "run"
	if d.HasStays() {
		next = "validate"
	}
	fmt.Fprintf(w, "Check what the file cannot tell:\n  %s\nThen: quaytwin %s %s\n", strings.Join(d.Guesses(), "\n  "), next, path)
	return nil
}
