package quay

import (
	"slices"
	"testing"
)

func TestShare(t *testing.T) {
	free := func(weights ...float64) (claims []Claim) {
		for _, weight := range weights {
			claims = append(claims, Claim{Weight: weight, Min: 1, Max: 99})
		}
		return claims
	}
	for _, c := range []struct {
		name   string
		cranes int
		claims []Claim
		want   []int
	}{
		{"shares 3.38 and 3.62", 7, free(665, 713), []int{3, 4}},
		{"a spare crane ties to the first berthed", 7, free(500, 500), []int{4, 3}},
		{"thirds tie exactly", 4, free(100, 400, 700), []int{1, 1, 2}},
		{"a light ship gets one", 7, free(1, 1000), []int{1, 6}},
		{"an excess crane ties to the last berthed", 7, free(1000, 1000, 1, 1), []int{3, 2, 1, 1}},
		{"no load at all", 5, free(0, 0), []int{3, 2}},
		{"more ships than cranes", 2, free(1, 2, 300), []int{1, 1, 0}},
		{"what one cannot use goes to the other", 7, []Claim{{900, 1, 2}, {100, 1, 9}}, []int{2, 5}},
		{"cranes are left over", 7, []Claim{{900, 1, 2}, {100, 1, 3}}, []int{2, 3}},
		{"a minimum that cannot be met", 4, []Claim{{1, 3, 9}, {9, 2, 9}, {1, 1, 9}}, []int{3, 0, 1}},
		{"every crane is down", 0, free(5), []int{0}},
	} {
		if got := Share(c.cranes, c.claims); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
