package report

import "github.com/quaytwin/quaytwin/internal/output/chart"

// A ramp follows a total that changes steadily between its points, such as the cost so far.
type ramp struct {
	*chart.Trace
	last *chart.Point
}

func newRamp() *ramp { return &ramp{Trace: chart.NewTrace(maxPoints)} }

// add keeps what lies between from and until, with the value that the total has at each of them.
func (r *ramp) add(p chart.Point, from, until float64) {
	cross := func(edge float64) {
		if r.last != nil && r.last.X < edge && edge < p.X {
			r.Add(edge, totalAt([]chart.Point{*r.last, p}, edge))
		}
	}
	cross(from)
	if p.X <= until {
		r.Add(max(p.X, from), p.Y)
	}
	cross(until)
	r.last = &p
}
