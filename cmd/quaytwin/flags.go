package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/tsdb"
)

// scenarioFlags change the scenario that a command is given.
type scenarioFlags struct {
	command   *cobra.Command
	overrides scenario.Overrides
	seed      int64
}

func (f *scenarioFlags) register(command *cobra.Command) {
	f.command = command
	command.Args = arguments("SCENARIO")
	command.ValidArgsFunction = completeScenario
	flags := command.Flags()
	flags.StringArrayVar(&f.overrides.Sets, "set", nil, "override one setting, as `KEY=VALUE`: crane.count=9")
	flags.StringArrayVar(&f.overrides.Policies, "policy", nil, "use this policy, as `NAME[:KEY=VALUE,…]`")
	flags.Int64Var(&f.seed, "seed", 0, "the seed of all random numbers, in place of the scenario's")
	must(command.RegisterFlagCompletionFunc("policy", cobra.FixedCompletions(catalog.BuiltIn.Policies(), cobra.ShellCompDirectiveNoFileComp)))
}

func (f *scenarioFlags) open(name string) (*scenario.Document, error) {
	document, err := catalog.BuiltIn.Open(name)
	if err != nil {
		return nil, err
	}
	return document, document.Apply(f.changes())
}

func (f *scenarioFlags) changes() scenario.Overrides {
	if f.command.Flags().Changed("seed") {
		f.overrides.Seed = &f.seed
	}
	return f.overrides
}

// load reads a scenario to be run, and warns of the rows that it leaves out or doubts.
func (f *scenarioFlags) load(ctx context.Context, name string) (*scenario.Scenario, error) {
	document, err := f.open(name)
	if err != nil {
		return nil, err
	}
	s, err := twin.Load(ctx, document)
	if err == nil {
		warnOfRows(f.command.ErrOrStderr(), s)
	}
	return s, err
}

func warnOfRows(w io.Writer, s *scenario.Scenario) {
	warn := func(file string, skipped, suspect int) {
		if skipped+suspect > 0 {
			fmt.Fprintf(w, "warning: %s: %s left out and %d suspect; \"quaytwin check\" lists them\n", file, plural(skipped, "row"), suspect)
		}
	}
	warn(s.Log.File, len(s.Log.Skipped), len(s.Log.Suspect))
	for _, series := range s.Validate.Series {
		warn(series.Path, len(series.Skipped), 0)
	}
	for _, records := range s.Validate.YardRecords() {
		warn(records.Path, len(records.Skipped), 0)
	}
	printWarnings(w, s.Warnings)
}

// completeScenario offers the examples, and leaves it to the shell to offer files where none fits.
func completeScenario(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, name := range scenario.Examples() {
		if len(args) == 0 && strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// influxFlags name an InfluxDB bucket.
type influxFlags struct{ tsdb.Target }

func (f *influxFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.URL, "influx", "", "send the points to the InfluxDB at this `URL`; the token comes from INFLUX_TOKEN")
	flags.StringVar(&f.Bucket, "bucket", "quaytwin", "the InfluxDB bucket")
	flags.StringVar(&f.Org, "org", "", "the InfluxDB organisation")
	flags.DurationVar(&f.Patience, "influx-patience", tsdb.DefaultPatience, "how long to wait for an InfluxDB that takes nothing")
}

// target is nil without --influx.
func (f *influxFlags) target() *tsdb.Target {
	if f.URL == "" {
		return nil
	}
	f.Token = os.Getenv("INFLUX_TOKEN")
	return &f.Target
}

// runFlags say how to run and where results go.
type runFlags struct {
	influxFlags
	out       string
	json      bool
	inProcess bool
	isolate   bool
}

func (f *runFlags) register(command *cobra.Command) {
	f.influxFlags.register(command)
	flags := command.Flags()
	flags.StringVar(&f.out, "out", "", "the `folder` for the results; a new one under runs/ by default")
	flags.BoolVar(&f.json, "json", false, "print the result file, and nothing else")
	flags.BoolVar(&f.inProcess, "in-process", false, "run the built-in plugins inside the host")
	registerIsolate(command, &f.isolate)
}

// inProcessByDefault describes --in-process for the commands that make many runs.
const inProcessByDefault = "run the built-in plugins inside the host, which is the default here"

// registerIsolate adds --isolate to a command that has --in-process.
func registerIsolate(command *cobra.Command, isolate *bool) {
	command.Flags().BoolVar(isolate, "isolate", false, "give every built-in plugin a process of its own")
	command.MarkFlagsMutuallyExclusive("in-process", "isolate")
}

func (f *runFlags) options(log io.Writer) run.Options {
	options := run.Options{Out: f.out, Transport: twin.Process, Influx: f.target(), Log: log}
	switch {
	case f.isolate:
		options.Transport = twin.Isolated
	case f.inProcess:
		options.Transport = twin.InProcess
	}
	return options
}

// arguments checks the count of a command's arguments. Those in brackets may be left out.
func arguments(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) > len(names) || (len(args) < len(names) && !strings.HasPrefix(names[len(args)], "[")) {
			return fmt.Errorf("%s takes %s, and was given %s", command.Name(), strings.Join(names, " "), plural(len(args), "argument"))
		}
		return nil
	}
}

// must is for errors that only a slip in this program can cause, such as naming an unknown flag.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
