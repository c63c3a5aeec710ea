package report

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // A report reads the same on a machine with no zone database.

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// These bound the size of a report, however long its run. The page says when one is reached.
const (
	maxCalls      = 1000
	maxDecisions  = 3000
	maxClosures   = 3000
	maxLegs       = 12000 // of all cranes' paths
	maxPoints     = 400   // of a series over the whole run
	maxCraneSteps = 48    // of one ship
)

// A run is as much of a run folder as its report shows.
type run struct {
	scope
	summary *results.Summary
	zone    *time.Location
	// period is that of the run, and whole adds what a hinterland does before and after.
	period, whole chart.Period
	// from and to are the period that is drawn.
	from, to time.Time
	// calls are the first to arrive, of callCount in the view. Of all those, found are the ones sought.
	calls, found []results.Call
	callCount    int
	foundIDs     map[string]bool
	// names holds the ship of every call, by id.
	names map[string]string
	// decisions are the first made, of decisionCount in all.
	decisions     []results.Decision
	decisionCount int
	// dispatches and flows are kept apart, since they would crowd the other decisions out.
	dispatches dispatches
	flows      flowOrders
	traces     *traces
	// unread says what was wrong with the files of a run that did not complete.
	unread []string
}

// openRun reads no more than the summary.
func openRun(folder results.Reader, within scope) (*run, error) {
	summary, err := folder.Summary()
	if err != nil {
		return nil, err
	}
	zone, err := time.LoadLocation(summary.Timezone)
	if err != nil {
		return nil, mistake.At(folder.Path(results.SummaryFile), 0, "%v", err)
	}
	return &run{scope: within, summary: summary, zone: zone, period: chart.Period{From: summary.Start, To: summary.End}, names: map[string]string{}}, nil
}

func readRun(folder results.Reader, within scope) (*run, error) {
	r, err := openRun(folder, within)
	if err != nil {
		return nil, err
	}
	for _, read := range []func(results.Reader) error{r.readCalls, r.readDecisions, r.dispatches.readMoves, r.readTraces} {
		switch err := read(folder); {
		case err == nil:
		case r.summary.Status == results.Complete:
			return nil, err
		case !errors.Is(err, fs.ErrNotExist):
			// The page is passed around, and must not depend on where its folder lies.
			r.unread = append(r.unread, strings.ReplaceAll(err.Error(), filepath.Clean(folder.Dir)+string(filepath.Separator), ""))
		}
	}
	return r, nil
}

func (r *run) readCalls(folder results.Reader) error {
	calls, err := folder.Calls()
	r.takeCalls(calls)
	return err
}

func (r *run) takeCalls(calls []results.Call) {
	for _, c := range calls {
		r.names[c.ID] = c.Name
		r.period = chart.Period{From: times.EarliestKnown(r.period.From, c.Arrival), To: times.Latest(r.period.To, c.Arrival, c.Berthed, c.Departed)}
	}
	r.settle(r.period)
	r.from, r.to = cmp.Or(r.From, r.period.From), cmp.Or(r.Until, r.period.To)
	calls = only(calls, r.inPort)
	slices.SortStableFunc(calls, func(a, b results.Call) int { return times.CompareZeroLast(a.Arrival, b.Arrival) })
	r.calls, r.callCount = calls[:min(len(calls), r.mostDrawn)], len(calls)
	isSought := r.sought(r.names)
	r.found, r.foundIDs = only(calls, func(c *results.Call) bool { return isSought(c.ID) }), map[string]bool{}
	for _, c := range r.found {
		r.foundIDs[c.ID] = true
	}
}

func (r *run) readDecisions(folder results.Reader) error {
	for decision, err := range folder.Decisions() {
		switch {
		case err != nil:
			return err
		case decision.Order == "dispatch":
			if r.holds(decision.Time) {
				r.dispatches.add(decision)
			}
		case decision.Flows != nil:
			if r.holds(decision.Time) {
				r.flows.add(decision)
			}
		case r.concerns(decision):
			if r.decisionCount++; r.decisionCount <= r.mostDecisions {
				r.decisions = append(r.decisions, decision)
			}
		}
	}
	return nil
}

func (r *run) readTraces(folder results.Reader) error {
	r.traces = newTraces(r.scope, r.from, r.calls)
	err := r.traces.read(folder)
	r.period.From = cmp.Or(r.period.From, r.traces.first)
	if r.summary.Status != results.Complete {
		r.period.To = times.Latest(r.period.To, r.traces.last)
	}
	r.from, r.to = cmp.Or(r.From, r.period.From), cmp.Or(r.Until, r.period.To)
	inland := r.traces.inlandPeriod
	r.whole = chart.Period{From: times.EarliestKnown(r.period.From, inland.From), To: times.Latest(r.period.To, inland.To)}
	return err
}

// ship is what to call the ship of a call.
func (r *run) ship(id string) string { return label(cmp.Or(r.names[id], "Call "+id)) }

// moment writes a time of the run, or nothing for one that was never reached.
func (r *run) moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return chart.Moment(t, r.zone)
}
