package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/conformance"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func pluginTestCommand() *cobra.Command {
	var options conformance.Options
	var asJSON bool
	command := &cobra.Command{
		Use:                   "test [flags] -- COMMAND",
		DisableFlagsInUseLine: true,
		Short:                 "Check a model or a policy of your own",
		Long: `Check a model or a policy of your own: its handshake, protocol version, spec and settings, that it
gets through a small run, that a second run gives the same, and that it exits by itself.`,
		Example: `  quaytwin plugin test -- python3 my_policy.py
  quaytwin plugin test --set patience_h=6 --scenario port.toml -- ./my-policy`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || args[0] == "" {
				return errors.New("test takes the plugin's command, as in: quaytwin plugin test -- python3 my_policy.py")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			w := command.OutOrStdout()
			options.Command = args
			report, err := conformance.Test(interruptible(), options, func(check conformance.Check) {
				if !asJSON {
					printPluginCheck(w, check)
				}
			})
			if err == nil && asJSON {
				err = results.EncodeJSON(w, report)
			}
			if err == nil && !report.Passed {
				return errNo
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringArrayVar(&options.Sets, "set", nil, "give the plugin a setting, as `KEY=VALUE`: patience_h=6")
	flags.StringVar(&options.Scenario, "scenario", "", "run it in this `SCENARIO`, in place of a small one that suits it")
	flags.StringVar(&options.Table, "as", "", "its `TABLE` in the scenario, such as plugins.tide; by default the one that its messages point to")
	flags.DurationVar(&options.Timeout, "timeout", 0, "how long it may take over one reply, as plugin_timeout")
	flags.BoolVar(&asJSON, "json", false, "print the checks as JSON, and nothing else")
	return command
}

func printPluginCheck(w io.Writer, check conformance.Check) {
	status := string(check.Status)
	if check.Status == conformance.Failed {
		status = strings.ToUpper(status)
	}
	head := fmt.Sprintf("%-8s %-17s ", status, check.Name)
	fmt.Fprintln(w, head+strings.ReplaceAll(printable(check.Detail), "\n", "\n"+strings.Repeat(" ", len(head))))
}
