package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/quaytwin/quaytwin/internal/app/demo"
	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/web"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// liveFlags add a live shadow to the dashboard.
type liveFlags struct {
	input                  scenarioFlags
	scenario, store, clock string
	measurement            string
	watch                  watchFlags
	demo                   bool
}

func (f *liveFlags) register(command *cobra.Command) {
	f.input.register(command)
	command.Args, command.ValidArgsFunction = cobra.NoArgs, nil
	flags := command.Flags()
	flags.StringVar(&f.scenario, "live", "", "shadow a terminal with this `SCENARIO`")
	flags.StringVar(&f.store, "store", "", "the `folder` of the shadow's events and forecasts; live-NAME under --runs by default")
	flags.StringVar(&f.clock, "clock", string(live.WallClock), "the shadow's time: wall, or events for a playback")
	flags.StringVar(&f.measurement, "influx-events", "", "also read the field's events from this `MEASUREMENT` of --influx")
	flags.BoolVar(&f.demo, "demo", false, "make some results, and shadow a simulated terminal")
	f.watch.register(command)
	for _, flag := range []string{"live", "influx-events", "store", "clock"} {
		command.MarkFlagsMutuallyExclusive("demo", flag)
	}
}

// open gives nil where the flags ask for no shadow.
func (f *liveFlags) open(ctx context.Context, dashboard web.Options, log io.Writer) (*live.Shadow, error) {
	if f.demo {
		f.scenario, f.clock = demo.Terminal, string(live.EventClock)
		f.store = filepath.Join(dashboard.Runs, results.NewRun("demo"))
	}
	for _, flag := range []string{"watch", "watch-parts", "store", "clock", "set", "policy", "seed", "influx-events"} {
		if f.scenario == "" && f.input.command.Flags().Changed(flag) {
			return nil, mistake.At("--"+flag, 0, "is for a live shadow; add --live SCENARIO")
		}
	}
	clock := live.Clock(f.clock)
	switch {
	case f.scenario == "":
		return nil, nil
	case f.measurement != "" && dashboard.Influx == nil:
		return nil, mistake.At("--influx-events", 0, "needs a server to read from; add --influx URL")
	case clock != live.WallClock && clock != live.EventClock:
		return nil, mistake.At("--clock", 0, "is %q; it must be wall or events", clock)
	}
	storeOf := func(name string) string {
		return cmp.Or(f.store, filepath.Join(dashboard.Runs, storePrefix+results.Slug(name)))
	}
	s, err := f.watch.load(ctx, &f.input, f.scenario, storeOf)
	if err := errors.Join(err, run.CheckInflux(ctx, dashboard.Influx, log)); err != nil {
		return nil, err
	}
	warning := ""
	if f.store == "" {
		f.store = storeOf(s.Name)
		if warning = newStoreWarning(f.store, s.Name); warning != "" {
			fmt.Fprintln(log, "warning:", warning)
		}
	}
	return live.Open(ctx, s, live.Options{Dir: f.store, Clock: clock, Influx: dashboard.Influx, Warning: warning, Log: log})
}

// storePrefix and the scenario's name make the folder of a store for which there is no --store.
const storePrefix = "live-"

// newStoreWarning is empty unless the store is new and there are others beside it. One of those may
// be this terminal's, from before its scenario was renamed.
func newStoreWarning(store, name string) string {
	isStore := func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, results.LiveFile))
		return err == nil
	}
	var others []string
	entries, _ := os.ReadDir(filepath.Dir(store)) // a folder that is not there yet has no stores
	for _, entry := range entries {
		if dir := filepath.Join(filepath.Dir(store), entry.Name()); strings.HasPrefix(entry.Name(), storePrefix) && isStore(dir) {
			others = append(others, "--store "+dir)
		}
	}
	if isStore(store) || len(others) == 0 {
		return ""
	}
	return fmt.Sprintf("The scenario's name %q starts a new, empty store in %s. If it has only been renamed, its events and scores are in its old store: start again with %s",
		name, store, strings.Join(others, " or "))
}

// start runs the shadow, and any demonstration, in a group that also has the server.
func (f *liveFlags) start(ctx context.Context, group *errgroup.Group, shadow *live.Shadow, self playback.Client, out io.Writer) {
	view, _ := shadow.View()
	fmt.Fprintf(out, "The shadow keeps its events in %s, and tags its points run=%s\n", f.store, view.Run)
	group.Go(func() error { return shadow.Run(ctx) })
	if f.measurement != "" {
		group.Go(func() error {
			shadow.EventReader(f.measurement).Run(ctx)
			return nil
		})
	}
	if f.watch.Pattern != "" {
		group.Go(func() error { return f.watch.run(ctx, shadow) })
	}
	if !f.demo {
		return
	}
	group.Go(func() error {
		err := demo.Results(ctx, f.store)
		if err == nil {
			err = demo.Play(ctx, self)
		}
		if errors.Is(err, errInterrupted) {
			return nil
		}
		return err
	})
}
