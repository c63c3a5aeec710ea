package forecast

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// A Band is an expected time, and the range that holds the truth four times in five if the models are right.
type Band struct {
	P10      time.Time `json:"p10"`
	Expected time.Time `json:"expected"`
	P90      time.Time `json:"p90"`
}

// Holds reports whether a time is within the band, whose ends are whole seconds.
func (b Band) Holds(t time.Time) bool {
	t = t.Round(time.Second)
	return !t.Before(b.P10) && !t.After(b.P90)
}

// bandOf takes the band from the runs, and stretches it to the expected time if that lies outside.
func bandOf[R any](expected time.Time, runs []R, timeOf func(R) time.Time) Band {
	offsets := make([]float64, len(runs))
	for k, run := range runs {
		offsets[k] = float64(timeOf(run).Sub(expected))
	}
	slices.Sort(offsets)
	at := func(offset float64) time.Time { return expected.Add(time.Duration(offset)).Round(time.Second) }
	return Band{P10: at(min(quantile(offsets, 0.1), 0)), Expected: at(0), P90: at(max(quantile(offsets, 0.9), 0))}
}

// quantile places the kth of n sorted values at k/(n+1), which is the chance that a further draw
// falls below it. The commoner rules give a band that holds less than it claims.
func quantile(sorted []float64, p float64) float64 {
	place := min(max(p*float64(len(sorted)+1)-1, 0), float64(len(sorted)-1))
	below := int(place)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (place-float64(below))*(sorted[above]-sorted[below])
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func (b Band) later(by time.Duration) Band {
	return Band{b.P10.Add(by), b.Expected.Add(by), b.P90.Add(by)}
}
