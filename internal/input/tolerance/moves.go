package tolerance

import (
	"math"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// moves is what a tolerance can read of the recorded moves.
type moves struct {
	moveErrors
	Matched   float64                `expr:"matched"`
	Unmatched float64                `expr:"unmatched"`
	ByCrane   map[string]*moveErrors `expr:"by_crane"`

	PerCraneHour rates      `expr:"per_crane_hour"`
	ShipFinish   finish     `expr:"ship_finish_h"`
	CraneFinish  finish     `expr:"crane_finish_h"`
	Cycles       cycleSides `expr:"cycles"`
}

type rates struct {
	Twin    float64 `expr:"twin"`
	Field   float64 `expr:"field"`
	Naive   float64 `expr:"naive"`
	TwinP10 float64 `expr:"twin_p10"`
	TwinP90 float64 `expr:"twin_p90"`
}

type finish struct {
	spread
	InBand float64 `expr:"in_band"`
	Naive  spread  `expr:"naive"`
}

type cycleSides struct {
	Twin  cycles `expr:"twin"`
	Field cycles `expr:"field"`
}

type cycles struct {
	Mean       float64 `expr:"mean_s"`
	P10        float64 `expr:"p10_s"`
	P25        float64 `expr:"p25_s"`
	P50        float64 `expr:"p50_s"`
	P75        float64 `expr:"p75_s"`
	P90        float64 `expr:"p90_s"`
	SameMinute float64 `expr:"same_minute"`
	LongStops  float64 `expr:"long_stops"`
}

type moveErrors struct {
	AtQuay  spread `expr:"at_quay_s"`
	AtStack spread `expr:"at_stack_s"`
	Cycle   spread `expr:"cycle_s"`
}

func movesOf(from *results.MoveScores) moves {
	none, noErrors := math.NaN(), spreadOf(nil)
	noFinish, noCycles := finish{noErrors, none, noErrors}, cycles{none, none, none, none, none, none, none, none}
	m := moves{
		moveErrors: moveErrors{noErrors, noErrors, noErrors}, Matched: none, Unmatched: none,
		PerCraneHour: rates{none, none, none, none, none}, ShipFinish: noFinish, CraneFinish: noFinish, Cycles: cycleSides{noCycles, noCycles},
	}
	if from == nil {
		return m
	}
	m.moveErrors, m.Matched, m.Unmatched = moveErrorsOf(from.MoveErrors), float64(from.Matched), float64(len(from.Unmatched))
	m.ByCrane = map[string]*moveErrors{}
	for _, crane := range from.ByCrane {
		m.ByCrane[crane.Name] = new(moveErrorsOf(crane.MoveErrors))
	}
	r := from.PerCraneHour
	m.PerCraneHour = rates{float64(r.Twin), float64(r.Field), float64(r.Naive), float64(r.TwinP10), float64(r.TwinP90)}
	if w := from.WorkScores; w != nil {
		m.ShipFinish, m.CraneFinish = finishOf(w.ShipFinish), finishOf(w.CraneFinish)
		m.Cycles = cycleSides{cyclesOf(w.Cycles.Twin), cyclesOf(w.Cycles.Field)}
	}
	return m
}

func finishOf(f results.FinishScores) finish {
	return finish{spreadOf(&f.Errors), float64(f.InBand), spreadOf(&f.Naive)}
}

func cyclesOf(c results.Cycles) cycles {
	return cycles{
		float64(c.MeanS), float64(c.P10S), float64(c.P25S), float64(c.P50S), float64(c.P75S), float64(c.P90S),
		float64(c.SameMinute), float64(c.LongStops),
	}
}

func moveErrorsOf(e results.MoveErrors) moveErrors {
	return moveErrors{spreadOf(&e.AtQuay), spreadOf(&e.AtStack), spreadOf(&e.Cycle)}
}
