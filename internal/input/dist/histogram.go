package dist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
)

// A bin spreads its weight evenly from low to high. In a choice the two are the same.
type bin struct {
	low, high, weight float64
	below             float64 // the weight of the bins before it
}

// bins are in rising order, and each has some weight.
type bins []bin

// Choice picks one of the values, each in proportion to its weight.
func Choice(values, weights []float64) (Dist, error) {
	if len(weights) != len(values) {
		return nil, fmt.Errorf("needs a weight for each value, and has %d for %d", len(weights), len(values))
	}
	all := make(bins, len(values))
	for i, value := range values {
		all[i] = bin{low: value, high: value, weight: weights[i]}
	}
	slices.SortStableFunc(all, func(a, b bin) int { return cmp.Compare(a.low, b.low) })
	return all.stacked()
}

func histogram(edges, weights []float64) (Dist, error) {
	if len(edges) != len(weights)+1 {
		return nil, fmt.Errorf("needs one more edge than weights, and has %d and %d", len(edges), len(weights))
	}
	all := make(bins, len(weights))
	for i, weight := range weights {
		if edges[i] >= edges[i+1] {
			return nil, fmt.Errorf("edges must rise, and %g follows %g", edges[i+1], edges[i])
		}
		all[i] = bin{low: edges[i], high: edges[i+1], weight: weight}
	}
	return all.stacked()
}

// OneOf picks one of some values, each as likely as the next. There must be at least one.
func OneOf(values []float64) Dist {
	values = slices.Sorted(slices.Values(values))
	return evenBins(values, values)
}

// empirical joins evenly spaced quantiles, from the least value to the greatest, by straight lines.
func empirical(quantiles []float64) (Dist, error) {
	if len(quantiles) < 2 {
		return nil, errors.New("needs at least two values: the least and the greatest")
	}
	for i, value := range quantiles[1:] {
		if value < quantiles[i] {
			return nil, fmt.Errorf("values must not fall, and %g follows %g", value, quantiles[i])
		}
	}
	return evenBins(quantiles[:len(quantiles)-1], quantiles[1:]), nil
}

func evenBins(lows, highs []float64) bins {
	all := make(bins, len(lows))
	for i := range all {
		all[i] = bin{low: lows[i], high: highs[i], weight: 1, below: float64(i)}
	}
	return all
}

// stacked drops the empty bins, and notes the weight below each of the others.
func (b bins) stacked() (Dist, error) {
	b = slices.DeleteFunc(b, func(one bin) bool { return one.weight == 0 })
	if len(b) == 0 || slices.ContainsFunc(b, func(one bin) bool { return one.weight < 0 }) {
		return nil, errors.New("weights must not be negative, nor all 0")
	}
	for i := 1; i < len(b); i++ {
		b[i].below = b[i-1].below + b[i-1].weight
	}
	return b, nil
}

func (b bins) total() float64 { return b[len(b)-1].below + b[len(b)-1].weight }

func (b bins) Quantile(p float64) float64 {
	weight := p * b.total()
	in := b[sort.Search(len(b)-1, func(i int) bool { return b[i+1].below > weight })]
	return in.low + (in.high-in.low)*min(1, (weight-in.below)/in.weight)
}

func (b bins) Mean() float64 {
	sum := 0.0
	for _, one := range b {
		sum += one.weight * (one.low + one.high) / 2
	}
	return sum / b.total()
}
