package validate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func errorsOf(pairs []results.Pair, measure results.Measure) results.Errors {
	offs := make([]results.Number, len(pairs))
	for i := range pairs {
		offs[i] = pairs[i].Off(measure)
	}
	return sumUp(offs)
}

// sumUp passes over the errors that are unknown.
func sumUp(offs []results.Number) results.Errors {
	var sizes []float64
	var sum, absolute, squares float64
	for _, off := range offs {
		if e := float64(off); off.Known() {
			sizes = append(sizes, math.Abs(e))
			sum, absolute, squares = sum+e, absolute+math.Abs(e), squares+e*e
		}
	}
	slices.Sort(sizes)
	n := float64(len(sizes))
	percentile := func(p float64) results.Number { return results.Number(stats.Quantile(sizes, p/100)) }
	return results.Errors{
		N: len(sizes), MAE: results.Number(absolute / n), RMSE: results.Number(math.Sqrt(squares / n)), Bias: results.Number(sum / n),
		P50: percentile(50), P90: percentile(90), P95: percentile(95), Max: percentile(100),
	}
}

func distributionOf(pairs []results.Pair, measure results.Measure) *results.Distribution {
	var twin, field []float64
	for _, p := range pairs {
		if p.Off(measure).Known() {
			twin, field = append(twin, float64(measure(&p.Twin))), append(field, float64(measure(&p.Field)))
		}
	}
	if len(twin) == 0 {
		return nil
	}
	slices.Sort(twin)
	slices.Sort(field)
	ks := stat.KolmogorovSmirnov(twin, nil, field, nil)
	return &results.Distribution{
		TwinMean: results.Number(stat.Mean(twin, nil)), FieldMean: results.Number(stat.Mean(field, nil)),
		KS: results.Number(ks), PValue: results.Number(pValue(ks, len(twin))),
	}
}

// pValue is the chance that two samples of n from one continuous distribution give a statistic of
// ks or more. It is exact: with k = n·ks, twice the alternating sum over j of C(2n, n−jk) / C(2n, n).
func pValue(ks float64, n int) float64 {
	k := int(math.Round(ks * float64(n)))
	if k <= 1 {
		return 1
	}
	logPaths := func(below int) float64 { return combin.LogGeneralizedBinomial(float64(2*n), float64(n-below)) }
	sum, sign := 0.0, 1.0
	for below := k; below <= n; below += k {
		sum, sign = sum+sign*math.Exp(logPaths(below)-logPaths(0)), -sign
	}
	return min(2*sum, 1)
}
