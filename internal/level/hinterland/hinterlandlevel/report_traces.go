package hinterlandlevel

import (
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// maxInlandPoints lets a week of 15-minute steps be drawn step by step.
const maxInlandPoints = 700

var inlandKinds = []string{"trucks", "service", "node", "solver", "stack"}

// traces is what a report keeps of the hinterland's trajectories.
type traces struct {
	// from and to are its own period. It starts before the first ship comes, and ends after the last has left.
	from, to time.Time
	gauges   map[gaugeKey]*gauge
}

// A gaugeKey names one field of an entity. Without a kind it is the sum over the network, and
// without a field the sum of the entity's fields.
type gaugeKey struct{ kind, id, field string }

// A gauge follows one number.
type gauge struct {
	trace       *chart.Trace
	value, peak float64
	started     bool
}

func (n *traces) add(p tsdb.Point, now time.Time) {
	if n.to = now; n.gauges == nil {
		n.from, n.gauges = now, map[gaugeKey]*gauge{}
	}
	for _, f := range p.Fields {
		value := report.NumberOf(f)
		if f.Key == "gap" {
			value *= 100
		}
		g := n.gauge(p.Kind, p.ID, f.Key)
		change := value - g.value
		g.set(now, value)
		switch f.Key {
		case "loaded", "empty":
			n.gauge(p.Kind, p.ID, "").shift(now, change)
		case "uncollected", "undelivered":
			n.gauge("", "", f.Key).shift(now, change)
		}
	}
}

func (n *traces) gauge(kind, id, field string) *gauge {
	key := gaugeKey{kind, id, field}
	if n.gauges[key] == nil {
		n.gauges[key] = &gauge{trace: chart.NewTrace(maxInlandPoints)}
	}
	return n.gauges[key]
}

func (n *traces) line(kind, id, field string, line chart.Line) report.Series {
	return report.Series{Trace: n.gauge(kind, id, field).trace, Line: line}
}

// ids lists the entities of a kind that have a field.
func (n *traces) ids(kind, field string) (ids []string) {
	for key := range maps.Keys(n.gauges) {
		if key.kind == kind && key.field == field {
			ids = append(ids, key.id)
		}
	}
	slices.SortFunc(ids, report.ByID)
	return ids
}

// shift does not let rounding take a sum below zero.
func (g *gauge) shift(now time.Time, by float64) { g.set(now, max(0, g.value+by)) }

func (g *gauge) set(now time.Time, value float64) {
	if value != g.value || !g.started {
		g.trace.Add(chart.Seconds(now), value)
	}
	g.value, g.peak, g.started = value, max(g.peak, value), true
}
