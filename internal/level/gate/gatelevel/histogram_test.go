package gatelevel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestPercentilesAreWithinATenthOfAPercentOfThoseFromSorting(t *testing.T) {
	var h histogram
	random, all := rand.New(rand.NewPCG(1, 1)), []time.Duration{0, math.MaxInt64}
	for len(all) < 1000 {
		all = append(all, time.Duration(math.Exp(40*random.Float64())))
	}
	for _, d := range all {
		h.add(d)
	}
	slices.Sort(all)
	for percent := 1; percent <= 100; percent++ {
		if got, want := h.percentile(float64(percent)), all[10*percent-1]; (got - want).Abs() > want/1000 {
			t.Errorf("percentile %d is %v, want %v", percent, got, want)
		}
	}
}
