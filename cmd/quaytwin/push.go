package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

func pushCommand() *cobra.Command {
	var influx influxFlags
	command := &cobra.Command{
		Use:     "push RUN",
		Short:   "Send a run folder, a study or a live store to InfluxDB",
		Example: "  quaytwin push runs/first --influx http://127.0.0.1:8086",
		Args:    arguments("RUN"),
		RunE: func(command *cobra.Command, args []string) error {
			target := influx.target()
			if target == nil {
				return mistake.New("push needs --influx URL")
			}
			delivery, err := run.Push(interruptible(), args[0], *target, command.ErrOrStderr())
			if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "InfluxDB has all %d points of %s\n", delivery.Delivered, args[0])
			}
			return err
		},
	}
	influx.register(command)
	return command
}
