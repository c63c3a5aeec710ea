package report

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// traces is what a report keeps of the trajectories as they stream past.
type traces struct {
	view scope
	// start is the first arrival, or the view's start. What is sampled before it gives the state at that time.
	start time.Time
	// first and last are the times of the first and last point.
	first, last  time.Time
	inlandPeriod chart.Period

	waiting, alongside        *chart.Trace
	working, down             *chart.Trace
	cost, craneCost, shipCost *ramp
	containers, craneWait     *ramp
	// shipCranes has a trace for each call that is drawn, by id.
	shipCranes map[string]*chart.Trace
	// closed holds the first closures, by berth, of closures in all.
	closed    map[string][]chart.Period
	closures  int
	rail      rail
	equipment equipment
	inland    inland

	berthClosed map[string]bool
	craneState  map[string]string
	cranesIn    map[string]int // by state
}

func newTraces(view scope, start time.Time, drawn []results.Call) *traces {
	series := func() *chart.Trace { return chart.NewTrace(maxPoints) }
	t := &traces{
		view: view, start: start, rail: rail{byName: map[string]*railCrane{}},
		waiting: series(), alongside: series(), working: series(), down: series(),
		cost: newRamp(), craneCost: newRamp(), shipCost: newRamp(),
		containers: newRamp(), craneWait: newRamp(), equipment: equipment{machines: map[string]map[string]*machine{}},
		shipCranes: map[string]*chart.Trace{}, closed: map[string][]chart.Period{},
		berthClosed: map[string]bool{}, craneState: map[string]string{}, cranesIn: map[string]int{},
	}
	for _, c := range drawn {
		t.shipCranes[c.ID] = chart.NewTrace(maxCraneSteps)
	}
	return t
}

func (t *traces) read(folder results.Reader) error {
	file, err := folder.Open(results.TrajectoriesFile)
	if err != nil {
		return err
	}
	defer file.Close()
	for point, err := range tsdb.Read(file) {
		if err != nil {
			return mistake.At(folder.Path(results.TrajectoriesFile), 0, "is damaged: %v", err)
		}
		if point.Source != results.SourceField {
			t.add(point)
		}
	}
	return nil
}

func (t *traces) add(p tsdb.Point) {
	t.last = p.Time.In(time.UTC)
	t.first = cmp.Or(t.first, t.last)
	isInland := slices.Contains(inlandKinds, p.Kind)
	if isInland {
		t.inlandPeriod = chart.Period{From: cmp.Or(t.inlandPeriod.From, t.last), To: t.last}
	}
	switch now := times.Latest(t.last, t.view.From); {
	case p.Kind == "cost" || p.Kind == "transport":
		t.addTotals(p)
	case !t.view.holds(now):
	case machineGroups[p.Kind] != "":
		t.equipment.add(p, now)
	case isInland:
		t.inland.add(p, now)
	default:
		t.addQuay(p, times.Latest(now, t.start))
	}
}

func (t *traces) addQuay(p tsdb.Point, now time.Time) {
	if p.Kind == "crane" {
		t.rail.add(p, now)
	}
	x := chart.Seconds(now)
	for _, f := range p.Fields {
		switch name := p.Kind + "." + f.Key; {
		case name == "ship.cranes" && t.shipCranes[p.ID] != nil:
			t.shipCranes[p.ID].Add(x, numberOf(f))
		case name == "queue.waiting":
			t.waiting.Add(x, numberOf(f))
		case name == "queue.alongside":
			t.alongside.Add(x, numberOf(f))
		case name == "crane.state":
			t.setCrane(p.ID, f.Text, x)
		case name == "berth.open":
			t.setBerth(p.ID, !f.Bool, t.last)
		}
	}
}

func (t *traces) addTotals(p tsdb.Point) {
	totals := map[string]*ramp{
		"cost.total": t.cost, "cost.cranes": t.craneCost, "cost.ships": t.shipCost,
		"transport.containers": t.containers, "transport.crane_wait_h": t.craneWait,
	}
	until := math.Inf(1)
	if t.view.Zoomed() {
		until = chart.Seconds(t.view.Until)
	}
	for _, f := range p.Fields {
		if total := totals[p.Kind+"."+f.Key]; total != nil {
			total.add(chart.Point{X: chart.Seconds(t.last), Y: numberOf(f)}, chart.Seconds(t.start), until)
		}
	}
}

// numberOf is NaN, which a trace passes over, for a field that is no number.
func numberOf(f core.Field) float64 {
	switch f.Type {
	case core.IntField:
		return float64(f.Int)
	case core.FloatField:
		return f.Float
	default:
		return math.NaN()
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
