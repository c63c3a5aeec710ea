package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Estimate gives the mean of independent values, with Student's 95% interval.
func Estimate(values []float64) results.Estimate {
	first := results.Number(values[0])
	switch {
	case len(values) == 1:
		return results.Estimate{Mean: first, Low: results.Unknown(), High: results.Unknown()}
	case slices.Min(values) == slices.Max(values): // summing them would round
		return results.Estimate{Mean: first, Low: first, High: first}
	}
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	return results.Estimate{Mean: results.Number(mean), Low: results.Number(mean - half), High: results.Number(mean + half)}
}

// difference pairs values with the baseline's by replication. What a seed does to both cancels,
// which makes this interval far narrower than those of the two means.
func difference(values, baseline []float64) results.Difference {
	d := Estimate(floats.SubTo(make([]float64, len(values)), values, baseline))
	scale := results.Unknown()
	if whole := math.Abs(float64(Estimate(baseline).Mean)); whole > 0 {
		scale = results.Number(100 / whole)
	}
	return results.Difference{Estimate: d, Percent: results.Estimate{Mean: d.Mean * scale, Low: d.Low * scale, High: d.High * scale}}
}
