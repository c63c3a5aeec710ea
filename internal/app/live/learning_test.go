package live_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

var learning = strings.Replace(livetest.Terminal, "adapt = false", "adapt = true", 1)

// berthAlone brings a ship whose 400 moves take 10 h in the scenario, and gives its forecast stay.
func berthAlone(shadow *livetest.Shadow, id, hour int) (stayH float64) {
	view := shadow.Tell(fmt.Sprintf(`"type": "announced", "call": "%d", "load": 400, "time": @%d`, id, hour),
		fmt.Sprintf(`"type": "berthed", "call": "%d", "time": @%d`, id, hour))
	return twintest.Hour(view.Forecast.Ships[0].Departure.Expected) - float64(hour)
}

func TestThePaceIsLearntAndOutlastsARestart(t *testing.T) {
	s, options := livetest.Scenario(t, learning), live.Options{Dir: t.TempDir()}
	shadow := livetest.Start(t, s, options)
	for i := range 25 {
		if stayH := berthAlone(shadow, i, 24*i); i == 0 && stayH != 10 {
			t.Errorf("the first stay is forecast as %v h", stayH)
		}
		shadow.Tell(fmt.Sprintf(`"type": "departed", "call": "%d", "time": @%d`, i, 24*i+13))
	}
	shadow.Stop()
	if stayH := berthAlone(livetest.Start(t, s, options), 25, 600); math.Abs(stayH-13) > 0.2 {
		t.Errorf("after 25 stays of 13 h, the next is forecast as %v h", stayH)
	}
}

func TestReportsOfProgressChangeAShipsPace(t *testing.T) {
	// Half is done after 10 h. The rest takes 5 h at the scenario's pace, and 10 h at the ship's own.
	for settings, want := range map[string][2]float64{livetest.Terminal: {15, 15}, learning: {18, 20}} {
		shadow := livetest.Start(t, livetest.Scenario(t, settings), live.Options{})
		berthAlone(shadow, 1, 0)
		view := shadow.Tell(`"type": "progress", "call": "1", "done": 200, "time": @10`)
		if got := twintest.Hour(view.Forecast.Ships[0].Departure.Expected); got < want[0] || got > want[1] {
			t.Errorf("it leaves at hour %v, want %v", got, want)
		}
	}
}

func TestARetractedDepartureTeachesNothing(t *testing.T) {
	shadow := livetest.Start(t, livetest.Scenario(t, learning), live.Options{})
	berthAlone(shadow, 1, 0)
	if pace := shadow.Tell(`"type": "departed", "call": "1", "time": @3`).Forecast.Learnt.Pace; pace.Calls != 1 {
		t.Fatalf("%+v", pace)
	}
	if pace := shadow.Tell(`"type": "departed", "call": "1", "time": @3, "retracted": true, "updated": @3.5`).Forecast.Learnt.Pace; pace.Calls != 0 {
		t.Errorf("%+v", pace)
	}
}
