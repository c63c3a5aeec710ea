package live

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
)

// A PlanScore holds the twin's forecasts against the terminal's own plan, in pairs: each forecast with
// the time that was planned for the same ship when it was made. A forecast with no such time is left out.
type PlanScore struct {
	N    int64     `json:"n"`
	Twin SideScore `json:"twin"`
	Plan SideScore `json:"plan"`
}

// A SideScore is that of one side of the pairs.
type SideScore struct {
	MAEH  float64 `json:"mae_h"`
	BiasH float64 `json:"bias_h"`
	// Closer counts the pairs in which it was the nearer to the truth, by a minute or more.
	Closer int64 `json:"closer"`
}

// The sides of the pairs have tallies of their own, whose keys begin with these.
const twinSide, planSide = "twin ", "plan "

// notePlans gives each forecast the plan that its ship had then, since a later plan knows more.
func notePlans(made *forecast.Forecast, seen field.Observed) {
	plans := map[string]field.Plan{}
	for _, ship := range seen.Ships {
		plans[ship.ID] = ship.Plan
	}
	for i, f := range made.Ships {
		made.Ships[i].Plan = plans[f.ID]
	}
}

func (t tallies) addPair(key string, expected, planned, truth time.Time) {
	if planned.IsZero() {
		return
	}
	side := func(own, other time.Time) tally {
		off := int64(own.Sub(truth).Seconds())
		result := tally{N: 1, Absolute: max(off, -off), Signed: off}
		if other.Sub(truth).Abs()-own.Sub(truth).Abs() >= time.Minute {
			result.Closer = 1
		}
		return result
	}
	t.add(twinSide+key, side(expected, planned), 1)
	t.add(planSide+key, side(planned, expected), 1)
}

func (t tallies) planScore(key string) PlanScore {
	n := t[planSide+key].N
	if n == 0 {
		return PlanScore{}
	}
	side := func(sum tally) SideScore {
		return SideScore{MAEH: float64(sum.Absolute) / 3600 / float64(n), BiasH: float64(sum.Signed) / 3600 / float64(n), Closer: sum.Closer}
	}
	return PlanScore{n, side(t[twinSide+key]), side(t[planSide+key])}
}
