package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/web"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

type playbackFlags struct {
	input          scenarioFlags
	period         periodFlags
	client         playback.Client
	speed          float64
	simulate, json bool
}

func playbackCommand() *cobra.Command {
	var f playbackFlags
	command := &cobra.Command{
		Use:   "playback SCENARIO",
		Short: "Feed a scenario's recorded calls to a live shadow, as the field would have",
		Example: `  quaytwin serve --live fitted.toml --clock events
  quaytwin playback fitted.toml --from 2025-01-01 --speed 3600`,
		RunE: func(command *cobra.Command, args []string) error {
			view, err := f.play(interruptible(), args[0], command.ErrOrStderr())
			switch w := command.OutOrStdout(); {
			case err != nil:
			case f.json:
				err = results.EncodeJSON(w, map[string]any{"scores": view.Scores})
			default:
				printScores(w, view.Scores)
			}
			return err
		},
	}
	f.input.register(command)
	f.period.register(command, "play")
	flags := command.Flags()
	flags.StringVar(&f.client.URL, "to", "http://"+web.DefaultAddr, "the `URL` of the dashboard; its token comes from "+web.TokenVariable)
	flags.Float64Var(&f.speed, "speed", 3600, "play `N` times as fast as the field; 0 is as fast as the shadow forecasts")
	flags.BoolVar(&f.simulate, "simulate", false, "play a run of the scenario, in place of its records")
	flags.BoolVar(&f.json, "json", false, "print the shadow's scores as JSON, and nothing else")
	return command
}

func (f *playbackFlags) play(ctx context.Context, name string, log io.Writer) (view live.View, err error) {
	if !(f.speed >= 0 && f.speed <= 1e9) {
		return view, mistake.At("--speed", 0, "is %g; it must be from 0 to 1e9", f.speed)
	}
	events, err := f.events(ctx, name)
	if f.client.Token = strings.TrimSpace(os.Getenv(web.TokenVariable)); err == nil {
		err = f.client.Check(ctx, events)
	}
	if err != nil {
		return view, err
	}
	warned := map[string]bool{}
	f.client.Warn = func(trouble string) {
		if !warned[trouble] && len(warned) < 10 {
			warned[trouble] = true
			fmt.Fprintln(log, "warning: the shadow says:", printable(trouble))
		}
	}
	meter := progress.New(log, "events played")
	defer meter.Close()
	player := playback.Player{Send: f.client.Send, Speed: f.speed, Played: func(count int) { meter.Set(count, len(events)) }}
	if err := player.Play(ctx, events); err != nil {
		return view, err
	}
	return f.client.View(ctx)
}

func (f *playbackFlags) events(ctx context.Context, name string) ([]field.Event, error) {
	s, err := f.input.load(ctx, name)
	if err != nil {
		return nil, err
	}
	from, until, err := f.period.times(s.Zone)
	switch period := (playback.Period{From: from, Until: until}); {
	case err != nil:
		return nil, err
	case f.simulate:
		return playback.Simulated(ctx, s, period)
	default:
		return playback.Recorded(s, period)
	}
}

func printScores(w io.Writer, scores []live.Score) {
	rows := [][]string{{"Forecast of", "Made at", "n", "MAE (h)", "Bias (h)", "In band", "Band (h)"}}
	for _, s := range scores {
		rows = append(rows, []string{
			s.Of, s.Made, fmt.Sprint(s.N), fmt.Sprintf("%.2f", s.MAEH), fmt.Sprintf("%+.2f", s.BiasH), fmt.Sprintf("%.1f%%", 100*s.InBand), fmt.Sprintf("%.1f", s.BandH),
		})
	}
	alignRight(rows, 2)
	printTable(w, rows)
}
