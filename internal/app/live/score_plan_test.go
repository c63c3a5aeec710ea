package live_test

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
)

func TestThePlanIsScoredAsItStoodAndOnTheSameCalls(t *testing.T) {
	shadow := start(t, "")
	check := func(view *live.View, forecasts int64, want live.PlanScore) {
		t.Helper()
		var got live.Score
		for _, score := range view.Scores {
			if score.Of == "departure" && score.Made == "berthing" {
				got = score
			}
		}
		if got.N != forecasts || got.AgainstPlan != want {
			t.Errorf("got %+v, want %d forecasts and %+v", got, forecasts, want)
		}
	}
	// At 40 an hour the twin has a leave at 10:00. The plan says 15:00, and is put right when it is too late to count.
	shadow.Tell(`"type": "announced", "call": "a", "time": @0, "load": 400, "plan": {"departure": @15}`, `"type": "berthed", "call": "a", "time": @0`)
	shadow.Tell(`"type": "announced", "call": "a", "time": @11, "plan": {"departure": @12}`)
	twinWins := live.PlanScore{N: 1, Twin: live.SideScore{MAEH: 2, BiasH: -2, Closer: 1}, Plan: live.SideScore{MAEH: 3, BiasH: 3}}
	check(shadow.Tell(`"type": "departed", "call": "a", "time": @12`), 1, twinWins)

	// The plan of b comes after the forecast, so there is no pair.
	shadow.Tell(`"type": "announced", "call": "b", "time": @20, "load": 400`, `"type": "berthed", "call": "b", "time": @20`)
	shadow.Tell(`"type": "announced", "call": "b", "time": @21, "plan": {"departure": @39}`)
	check(shadow.Tell(`"type": "departed", "call": "b", "time": @39`), 2, twinWins)

	check(shadow.Tell(`"type": "departed", "call": "a", "time": @14, "updated": @40`), 2,
		live.PlanScore{N: 1, Twin: live.SideScore{MAEH: 4, BiasH: -4}, Plan: live.SideScore{MAEH: 1, BiasH: 1, Closer: 1}})
	check(shadow.Tell(`"type": "departed", "call": "a", "time": @14, "updated": @41, "retracted": true`), 1, live.PlanScore{})
}
