package stats

import (
	"math"
	"slices"
	"testing"
)

func TestMedian(t *testing.T) {
	values := []float64{9, 1, 4, 2}
	if odd, even, none := Median(values[:3]), Median(values), Median(nil); odd != 4 || even != 3 || !math.IsNaN(none) {
		t.Errorf("the medians of three, four and no values are %g, %g and %g, want 4, 3 and NaN", odd, even, none)
	}
	if !slices.Equal(values, []float64{9, 1, 4, 2}) {
		t.Errorf("the values were reordered to %v", values)
	}
}

func TestQuantileInterpolates(t *testing.T) {
	// Of five values the quantile 0.4 has rank 1.6, counted from 0: 20 + 0.6 × (35 - 20).
	for share, want := range map[float64]float64{0: 15, 0.4: 29, 0.75: 40, 1: 50} {
		if got := Quantile([]float64{15, 20, 35, 40, 50}, share); math.Abs(got-want) > 1e-12 {
			t.Errorf("the quantile %g is %g, want %g", share, got, want)
		}
	}
}
