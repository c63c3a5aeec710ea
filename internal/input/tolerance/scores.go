package tolerance

import (
	"math"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// scores is what a tolerance can read. The names are those of validation.json.
type scores struct {
	Stay      quantity               `expr:"stay_h"`
	Wait      quantity               `expr:"wait_h"`
	Departure quantity               `expr:"departure_h"`
	Position  spread                 `expr:"position_m"`
	Occupancy trajectory             `expr:"occupancy"`
	Queue     trajectory             `expr:"queue"`
	Series    map[string]*trajectory `expr:"series"`
	Moves     moves                  `expr:"moves"`
	Yard      fill                   `expr:"yard"`
	Dwell     stays                  `expr:"dwell_days"`
	Turn      stays                  `expr:"turn_min"`
	KPIs      map[string]float64     `expr:"kpis"`
}

type quantity struct {
	N            int          `expr:"n"`
	MAE          float64      `expr:"mae"`
	RMSE         float64      `expr:"rmse"`
	Bias         float64      `expr:"bias"`
	P50          float64      `expr:"p50"`
	P90          float64      `expr:"p90"`
	P95          float64      `expr:"p95"`
	Max          float64      `expr:"max"`
	NaiveMAE     float64      `expr:"naive_mae"`
	InBand       float64      `expr:"in_band"`
	Distribution distribution `expr:"distribution"`
}

// spread is the errors of a figure that has no naive predictor.
type spread struct {
	N    int     `expr:"n"`
	MAE  float64 `expr:"mae"`
	RMSE float64 `expr:"rmse"`
	Bias float64 `expr:"bias"`
	P50  float64 `expr:"p50"`
	P90  float64 `expr:"p90"`
	P95  float64 `expr:"p95"`
	Max  float64 `expr:"max"`
}

type distribution struct {
	TwinMean  float64 `expr:"twin_mean"`
	FieldMean float64 `expr:"field_mean"`
	KS        float64 `expr:"ks"`
	PValue    float64 `expr:"p_value"`
}

type trajectory struct {
	Hours     float64 `expr:"hours"`
	MAE       float64 `expr:"mae"`
	RMSE      float64 `expr:"rmse"`
	Bias      float64 `expr:"bias"`
	Max       float64 `expr:"max"`
	TwinMean  float64 `expr:"twin_mean"`
	FieldMean float64 `expr:"field_mean"`
}

func scoresOf(v *results.Validation) *scores {
	s := &scores{
		Stay: quantityOf(v.Stay), Wait: quantityOf(v.Wait), Departure: quantityOf(v.Departure),
		Position: spreadOf(v.Position), Moves: movesOf(v.Moves), KPIs: v.KPIs,
		Yard: fillOf(v.Fill), Dwell: staysOf(v.Dwell), Turn: staysOf(v.Turn),
		Occupancy: trajectoryOf(v.Occupancy), Queue: trajectoryOf(v.Queue), Series: map[string]*trajectory{},
	}
	for name, series := range v.Series {
		s.Series[name] = new(trajectoryOf(series))
	}
	return s
}

func quantityOf(from results.Quantity) quantity {
	none := math.NaN()
	q := quantity{
		N: from.N, MAE: float64(from.MAE), RMSE: float64(from.RMSE), Bias: float64(from.Bias),
		P50: float64(from.P50), P90: float64(from.P90), P95: float64(from.P95), Max: float64(from.Max),
		NaiveMAE: none, InBand: none, Distribution: distribution{none, none, none, none},
	}
	if best, found := from.BestNaive(); found {
		q.NaiveMAE = float64(best.MAE)
	}
	if from.InBand != nil {
		q.InBand = float64(*from.InBand)
	}
	if d := from.Distribution; d != nil {
		q.Distribution = distribution{float64(d.TwinMean), float64(d.FieldMean), float64(d.KS), float64(d.PValue)}
	}
	return q
}

func spreadOf(e *results.Errors) spread {
	if none := math.NaN(); e == nil {
		return spread{0, none, none, none, none, none, none, none}
	}
	return spread{e.N, float64(e.MAE), float64(e.RMSE), float64(e.Bias), float64(e.P50), float64(e.P90), float64(e.P95), float64(e.Max)}
}

func trajectoryOf(t results.Trajectory) trajectory {
	return trajectory{
		Hours: t.Hours, MAE: float64(t.MAE), RMSE: float64(t.RMSE), Bias: float64(t.Bias), Max: float64(t.Max),
		TwinMean: float64(t.TwinMean), FieldMean: float64(t.FieldMean),
	}
}
