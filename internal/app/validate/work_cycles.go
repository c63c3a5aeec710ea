package validate

import (
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// spells cuts visits wherever the crane went to another ship. The time that it was away is no cycle.
func spells(visits []*visit) (cut []*visit) {
	for _, v := range visits {
		from := 0
		for i := 1; i <= len(v.moves); i++ {
			if i == len(v.moves) || v.moves[i] != v.moves[i-1]+1 {
				cut, from = append(cut, &visit{moves: v.moves[from:i]}), i
			}
		}
	}
	return cut
}

// cyclesOf describes the cycles of visits, over all of the timelines together.
func cyclesOf(visits []*visit, resolution time.Duration, timelines ...timeline) results.Cycles {
	var cycles []float64
	var sameMinute float64
	for _, spell := range spells(visits) {
		for _, t := range timelines {
			times := t.of(spell)
			for i := 1; i < len(times); i++ {
				cycles = append(cycles, times[i]-times[i-1])
				if math.Floor(times[i]/60) == math.Floor(times[i-1]/60) {
					sameMinute++
				}
			}
		}
	}
	slices.Sort(cycles)
	n, longStop, bin := float64(len(cycles)), results.LongStop.Seconds(), max(resolution, 20*time.Second).Seconds()
	histogram := make([]float64, int(longStop/bin)+2)
	var total, stopped float64
	for _, cycle := range cycles {
		if total += cycle; cycle > longStop {
			stopped += cycle
			histogram[len(histogram)-1] += 1 / n
		} else {
			histogram[int(cycle/bin)] += 1 / n
		}
	}
	percentile := func(p float64) results.Number { return results.Number(stats.Quantile(cycles, p/100)) }
	return results.Cycles{
		N: len(cycles), MeanS: results.Number(total / n),
		P10S: percentile(10), P25S: percentile(25), P50S: percentile(50), P75S: percentile(75), P90S: percentile(90),
		SameMinute: results.Number(sameMinute / n), LongStops: results.Number(stopped / total), Histogram: histogram, BinS: bin,
	}
}
