package movefit

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Stop is a kind of stop within a crane's work on a ship.
type Stop struct {
	Name       string  `json:"name"`
	Seen       int     `json:"seen"`
	EveryMoves float64 `json:"every_moves"`
	MeanMin    float64 `json:"mean_min"`
	// DurationMin is the distribution, as the scenario has it.
	DurationMin string `json:"duration_min"`

	// It was seen as gaps above from and up to until, in seconds.
	from, until float64
}

// fitStops takes each gap above longest as a cycle and a stop. Stops of over an hour are a kind of their
// own, since they have other causes than hatch covers, and a user may want to take them out.
// restart is the wait for a vehicle that the twin adds to each.
func fitStops(gaps []float64, cycle Cycle, longest, step, restart float64) []Stop {
	long := slices.Sorted(slices.Values(those(gaps, func(seconds float64) bool { return seconds > longest })))
	// The cycle's own tail accounts for some of the shortest.
	tail := float64(len(gaps)) * (1 - cycle.TwinShare) * (1 - cycle.shareBelow(longest+step/2))
	for ; tail >= 1 && len(long) > 0 && long[0] <= 2*longest; tail-- {
		long = long[1:]
	}
	stops, hour := []Stop{}, max(3600, longest)
	for _, s := range []Stop{{Name: "short stop", from: longest, until: hour}, {Name: "long stop", from: hour, until: math.Inf(1)}} {
		minutes := each(those(long, s.holds), func(seconds float64) float64 { return max(1, (seconds-cycle.MeanS-restart)/60) })
		if s.Seen = len(minutes); s.Seen > 0 {
			s.EveryMoves, s.MeanMin, s.DurationMin = float64(len(gaps))/float64(s.Seen), mean(minutes), empirical(minutes)
			stops = append(stops, s)
		}
	}
	return stops
}

func (s Stop) holds(seconds float64) bool { return seconds > s.from && seconds <= s.until }

// stopsOfOne gives a crane its own frequency of each kind. A crane has few stops, so that is drawn toward
// the frequency for all, and the durations are those of all.
func stopsOfOne(gaps []float64, all []Stop) []Stop {
	const borrowed = 5 // stops' worth of evidence
	own := slices.Clone(all)
	for i, s := range all {
		own[i].Seen = len(those(gaps, s.holds))
		own[i].EveryMoves = (float64(len(gaps)) + borrowed*s.EveryMoves) / float64(own[i].Seen+borrowed)
	}
	return own
}

// empirical writes sorted values as evenly spaced quantiles with the same mean.
func empirical(values []float64) string {
	const mostQuantiles = 11
	if len(values) == 1 {
		return fmt.Sprintf("%.1f", values[0])
	}
	quantiles := make([]float64, min(len(values), mostQuantiles))
	last, area := len(quantiles)-1, 0.0
	for i := range quantiles {
		// Each stands for the values nearest to it. The greatest value alone would weigh too much.
		quantiles[i] = meanBetween(values, max(0, (float64(i)-0.5)/float64(last)), min(1, (float64(i)+0.5)/float64(last)))
		if i > 0 {
			area += (quantiles[i-1] + quantiles[i]) / 2 / float64(last)
		}
	}
	var texts []string
	for _, q := range quantiles {
		texts = append(texts, fmt.Sprintf("%.1f", q*mean(values)/area))
	}
	return "empirical([" + strings.Join(texts, ", ") + "])"
}
