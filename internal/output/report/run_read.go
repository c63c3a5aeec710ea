package report

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // A report reads the same on a machine with no zone database.

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// These bound the size of a report, however long its run. The page says when one is reached.
const (
	// MaxRows is the most rows of a table, and the most calls that a file draws.
	MaxRows = 1000
	// MaxPoints is the most points of a series over the whole run.
	MaxPoints    = 400
	maxDecisions = 3000
)

// A Run is what every part of a run's report shares.
type Run struct {
	Scope
	Summary *results.Summary
	Zone    *time.Location
	// Drawn is the period of the charts. Whole is the run's, with what any level does before and after.
	Drawn, Whole chart.Period
	// Calls are those to draw: the first to arrive, of CallCount in the view. Found are all that the view seeks.
	Calls, Found []results.Call
	CallCount    int
	// Names holds the ship of every call, and FoundIDs those of Found. Both are by id.
	Names    map[string]string
	FoundIDs map[string]bool

	// period is that of the calls.
	period chart.Period
	// aligned says that the run is drawn beside another, so that every chart must cover Drawn.
	aligned bool
	parts   []Part
	// decisions are the first made, of decisionCount in all.
	decisions     []results.Decision
	decisionCount int
	// unread says what was wrong with the files of a run that did not complete.
	unread []string
}

// NewRun gives a run of which only the summary is known.
func NewRun(summary *results.Summary, zone *time.Location, within Scope) *Run {
	return &Run{Scope: within, Summary: summary, Zone: zone, period: chart.Period{From: summary.Start, To: summary.End}, Names: map[string]string{}}
}

// OpenRun reads no more of a folder than its summary.
func OpenRun(folder results.Reader, within Scope) (*Run, error) {
	summary, err := folder.Summary()
	if err != nil {
		return nil, err
	}
	zone, err := time.LoadLocation(summary.Timezone)
	if err != nil {
		return nil, mistake.At(folder.Path(results.SummaryFile), 0, "%v", err)
	}
	return NewRun(summary, zone, within), nil
}

func readRun(folder results.Reader, within Scope, levels []Level) (*Run, error) {
	r, err := OpenRun(folder, within)
	if err != nil {
		return nil, err
	}
	calls, err := folder.Calls()
	r.Start(calls, levels)
	var errs []error
	var orders sync.WaitGroup
	orders.Go(func() { errs = r.readOrders(folder) })
	tracesErr := r.readTraces(folder)
	orders.Wait()
	for _, err := range slices.Concat([]error{err}, errs, []error{tracesErr}) {
		switch {
		case err == nil:
		case r.Summary.Status == results.Complete:
			return nil, err
		case !errors.Is(err, fs.ErrNotExist):
			// The page is passed around, and must not depend on where its folder lies.
			r.unread = append(r.unread, strings.ReplaceAll(err.Error(), filepath.Clean(folder.Dir)+string(filepath.Separator), ""))
		}
	}
	return r, nil
}

// readOrders reads the decisions, and then the parts' own files. It gives an error or nil for each.
func (r *Run) readOrders(folder results.Reader) []error {
	errs := []error{r.ReadDecisions(folder)}
	for _, part := range r.parts {
		if reader, ok := part.(FileReader); ok {
			errs = append(errs, reader.Read(folder))
		}
	}
	return errs
}

// Start takes the run's calls, and then starts each level's part.
func (r *Run) Start(calls []results.Call, levels []Level) {
	r.takeCalls(calls)
	r.Summary.Legend = Complete(r.Summary.Legend, levels)
	for _, level := range levels {
		r.parts = append(r.parts, level.Report(r))
	}
	r.parts = append(r.parts, newDeclared(r))
}

