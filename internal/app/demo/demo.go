// Package demo fills a dashboard with something to look at: results of the examples, and a
// simulated terminal to stand in for the field.
package demo

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/study"
	"github.com/quaytwin/quaytwin/internal/app/validate"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const (
	// Terminal is the example that the shadow runs.
	Terminal = "live-terminal"
	// The first days are played at once, so that the page has a past. The rest take 3 s an hour.
	headStart, speed = 10 * 24 * time.Hour, 1200
)

// inTheField is how the field differs from its twin.
var inTheField = []string{"seed=2", "crane.rate_per_hour=27 * cranes ** -0.1"}

func load(ctx context.Context, example string, changes scenario.Overrides) (*scenario.Scenario, error) {
	document, err := catalog.BuiltIn.OpenExample(example)
	if err == nil {
		err = document.Apply(changes)
	}
	if err != nil {
		return nil, err
	}
	return twin.Load(ctx, document)
}

// Results writes two runs, a validation and a study into a folder.
func Results(ctx context.Context, dir string) error {
	into := func(name string) run.Options {
		return run.Options{Out: filepath.Join(dir, name), Transport: twin.InProcess, Log: io.Discard}
	}
	policies := []string{"fcfs-dbqa", "planner"}
	for _, policy := range policies {
		s, err := load(ctx, "tanjung-priok", scenario.Overrides{Policies: []string{policy}})
		if err == nil {
			_, err = run.Scenario(ctx, s, into(policy))
		}
		if err != nil {
			return err
		}
	}
	s, err := load(ctx, "validation", scenario.Overrides{Sets: []string{"typical=true"}})
	if err == nil {
		_, err = validate.Scenario(ctx, s, validate.Window{}, into("validation"))
	}
	if err != nil {
		return err
	}
	document, err := catalog.BuiltIn.OpenExample("study-light")
	if err != nil {
		return err
	}
	compared, err := study.Plan(ctx, document, study.Flags{Overrides: scenario.Overrides{Policies: []string{"fcfs-dbqa", "shortest-work-first", "planner"}}})
	if err == nil {
		_, err = compared.Run(ctx, study.Options{Out: filepath.Join(dir, "study"), Log: io.Discard})
	}
	return err
}

// Play sends the field's events to a dashboard, until they or ctx end.
func Play(ctx context.Context, client playback.Client) error {
	s, err := load(ctx, Terminal, scenario.Overrides{Sets: inTheField})
	if err != nil {
		return err
	}
	events, err := playback.Simulated(ctx, s, playback.Period{})
	if err != nil {
		return err
	}
	for i := range events { // the page's note says so once, which leaves the chart room for the names
		events[i].Name = strings.TrimPrefix(events[i].Name, "Generated ")
	}
	later := slices.IndexFunc(events, func(e field.Event) bool { return e.Time.Sub(events[0].Time) > headStart })
	if err := (playback.Player{Send: client.Send}).Play(ctx, events[:later]); err != nil {
		return err
	}
	return playback.Player{Send: client.Send, Speed: speed}.Play(ctx, events[later-1:])
}
