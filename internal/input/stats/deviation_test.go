package stats

import (
	"math"
	"slices"
	"testing"
)

func TestLeastDeviationPassesOverOutliers(t *testing.T) {
	var rows [][]float64
	var targets []float64
	for i := range 200 {
		x := float64(i % 20)
		rows, targets = append(rows, []float64{1, x, 0}), append(targets, 3+2*x)
		if i%11 == 0 {
			targets[i] += 100
		}
	}
	fit := LeastDeviation(rows, targets, slices.Repeat([]float64{1}, len(rows)))
	if math.Abs(fit[0]-3) > 0.2 || math.Abs(fit[1]-2) > 0.02 || fit[2] != 0 {
		t.Errorf("the line is %v, want 3 + 2x", fit)
	}
}
