package report

import (
	"math"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// A Total follows a sum that grows steadily between its points, such as the cost so far.
type Total struct {
	*chart.Trace
	from, until float64
	last        *chart.Point
}

// NewTotal gives a total that keeps what lies in the run's view, with the value that it has at either end.
func (r *Run) NewTotal() *Total {
	t := &Total{Trace: chart.NewTrace(MaxPoints), from: chart.Seconds(r.Drawn.From), until: math.Inf(1)}
	if r.Zoomed() {
		t.until = chart.Seconds(r.Until)
	}
	return t
}

// Sample takes the total's value at a time.
func (t *Total) Sample(at core.Time, f core.Field) {
	p := chart.Point{X: chart.Seconds(at.In(time.UTC)), Y: NumberOf(f)}
	cross := func(edge float64) {
		if t.last != nil && t.last.X < edge && edge < p.X {
			t.Add(edge, TotalAt([]chart.Point{*t.last, p}, edge))
		}
	}
	cross(t.from)
	if p.X <= t.until {
		t.Add(max(p.X, t.from), p.Y)
	}
	cross(t.until)
	t.last = &p
}

// TotalAt interpolates a running total, which is level before its first point and after its last.
func TotalAt(points []chart.Point, x float64) float64 {
	i := sort.Search(len(points), func(i int) bool { return points[i].X > x })
	if i == 0 || i == len(points) {
		return points[max(i-1, 0)].Y
	}
	before, after := points[i-1], points[i]
	return before.Y + (after.Y-before.Y)*(x-before.X)/(after.X-before.X)
}
