package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/watch"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// watchFlags feed a live shadow from a terminal's export.
type watchFlags struct{ watch.Options }

func (f *watchFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.Pattern, "watch", "", "follow the berth schedule that is exported to this `FILE`, or to each file of a pattern")
	flags.BoolVar(&f.Parts, "watch-parts", false, "the files of --watch make one export together")
	command.MarkFlagsMutuallyExclusive("demo", "watch")
}

// load reads the shadow's scenario. Where its call log is the export, the server must start whatever
// state that is in, since the watcher shows what is wrong with it and goes on when it is put right.
// storeOf gives the folder of the store from the name in the scenario.
func (f *watchFlags) load(ctx context.Context, input *scenarioFlags, name string, storeOf func(name string) string) (*scenario.Scenario, error) {
	if flags := input.command.Flags(); f.Pattern == "" && (flags.Changed("watch") || f.Parts) {
		return nil, mistake.At("--watch", 0, "needs the file to follow")
	}
	f.Log = input.command.ErrOrStderr()
	document, err := input.open(name)
	if err != nil {
		return nil, err
	}
	if document.ForShadow = true; f.Pattern == "" || !document.HasLogIn(f.Pattern) {
		s, err := twin.Load(ctx, document)
		if err == nil {
			warnOfRows(f.Log, s)
		}
		return s, err
	}
	if err := document.Set("--watch", "calls.on_bad_row", "skip"); err != nil {
		return nil, err
	}
	s, logErr := twin.Load(ctx, document)
	if logErr != nil {
		if document.StandInLog, err = watch.StandInLog(storeOf(document.Name())); err != nil {
			return nil, err
		}
		if s, err = twin.Load(ctx, document); err != nil {
			return nil, logErr
		}
		s.Warn(fmt.Sprintf("%v\nThe shadow starts without a call log, so a ship with no load counts as empty until the next start", logErr))
	}
	printWarnings(f.Log, s.Warnings)
	return s, nil
}

// run follows the export until ctx ends.
func (f *watchFlags) run(ctx context.Context, shadow *live.Shadow) error {
	watcher, err := watch.New(shadow, f.Options)
	if err == nil {
		watcher.Run(ctx)
	}
	return err
}
