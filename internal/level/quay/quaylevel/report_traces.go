package quaylevel

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// traces is what a report keeps of the quay's trajectories as they stream past.
type traces struct {
	view report.Scope
	// start is the first arrival, or the view's start. What is sampled before it gives the state at that time.
	start time.Time

	waiting, alongside        *chart.Trace
	working, down             *chart.Trace
	cost, craneCost, shipCost *report.Total
	// shipCranes has a trace for each call that is drawn, by id.
	shipCranes map[string]*chart.Trace
	// closed holds the first closures, by berth, of closures in all.
	closed   map[string][]chart.Period
	closures int
	rail     railTraces

	berthClosed map[string]bool
	craneState  map[string]string
	cranesIn    map[string]int // by state
}

func newTraces(r *report.Run) *traces {
	series := func() *chart.Trace { return chart.NewTrace(report.MaxPoints) }
	t := &traces{
		view: r.Scope, start: r.Drawn.From, rail: railTraces{byName: map[string]*railCrane{}},
		waiting: series(), alongside: series(), working: series(), down: series(),
		cost: r.NewTotal(), craneCost: r.NewTotal(), shipCost: r.NewTotal(),
		shipCranes: map[string]*chart.Trace{}, closed: map[string][]chart.Period{},
		berthClosed: map[string]bool{}, craneState: map[string]string{}, cranesIn: map[string]int{},
	}
	for _, c := range r.Calls {
		t.shipCranes[c.ID] = chart.NewTrace(maxCraneSteps)
	}
	return t
}

// stateKinds are the kinds of entity whose states are drawn.
var stateKinds = []string{"ship", "queue", "crane", "berth"}

func (t *traces) add(p tsdb.Point) {
	switch {
	case p.Kind == "cost":
		totals := map[string]*report.Total{"total": t.cost, "cranes": t.craneCost, "ships": t.shipCost}
		for _, f := range p.Fields {
			if total := totals[f.Key]; total != nil {
				total.Sample(p.Time, f)
			}
		}
	case slices.Contains(stateKinds, p.Kind):
		if now := times.Latest(p.Time.In(time.UTC), t.view.From); t.view.Holds(now) {
			t.addState(p, times.Latest(now, t.start))
		}
	}
}

func (t *traces) addState(p tsdb.Point, now time.Time) {
	if p.Kind == "crane" {
		t.rail.add(p, now)
	}
	x := chart.Seconds(now)
	for _, f := range p.Fields {
		switch name := p.Kind + "." + f.Key; {
		case name == "ship.cranes" && t.shipCranes[p.ID] != nil:
			t.shipCranes[p.ID].Add(x, report.NumberOf(f))
		case name == "queue.waiting":
			t.waiting.Add(x, report.NumberOf(f))
		case name == "queue.alongside":
			t.alongside.Add(x, report.NumberOf(f))
		case name == "crane.state":
			t.setCrane(p.ID, f.Text, x)
		case name == "berth.open":
			t.setBerth(p.ID, !f.Bool, p.Time.In(time.UTC))
		}
	}
}

func (t *traces) setCrane(name, state string, x float64) {
	t.cranesIn[t.craneState[name]]--
	t.cranesIn[state]++
	t.craneState[name] = state
	t.working.Add(x, float64(t.cranesIn["working"]))
	t.down.Add(x, float64(t.cranesIn["down"]))
}

func (t *traces) setBerth(name string, closed bool, now time.Time) {
	if closed == t.berthClosed[name] {
		return
	}
	t.berthClosed[name] = closed
	periods := t.closed[name]
	if closed {
		if t.closures++; t.closures <= maxClosures {
			t.closed[name] = append(periods, chart.Period{From: now})
		}
	} else if n := len(periods); n > 0 && periods[n-1].To.IsZero() {
		if periods[n-1].To = now; now.Before(t.view.From) { // It need not use up the room.
			t.closed[name], t.closures = periods[:n-1], t.closures-1
		}
	}
}
