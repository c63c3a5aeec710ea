package main

import (
	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
)

// pluginCommand has a hidden subcommand, which is how the host starts a built-in model or policy in a process of its own.
func pluginCommand() *cobra.Command {
	plugin := &cobra.Command{Use: twin.ServeCommand[0], Short: "Work with plugins of your own"}
	plugin.AddCommand(pluginTestCommand())
	plugin.AddCommand(&cobra.Command{
		Use:    twin.ServeCommand[1] + " TABLE NAME [TABLE NAME]…",
		Hidden: true,
		Args:   cobra.MinimumNArgs(2),
		RunE:   func(_ *cobra.Command, args []string) error { return twin.Serve(catalog.BuiltIn, args) },
	})
	return plugin
}
