package chart

import (
	"cmp"
	"math"
	"slices"
)

// A Trace takes in a series of any length and keeps only enough to draw it. Up to its limit it
// keeps every point. Beyond that it keeps the first, last, lowest and highest of each of at most
// limit equal intervals, so no peak is lost.
type Trace struct {
	limit int
	// width is that of an interval. It is zero until the trace is thinned.
	width   float64
	buckets []bucket
	// latest stays out of the buckets while a later point of its instant may replace it.
	latest  Point
	started bool
}

// A bucket sums up the points of one interval.
type bucket struct {
	first, low, high, last Point
	// area is what lies under the steps from first to last.
	area float64
}

// NewTrace returns an empty trace with the given limit.
func NewTrace(limit int) *Trace { return &Trace{limit: max(limit, 2)} }

// Add appends a point. One that is no later than the one before replaces that one's value.
func (t *Trace) Add(x, y float64) {
	switch {
	case !finite(x) || !finite(y):
	case !t.started:
		t.latest, t.started = Point{x, y}, true
	case x <= t.latest.X:
		t.latest.Y = y
	default:
		t.buckets = t.put(t.buckets, lone(t.latest))
		t.latest = Point{x, y}
		t.thin()
	}
}

// Thinned reports whether the series had more points than the limit.
func (t *Trace) Thinned() bool { return t.width > 0 }

// Points returns the points that were kept, in order.
func (t *Trace) Points() []Point {
	var points []Point
	for _, b := range t.all() {
		kept := []Point{b.first, b.low, b.high, b.last}
		slices.SortFunc(kept, func(p, q Point) int { return cmp.Compare(p.X, q.X) })
		points = append(points, slices.Compact(kept)...)
	}
	return points
}

// Spread reads the series as steps, cuts it into at most the given count of intervals, and
// returns the mean over time and the range of each.
func (t *Trace) Spread(intervals int) (means []Point, ranges []Range) {
	coarse := *t
	coarse.buckets, coarse.limit = slices.Clone(t.buckets), max(intervals, 2)
	coarse.thin()
	buckets := coarse.all()
	for i, b := range buckets {
		end := b.last.X
		if i+1 < len(buckets) {
			end = buckets[i+1].first.X
		}
		// A peak must not be smeared over a quiet stretch that follows it.
		quietFrom := b.first.X + 2*coarse.width
		quiet := coarse.Thinned() && quietFrom < end
		if quiet {
			end = quietFrom
		}
		means = append(means, Point{b.first.X, b.mean(end)})
		ranges = append(ranges, Range{b.first.X, b.low.Y, b.high.Y})
		if quiet {
			means = append(means, Point{end, b.last.Y})
			ranges = append(ranges, Range{end, b.last.Y, b.last.Y})
		}
	}
	return means, ranges
}

func (t *Trace) all() []bucket {
	if !t.started {
		return nil
	}
	return t.put(slices.Clone(t.buckets), lone(t.latest))
}

// put appends b to buckets, or merges it into the last of them if they share an interval.
func (t *Trace) put(buckets []bucket, b bucket) []bucket {
	if len(buckets) == 0 || !t.Thinned() {
		return append(buckets, b)
	}
	origin, last := buckets[0].first.X, &buckets[len(buckets)-1]
	if math.Floor((b.first.X-origin)/t.width) != math.Floor((last.first.X-origin)/t.width) {
		return append(buckets, b)
	}
	last.merge(b)
	return buckets
}

// thin leaves room within the limit for the latest point.
func (t *Trace) thin() {
	for len(t.buckets) >= t.limit {
		t.widen()
	}
}

// widen doubles the intervals, so that each new one is exactly two old ones.
func (t *Trace) widen() {
	if t.Thinned() {
		t.width *= 2
	} else {
		t.width = (t.latest.X - t.buckets[0].first.X) / float64(t.limit)
	}
	merged := t.buckets[:0]
	for _, b := range t.buckets {
		merged = t.put(merged, b)
	}
	t.buckets = merged
}

func lone(p Point) bucket { return bucket{first: p, low: p, high: p, last: p} }

func (b *bucket) merge(next bucket) {
	b.area = b.areaUntil(next.first.X) + next.area
	b.last = next.last
	if next.low.Y < b.low.Y {
		b.low = next.low
	}
	if next.high.Y > b.high.Y {
		b.high = next.high
	}
}

func (b *bucket) areaUntil(x float64) float64 { return b.area + b.last.Y*(x-b.last.X) }

func (b *bucket) mean(until float64) float64 {
	if until == b.first.X {
		return b.first.Y
	}
	return b.areaUntil(until) / (until - b.first.X)
}
