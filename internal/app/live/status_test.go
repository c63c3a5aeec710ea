package live_test

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
)

func TestTheStatusCountsForecastsAndTheirFailures(t *testing.T) {
	shadow, err := live.Open(t.Context(), livetest.Scenario(t, livetest.Terminal), live.Options{Dir: t.TempDir(), Clock: live.EventClock})
	if err != nil {
		t.Fatal(err)
	}
	defer shadow.Close()
	shadow.Refresh(t.Context()) // with no time yet, there is nothing to forecast
	if _, err := shadow.Accept([]field.Event{{Type: field.Arrived, Call: "a", Time: atHour(0)}}); err != nil {
		t.Fatal(err)
	}
	shadow.Refresh(t.Context())
	shadow.BreakForecaster()
	shadow.Refresh(t.Context())
	if got := shadow.Status().Forecasts; got.Tried != 2 || got.Failed != 1 {
		t.Errorf("got %+v, want 1 failure of 2", got)
	}
}
