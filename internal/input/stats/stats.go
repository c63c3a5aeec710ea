// Package stats has the median and the quantiles of a sample, and a regression that fits medians.
package stats

import (
	"math"
	"slices"
)

// Quantile returns the value below which a share, from 0 to 1, of the sorted values lies, or NaN if
// there are none. It interpolates between ranks as spreadsheets, R and NumPy do; gonum's do not.
func Quantile(sorted []float64, share float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	rank := share * float64(len(sorted)-1)
	below, above := sorted[int(rank)], sorted[int(math.Ceil(rank))]
	return below + (above-below)*(rank-math.Floor(rank))
}

// Median returns the middle value, the mean of the middle two, or NaN if there are none. The values
// may be in any order, and are not changed.
func Median(values []float64) float64 { return Quantile(slices.Sorted(slices.Values(values)), 0.5) }
