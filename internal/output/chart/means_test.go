package chart

import (
	"slices"
	"testing"
)

func TestMeansAreWeightedByLength(t *testing.T) {
	got := Means([]Point{{0, 4}, {1, 0}, {3, 8}, {10, 2}, {12, 99}}, 3)
	if want := []Point{{0, 3}, {4, 8}, {8, 5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
