package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/plan"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

func listCommand() *cobra.Command {
	names := []string{"examples", "scenario"}
	for _, slot := range catalog.BuiltIn.Slots() {
		names = append(names, catalog.BuiltIn.Names(slot.Table)...)
	}
	for _, spec := range plan.Planners() {
		if !slices.Contains(names, spec.Name) { // a policy may share a planner's name
			names = append(names, spec.Name)
		}
	}
	return &cobra.Command{
		Use:       "list [NAME]",
		Short:     "List the examples, models, policies and planners, with their settings",
		Example:   "  quaytwin list\n  quaytwin list examples\n  quaytwin list pool",
		Args:      arguments("[NAME]"),
		ValidArgs: names,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) > 0 && !slices.Contains(names, args[0]) {
				return mistake.New("there is nothing called %q to list; %s", args[0], mistake.Hint(args[0], names))
			}
			return list(command.OutOrStdout(), func(name string) bool { return len(args) == 0 || args[0] == name })
		},
	}
}

func list(w io.Writer, wanted func(name string) bool) error {
	if wanted("examples") {
		var rows [][]string
		for _, name := range scenario.Examples() {
			example, err := catalog.BuiltIn.OpenExample(name)
			if err != nil {
				return err
			}
			rows = append(rows, []string{name, fmt.Sprint(example.Get("name"))})
		}
		fmt.Fprintln(w, "Examples")
		printTable(w, rows)
		fmt.Fprintln(w)
	}
	if wanted("scenario") {
		printSettings(w, "Keys of a scenario", scenario.Keys())
	}
	for _, slot := range catalog.BuiltIn.Slots() {
		for _, component := range catalog.BuiltIn.Choices(slot.Table) {
			if spec := component.Describe(); wanted(spec.Name) {
				printSettings(w, fmt.Sprintf("[%s] use = %q: %s", slot.Table, spec.Name, spec.Doc), spec.Settings)
			}
		}
	}
	for _, spec := range plan.Planners() {
		if wanted(spec.Name) {
			printSettings(w, fmt.Sprintf("[plan] use = %q: %s", spec.Name, spec.Doc), spec.Settings)
		}
	}
	return nil
}

func printSettings(w io.Writer, title string, settings []core.Setting) {
	rows := make([][]string, len(settings))
	for i, setting := range settings {
		rows[i] = []string{setting.Key, setting.Type, setting.Doc}
		if setting.Default != "" {
			rows[i][2] += " (default: " + setting.Default + ")"
		}
	}
	fmt.Fprintln(w, title)
	printTable(w, rows)
	fmt.Fprintln(w)
}
