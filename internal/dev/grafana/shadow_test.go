package grafana

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/tsdb"
)

const played = 6 * 24 * time.Hour

// playShadow follows a simulated terminal for six days and on to its next breakdown, so that an
// alarm holds at the end. It returns once InfluxDB has every point.
func playShadow(t *testing.T, target *tsdb.Target) (view *live.View) {
	t.Helper()
	inField := example(t, "live-terminal", "calls.generate.weeks=2", "seed=7", "crane.rate_per_hour=27 * cranes ** -0.1")
	events := must(playback.Simulated(t.Context(), inField, playback.Period{}))
	last := slices.IndexFunc(events, func(e field.Event) bool {
		return e.Type == field.CraneDown && e.Time.Sub(events[0].Time) > played
	})

	ctx, stop := context.WithCancel(t.Context())
	shadow := must(live.Open(ctx, example(t, "live-terminal", "live.replications=9"), live.Options{Dir: t.TempDir(), Clock: live.EventClock, Influx: target}))
	stopped := make(chan error)
	go func() { stopped <- shadow.Run(ctx) }()
	err := playback.Player{Send: func(ctx context.Context, batch []field.Event) (err error) {
		if _, err = shadow.Accept(batch); err == nil {
			view, err = shadow.Await(ctx)
		}
		return err
	}}.Play(ctx, events[:last+1])
	stop()
	if err := errors.Join(err, <-stopped, shadow.Close()); err != nil {
		t.Fatal(err)
	}
	return view
}

func (s *screen) follow(view *live.View) {
	s.choose("run", view.Run)
	s.from, s.to = view.Now.Add(-3*played), view.Now.Add(time.Millisecond)
}

func checkShadow(s *screen, view *live.View) {
	s.follow(view)
	inField, inTwin := view.Queues(view.Now)
	for source, queue := range map[string]live.Queue{"field": inField, "twin": inTwin} {
		s.want(s.last("Waiting at the end of the range", "series", source), "value", float64(queue.Waiting))
		s.want(s.last("Alongside at the end of the range", "series", source), "value", float64(queue.Alongside))
		s.want(s.last("Ships waiting", "series", source), "value", float64(queue.Waiting))
		s.want(s.last("Ships alongside", "series", source), "value", float64(queue.Alongside))
	}

	score := view.Scores[slices.IndexFunc(view.Scores, func(s live.Score) bool { return s.Of == "departure" && s.Made == "berthing" })]
	s.want(s.last("Calls scored"), "count", float64(score.N))
	s.want(s.last("Mean absolute error"), "mean", score.MAEH)
	s.want(s.last("Bias"), "mean", score.BiasH)
	s.want(s.last("Within P10–P90"), "mean", score.InBand)

	alarms := map[string]float64{}
	for _, a := range view.Alarms {
		alarms[a.Name]++
	}
	for name, count := range alarms {
		s.last("Alarms at the end of the range", "alarm", name)
		s.want(s.last("Alarms", "series", name), "value", count)
	}
	if listed := s.rows("Alarms at the end of the range"); len(listed) != len(alarms) {
		s.t.Errorf("the alarms are %v, and it lists %v", alarms, listed)
	}

	for _, f := range view.Forecast.Ships {
		// A forecast that has hardly moved is not written again.
		listed := s.last("Forecasts at the end of the range", "call", f.ID, "state", string(f.State), "berth", f.Berth)
		if shown := time.UnixMilli(int64(listed.number("departure"))); shown.Sub(f.Departure.Expected).Abs() > time.Hour {
			s.t.Errorf("call %s is forecast to leave at %v, and listed for %v", f.ID, f.Departure.Expected, shown)
		}
	}

	call := view.Calls[slices.IndexFunc(view.Calls, func(c live.Call) bool { return c.AtBerthing != nil })]
	s.choose("call", call.ID)
	s.wantFilled()
	s.to = call.AtBerthing.Made.Add(time.Millisecond)
	drawn, band := s.last("Departure of the chosen call, as forecast"), call.AtBerthing.Departure
	for column, want := range map[string]time.Time{"P10": band.P10, "expected": band.Expected, "P90": band.P90} {
		s.want(drawn, column, float64(want.UnixMilli()))
	}
}

func checkShadowsTerminal(s *screen, view *live.View) {
	s.follow(view)
	if offered := s.offered("source"); !slices.Equal(offered, []string{"field"}) {
		s.t.Errorf("it offers the sources %q", offered)
	}
	s.choose("source", "field")
	s.wantFilled("Cost so far", "Cost")
	inField, _ := view.Queues(view.Now)
	if listed := s.rows("Ships in port at the end of the range"); len(listed) != inField.Waiting+inField.Alongside {
		s.t.Errorf("the field has %+v, and it lists %v", inField, listed)
	}
	for _, c := range view.Calls {
		if c.State == field.Alongside && s.heldAt("Calls at each berth", c.Berth, s.to)["value"] != c.ID {
			s.t.Errorf("%s does not show call %s", c.Berth, c.ID)
		}
	}
	s.last("Cranes", "value", "down")
}
