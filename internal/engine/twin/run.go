package twin

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/timing"
	"github.com/quaytwin/quaytwin/internal/engine/traffic"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/audit"
	"github.com/quaytwin/quaytwin/internal/level/ledger"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Watchers are told of a run as it goes. Each may be nil.
type Watchers struct {
	// Trajectories is given the components' samples and the running cost.
	Trajectories core.Observer
	Decisions    core.Observer
	// Moves is given each container once it has been dropped off.
	Moves     func(*results.Move) error
	Progress  *progress.Meter
	Stopwatch *Stopwatch
	// Timed has Components say afterwards how long each has computed and waited.
	Timed bool
}

// Outcome is what a run came to, or how far it got.
type Outcome struct {
	*ledger.Ledger
	// KPIs is nil unless every ship was served.
	KPIs map[string]float64
	// Trimmed counts the calls that the warm-up and run-out leave out of the KPIs.
	Trimmed int
	// Unserved is set where the run came to its end with ships in port.
	Unserved []results.Unserved
	// Fallbacks has a sentence for each policy that was replaced during the run.
	Fallbacks []string
	// Warnings say what a reader must know before trusting the figures.
	Warnings []string
}

// Run simulates the scenario. There is an outcome even with an error.
func (t *Twin) Run(ctx context.Context, w Watchers) (outcome *Outcome, err error) {
	s := t.scenario
	books := ledger.New(s.Log.Calls, s.Common(), s.Zone, w.Trajectories)
	books.Transport.OnMove = w.Moves
	outcome = &Outcome{Ledger: books}
	defer core.Recover(&err) // for the audit and the ledger, once the clock has stopped
	kept, err := s.Keep(s.Log.Calls)
	if err != nil {
		return outcome, s.Document.Locate(err)
	}
	t.tally.Period = periodOf(s, kept)
	t.stopwatch, t.timed = w.Stopwatch, w.Timed
	if s.Document.Has("truck") {
		heapFloor()
	}
	auditor := audit.New()
	observers := []core.Observer{auditor, books, &t.tally, w.Trajectories, w.Decisions}
	if w.Progress != nil {
		observers = append(observers, &departures{books: books, meter: w.Progress})
	}
	calls := traffic.New(s.Log.Calls, s.Calls.Notice, s.Replay)
	if !s.State.At.IsZero() {
		calls.Resume(core.At(s.State.At))
	}
	began := time.Now()
	err = t.play(ctx, calls, observers...)
	if outcome.Fallbacks = t.fallbacks(); w.Timed {
		t.took = time.Since(began)
	}
	if err != nil {
		return outcome, err
	}
	outcome.Warnings = append(outcome.Warnings, books.Inland.Undelivered()...)
	if outcome.Unserved = books.Unserved(); len(outcome.Unserved) > 0 {
		return outcome, unservedError(outcome.Unserved, len(books.Calls))
	}
	if err := errors.Join(books.Transport.Undone(), auditor.Close()); err != nil {
		return outcome, err
	}
	outcome.KPIs, outcome.Trimmed = books.KPIs(kept), len(books.Calls)-len(kept.Calls)
	outcome.Warnings = append(outcome.Warnings, t.tally.AddTo(outcome.KPIs)...)
	return outcome, s.Document.Locate(t.figures.AddOwn(outcome.KPIs, func() rules.Variables { return books.Variables(outcome.KPIs, kept) }))
}

func (t *Twin) play(ctx context.Context, calls *traffic.Traffic, observers ...core.Observer) error {
	var clock core.Clock
	start := core.At(t.scenario.Start)
	if len(t.scenario.Log.Calls) > 0 {
		clock.Add("calls", calls)
		start = calls.First()
	}
	for i, m := range t.members {
		if t.timed && m.process == nil {
			t.members[i].timed = &timing.Timed{Component: m.component}
			m.component = t.members[i].timed
		}
		if t.scenario.Replay && m.spec.Policy {
			m.component = newReplayed(m.component, t.scenario.Log.Calls)
		}
		if t.stopwatch != nil && m.spec.Policy {
			m.component = timed{m.component, t.stopwatch}
		}
		clock.Add(m.Name, t.tally.Watch(m.Name, m.component, m.spec))
	}
	t.group(&clock, calls.Describe().Reads)
	for _, o := range observers {
		if o != nil {
			clock.Observe(o)
		}
	}
	return t.explain(clock.Run(ctx, start))
}

// Simulate starts a scenario, runs it and ends its plugins.
func Simulate(ctx context.Context, s *scenario.Scenario, transport Transport, w Watchers) (*Outcome, error) {
	t, err := Start(ctx, s, transport)
	if err != nil {
		return nil, err
	}
	outcome, err := t.Run(ctx, w)
	return outcome, errors.Join(err, t.Close())
}

func unservedError(unserved []results.Unserved, calls int) error {
	const shown = 5
	var text strings.Builder
	fmt.Fprintf(&text, "the run ended with %d of %d ships unserved:", len(unserved), calls)
	for _, ship := range unserved[:min(shown, len(unserved))] {
		fmt.Fprintf(&text, "\n  %s %s", quay.Label(&pb.Call{Id: ship.ID, Name: ship.Name}), ship.Reason)
	}
	if len(unserved) > shown {
		fmt.Fprintf(&text, "\n  and %d more", len(unserved)-shown)
	}
	return errors.New(text.String())
}

// departures shows how many ships have left.
type departures struct {
	books    *ledger.Ledger
	meter    *progress.Meter
	instants int
}

func (*departures) Stepped(core.Time, *core.Output) error { return nil }

func (d *departures) Settled(core.Time) error {
	// Reading the wall clock at each of millions of instants would slow the run.
	switch d.instants++; {
	case d.instants%64 != 0 && d.books.Transport.Vehicles > 0:
	case len(d.books.Calls) > 0:
		d.meter.Set(d.books.Departed, len(d.books.Calls))
	case d.books.Transport.Vehicles > 0:
		d.meter.Count("containers moved", d.books.Transport.Containers)
	default:
		d.meter.Count("steps", d.books.Inland.Steps)
	}
	return nil
}
