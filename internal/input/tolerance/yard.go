package tolerance

import (
	"math"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// fill is what a tolerance can read of the yard's counts.
type fill struct {
	trajectory
	NaiveMAE float64 `expr:"naive_mae"`
}

// stays is what it can read of dwell or turn times.
type stays struct {
	samples
	NaiveDistance float64 `expr:"naive_distance"`
	ByFlow        struct {
		Import        samples `expr:"import"`
		Export        samples `expr:"export"`
		Transshipment samples `expr:"transshipment"`
	} `expr:"by_flow"`
	ByHour struct {
		MAE      float64 `expr:"mae"`
		NaiveMAE float64 `expr:"naive_mae"`
	} `expr:"by_hour"`
}

type samples struct {
	Twin     durations `expr:"twin"`
	Field    durations `expr:"field"`
	Bias     float64   `expr:"bias"`
	Distance float64   `expr:"distance"`
	KS       float64   `expr:"ks"`
}

type durations struct {
	N    float64 `expr:"n"`
	Mean float64 `expr:"mean"`
	P10  float64 `expr:"p10"`
	P50  float64 `expr:"p50"`
	P90  float64 `expr:"p90"`
	P95  float64 `expr:"p95"`
}

func fillOf(from *results.FillScores) fill {
	if none := math.NaN(); from == nil {
		return fill{trajectory{none, none, none, none, none, none, none}, none}
	}
	return fill{trajectoryOf(from.Trajectory), float64(from.NaiveMAE)}
}

func staysOf(from *results.StayScores) (s stays) {
	if from == nil {
		from = &results.StayScores{NaiveDistance: results.Unknown()}
	}
	s.samples, s.NaiveDistance = samplesOf(from.Samples), float64(from.NaiveDistance)
	s.ByFlow.Import, s.ByFlow.Export, s.ByFlow.Transshipment = samplesOf(from.ByFlow["import"]), samplesOf(from.ByFlow["export"]), samplesOf(from.ByFlow["transshipment"])
	if s.ByHour.MAE, s.ByHour.NaiveMAE = math.NaN(), math.NaN(); from.ByHour != nil {
		s.ByHour.MAE, s.ByHour.NaiveMAE = float64(from.ByHour.MAE), float64(from.ByHour.NaiveMAE)
	}
	return s
}

func samplesOf(from results.Samples) samples {
	if none := math.NaN(); from.Field.N == 0 {
		unknown := durations{none, none, none, none, none, none}
		return samples{unknown, unknown, none, none, none}
	}
	return samples{durationsOf(from.Twin), durationsOf(from.Field), float64(from.Bias), float64(from.Distance), float64(from.KS)}
}

func durationsOf(d results.Durations) durations {
	return durations{float64(d.N), float64(d.Mean), float64(d.P10), float64(d.P50), float64(d.P90), float64(d.P95)}
}
