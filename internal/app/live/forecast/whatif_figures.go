package forecast

import (
	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/internal/app/study"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A FigureChange is what a change does to a figure that a component declares.
type FigureChange struct {
	results.Figure
	// Before and After are means over the replications, each of which runs from now until the last ship has left.
	Before float64 `json:"before"`
	After  float64 `json:"after"`
	// Difference is after minus before. Its 95% interval reaches Margin to either side.
	Difference float64 `json:"difference"`
	Margin     float64 `json:"margin"`
}

// declaredChanges compares the declared figures that every replication of both forecasts has.
func declaredChanges(before, after *Forecast) (changes []FigureChange) {
	for _, figure := range before.legend.Figures {
		without, with := before.valuesOf(figure.Key), after.valuesOf(figure.Key)
		if figure.Declared && without != nil && with != nil {
			change := FigureChange{Figure: figure, Before: mean(without), After: mean(with)}
			change.Difference, change.Margin = pairedDifference(without, with)
			changes = append(changes, change)
		}
	}
	return changes
}

// valuesOf gives a figure of each replication, or nil if any lacks it.
func (f *Forecast) valuesOf(key string) (values []float64) {
	for _, kpis := range f.kpis {
		value, has := kpis[key]
		if !has {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// pairedDifference gives the mean of after minus before, and half the width of its 95% interval.
func pairedDifference(before, after []float64) (difference, margin float64) {
	e := study.Estimate(floats.SubTo(make([]float64, len(after)), after, before))
	return float64(e.Mean), float64(e.High - e.Mean)
}