func (r *Run) takeCalls(calls []results.Call) {
	for _, c := range calls {
		r.Names[c.ID] = c.Name
		r.period = chart.Period{From: times.EarliestKnown(r.period.From, c.Arrival), To: times.Latest(r.period.To, c.Arrival, c.Berthed, c.Departed)}
	}
	r.Settle(r.period)
	r.Drawn = chart.Period{From: cmp.Or(r.From, r.period.From), To: cmp.Or(r.Until, r.period.To)}
	calls = Only(calls, r.InPort)
	slices.SortStableFunc(calls, func(a, b results.Call) int { return times.CompareZeroLast(a.Arrival, b.Arrival) })
	r.Calls, r.CallCount = calls[:min(len(calls), r.MostDrawn)], len(calls)
	isSought := r.Sought(r.Names)
	r.Found, r.FoundIDs = Only(calls, func(c *results.Call) bool { return isSought(c.ID) }), map[string]bool{}
	for _, c := range r.Found {
		r.FoundIDs[c.ID] = true
	}
}

// ShipName is what to call the ship of a call.
func (r *Run) ShipName(id string) string { return Label(cmp.Or(r.Names[id], "Call "+id)) }

// Moment writes a time of the run, or nothing for one that was never reached.
func (r *Run) Moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return chart.Moment(t, r.Zone)
}

// ReadDecisions keeps the first decisions in the view, apart from those that a part takes for a table of its own.
func (r *Run) ReadDecisions(folder results.Reader) error {
	for decision, err := range folder.Decisions() {
		if err != nil {
			return err
		}
		takes := func(part Part) bool {
			lister, ok := part.(OrderLister)
			return ok && lister.TakeOrder(decision)
		}
		if !slices.ContainsFunc(r.parts, takes) && r.concerns(decision) {
			if r.decisionCount++; r.decisionCount <= r.mostDecisions {
				r.decisions = append(r.decisions, decision)
			}
		}
	}
	return nil
}

func (r *Run) readTraces(folder results.Reader) error {
	sampled, err := r.streamPoints(folder)
	r.period.From = cmp.Or(r.period.From, sampled.From)
	if r.Summary.Status != results.Complete {
		r.period.To = times.Latest(r.period.To, sampled.To)
	}
	r.Drawn = chart.Period{From: cmp.Or(r.From, r.period.From), To: cmp.Or(r.Until, r.period.To)}
	r.Extend(r.period.From)
	r.Extend(r.period.To)
	return err
}

// streamPoints shows each of the twin's points to every part, and gives the times of the first and of the last shown.
func (r *Run) streamPoints(folder results.Reader) (sampled chart.Period, _ error) {
	file, err := folder.Open(results.TrajectoriesFile)
	if err != nil {
		return sampled, err
	}
	defer file.Close()
	reader := tsdb.NewReader(file)
	if r.Zoomed() {
		reader.Start = core.At(r.From)
	}
	for point, err := range reader.Points() {
		if err != nil {
			return sampled, mistake.At(folder.Path(results.TrajectoriesFile), 0, "is damaged: %v", err)
		}
		if point.Source == results.SourceField {
			reader.SkipSeries()
			continue
		}
		sampled.To = point.Time.In(time.UTC)
		sampled.From = cmp.Or(sampled.From, sampled.To)
		switch need := r.show(point); {
		case r.Summary.Status != results.Complete: // Only its last point tells how far it came.
		case need == NoPoints:
			reader.SkipSeries()
		case need == PointsInView:
			reader.SkipOverwritten()
		}
	}
	return sampled, nil
}

// show gives a point to every part, and returns the most that any needs of the entity.
func (r *Run) show(point tsdb.Point) (need Need) {
	for _, part := range r.parts {
		part.Add(point)
		if skimmer, ok := part.(Skimmer); ok {
			need = max(need, skimmer.Needs(point))
		} else {
			need = AllPoints
		}
	}
	return need
}

// Extend makes Whole reach t, for a level that works before the first ship comes or after the last has left.
func (r *Run) Extend(t time.Time) {
	r.Whole = chart.Period{From: times.EarliestKnown(r.Whole.From, t), To: times.Latest(r.Whole.To, t)}
}

// HasShips reports whether the run has any call.
func (r *Run) HasShips() bool { return r.Summary.Calls > 0 || len(r.Names) > 0 }
