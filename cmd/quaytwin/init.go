package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "init EXAMPLE [DIR]",
		Short:             "Copy an example out to edit",
		Example:           "  quaytwin init tanjung-priok my-port",
		Args:              arguments("EXAMPLE", "[DIR]"),
		ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, args []string) error {
			example, dir := args[0], args[len(args)-1]
			if err := scenario.CopyExample(example, dir); err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Copied %s. Edit it, then: quaytwin run %s\n", example, filepath.Join(dir, scenario.FileName))
			return nil
		},
	}
}
