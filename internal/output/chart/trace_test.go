package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShortTraceKeepsEachSettledPoint(t *testing.T) {
	trace := NewTrace(3)
	for _, p := range []Point{{0, 1}, {2, 99}, {2, 3}, {4, math.NaN()}, {5, 0}} {
		trace.Add(p.X, p.Y)
	}
	want(t, "points", trace.Points(), Point{0, 1}, Point{2, 3}, Point{5, 0})
}

func TestLongTraceKeepsPeaksAndArea(t *testing.T) {
	const limit = 50
	random := rand.New(rand.NewPCG(3, 4))
	trace := NewTrace(limit)
	var all []Point
	x := 0.0
	for i := range 20_000 {
		x += 0.01 + random.ExpFloat64()
		if i == 15_000 {
			x += 10_000 // a quiet stretch
		}
		all = append(all, Point{x, float64(random.IntN(5))})
	}
	all[777].Y, all[14_999].Y, all[14_998].Y = -20, 0, 60
	for _, p := range all {
		trace.Add(p.X, p.Y)
	}

	kept := trace.Points()
	if !trace.Thinned() || len(kept) > 4*limit {
		t.Errorf("%d points were kept", len(kept))
	}
	for _, i := range []int{0, 777, 14_998, len(all) - 1} {
		if !slices.Contains(kept, all[i]) {
			t.Errorf("%v was lost", all[i])
		}
	}
	means, ranges := trace.Spread(limit / 2)
	if got, want := areaUnder(means, x), areaUnder(all, x); math.Abs(got-want) > 1e-6*want {
		t.Errorf("the means enclose %v, and the series %v", got, want)
	}
	for _, p := range all {
		if r := rangeAt(ranges, p.X); p.Y < r.Low || p.Y > r.High {
			t.Fatalf("%v lies outside %v", p, r)
		}
	}
	if r := rangeAt(ranges, all[14_999].X+5000); r.High != 0 {
		t.Errorf("the quiet stretch has the range %v", r)
	}
}

func areaUnder(steps []Point, end float64) (area float64) {
	for _, p := range slices.Backward(steps) {
		area, end = area+p.Y*(end-p.X), p.X
	}
	return area
}

func rangeAt(ranges []Range, x float64) (found Range) {
	for _, r := range ranges {
		if r.X <= x {
			found = r
		}
	}
	return found
}
