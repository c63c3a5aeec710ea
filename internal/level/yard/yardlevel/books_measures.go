package yardlevel

import (
	"math"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
)

// A period runs up to until, and does not include it.
type period struct{ from, until core.Time }

// always is the whole of any run.
var always = period{math.MinInt64, core.Never}

func (p period) holds(t core.Time) bool { return p.from <= t && t < p.until }

// hoursOf is how much of the time between two instants lies in the period.
func (p period) hoursOf(from, until core.Time) float64 {
	if from, until = max(from, p.from), min(until, p.until); from < until {
		return until.Sub(from).Hours()
	}
	return 0
}

// periodsOf gives the periods that components' declared figures have too. Means over time start with
// the first ship that is kept, and only a warm-up leaves out the events before it.
func periodsOf(run twin.Run) (span, counted period) {
	span = period{core.At(run.Start), core.Never}
	log := run.Log.Calls
	if len(log) == 0 {
		span.from = span.from.Add(run.WarmUp)
		return span, span
	}
	if span.from = core.At(log[run.Kept.First].Arrival); run.Kept.Next >= 0 {
		span.until = core.At(log[run.Kept.Next].Arrival)
	}
	if counted = span; run.WarmUp == 0 && run.WarmUpCalls == 0 {
		counted.from = always.from
	}
	return span, counted
}

// A gauge follows a count through a period.
type gauge struct {
	period
	value, peak int
	since       core.Time
	// area is the count times the hours, and inUse the hours in which it was above 0.
	area, inUse float64
}

func (g *gauge) add(now core.Time, change int) {
	if hours := g.hoursOf(g.since, now); hours > 0 && g.value > 0 {
		g.area, g.inUse, g.peak = g.area+float64(g.value)*hours, g.inUse+hours, max(g.peak, g.value)
	}
	g.value, g.since = g.value+change, now
}

func (g *gauge) set(now core.Time, value int) { g.add(now, value-g.value) }

// fullness is what the warning says of a yard that had no room. It covers the whole run.
type fullness struct {
	waiting gauge
	// first is when a container first had to wait for a place, and teu what the yard held then.
	first          core.Time
	teu, overflows int
}

func (f *fullness) note(now core.Time, waiting, teu int) {
	if f.waiting.period != always {
		f.waiting.period, f.first, f.teu = always, now, teu
	}
	f.waiting.set(now, waiting)
}

type mean struct {
	sum float64
	n   int
}

func (m *mean) add(value float64) { m.sum, m.n = m.sum+value, m.n+1 }

// addTo leaves out a mean of nothing, which must not pass for zero.
func (m *mean) addTo(kpis map[string]float64, figure core.Figure) {
	if m.n > 0 {
		kpis[figure.Key] = m.sum / float64(m.n)
	}
}
