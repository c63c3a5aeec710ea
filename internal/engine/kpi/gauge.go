package kpi

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
)

// A Period is the part of a run that figures cover.
type Period struct {
	// From is the arrival of the first call that is kept, or the start of a run without calls.
	// Until is the first arrival of the run-out, or [core.Never].
	From, Until core.Time
	// WarmUp leaves out what is sampled before From. Without it only a mean, which the idle days
	// before the first arrival would dilute, starts at From.
	WarmUp bool
}

// A gauge works out one figure. It keeps a number for each entity, except that an exact percentile
// needs every sample.
type gauge struct {
	core.Figure
	Period

	// For the methods that read events.
	sum    float64
	events []float64

	// For those that read states. The slice gives sums a fixed order.
	entities    []state
	places      map[string]int // in entities, by id
	total       state
	area, hours float64
	highest     float64
}

// A state is a value that has held since a time.
type state struct {
	value float64
	since core.Time
}

func newGauge(figure core.Figure, period Period) *gauge {
	return &gauge{Figure: figure, Period: period, places: map[string]int{}, total: state{since: core.Never}, highest: math.Inf(-1)}
}

func (g *gauge) add(now core.Time, id string, value float64) {
	switch {
	case now >= g.Until:
	case g.Method != core.Sum && g.Method != core.Percentile:
		g.change(now, id, value)
	case g.WarmUp && now < g.From:
	case g.Method == core.Sum:
		g.sum += value
	default:
		g.events = append(g.events, value)
	}
}

func (g *gauge) change(now core.Time, id string, value float64) {
	place, known := g.places[id]
	if !known {
		place = len(g.entities)
		g.places[id], g.entities = place, append(g.entities, state{since: now})
	}
	entity := &g.entities[place]
	if g.Total {
		g.credit(g.total, now)
		g.total = state{g.total.value - entity.value + value, now}
	} else {
		g.credit(*entity, now)
	}
	*entity = state{value, now}
}

// credit counts a state that has held until a time. One that was replaced in its own instant never held.
func (g *gauge) credit(s state, until core.Time) {
	if until <= s.since || (g.WarmUp && until <= g.From) {
		return
	}
	g.highest = max(g.highest, s.value)
	if from := max(s.since, g.From); until > from {
		hours := until.Sub(from).Hours()
		g.area, g.hours = g.area+s.value*hours, g.hours+hours
	}
}

// result gives the figure of a run that ended at a time, unless its period has nothing to work it out from.
func (g *gauge) result(end core.Time) (value float64, known bool) {
	held := g.entities
	if g.Total && len(held) > 0 {
		held = []state{g.total}
	}
	for _, s := range held {
		g.credit(s, min(end, g.Until))
		g.highest = max(g.highest, s.value) // also one from the last instant
	}
	switch g.Method {
	case core.Sum:
		return g.sum, true
	case core.Percentile:
		return NearestRank(g.events, g.Percentile), len(g.events) > 0
	case core.Mean:
		return g.area / g.hours, g.hours > 0
	case core.Max:
		return g.highest, len(held) > 0
	}
	for _, s := range g.entities {
		value += s.value
	}
	return value, len(held) > 0
}

// NearestRank sorts values, and gives the least that has a percentage of all at or below it, or 0 for none.
func NearestRank(values []float64, percent float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	const rounding = 1e-9 // 1.1% of 1,000 is a little over 11 in floating point
	return values[max(1, int(math.Ceil(percent*float64(len(values))/100-rounding)))-1]
}
