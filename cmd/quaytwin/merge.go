package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/study"
)

func mergeCommand() *cobra.Command {
	var output runFlags
	command := &cobra.Command{
		Use:   "merge SHARD…",
		Short: "Join the shards of a study to the result that one machine gives",
		Long: `Join the shards of a study to the result that one machine gives.

A SHARD is a folder that "compare --shard I/N" has written, or a folder that holds such folders.`,
		Example: "  quaytwin merge shards --out study\n  quaytwin merge from-laptop from-server",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("merge takes the folders of the shards, or one that holds them, and was given none")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			result, err := study.Join(interruptible(), args, study.Options{Out: output.out, Influx: output.target(), Log: command.ErrOrStderr()})
			return errors.Join(err, printStudy(command.OutOrStdout(), result, output.json))
		},
	}
	output.register(command)
	must(command.Flags().MarkHidden("in-process"))
	must(command.Flags().MarkHidden("isolate"))
	return command
}
