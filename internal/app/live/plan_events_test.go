package live_test

import (
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestAPinBindsTheForecastUntilThePlanIsCleared(t *testing.T) {
	s := livetest.Start(t, livetest.Scenario(t, livetest.Terminal), live.Options{})
	for _, step := range []struct {
		event    string
		berthing float64
	}{
		{`"type": "announced", "time": @0, "eta": @2, "length_m": 100, "plan": {"berth": "south", "berthing": @9, "pinned": "both"}`, 9},
		{`"type": "eta_changed", "time": @0.5, "eta": @3`, 9},
		{`"type": "announced", "time": @1, "plan": {}`, 3},
	} {
		s.Tell(`"call": "a", ` + step.event)
		history, _ := s.History("a")
		if last := history.Forecasts[len(history.Forecasts)-1]; twintest.Hour(last.Berthing.Expected) != step.berthing || step.berthing == 9 && last.Berth != "south" {
			t.Errorf("after %s: %+v", step.event, last)
		}
	}
	for plan, want := range map[string]string{
		`{"berth": "west"}`: "plan.berth", `{"pinned": "time"}`: "plan.pinned", `{"berthing": @2, "departure": @1}`: "plan.departure", `{"quay": 1}`: "plan.quay",
	} {
		_, err := s.Terminal.Read([]byte(livetest.Hours(`{"type": "announced", "call": "a", "time": @0, "plan": `+plan+`}`)), time.Time{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", plan, err)
		}
	}
}
