package twin

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Watchers are told of a run as it goes. Each may be nil.
type Watchers struct {
	// Trajectories is given the components' samples and the running cost.
	Trajectories core.Observer
	Decisions    core.Observer
	// Moves is given each container once it has been dropped off.
	Moves    func(*results.Move) error
	Progress *progress.Meter
	// Timed has Components say afterwards how long each has computed and waited.
	Timed bool
	// TimePolicies has the outcome say how long a decision has taken.
	TimePolicies bool
}

// Outcome is what a run came to, or how far it got.
type Outcome struct {
	// Calls has a row for each call of the log, in its order.
	Calls []results.Call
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
	// PerDecision is the wall time in the policies' steps, over the instants at which they were stepped.
	PerDecision time.Duration

	books []Books
}

// AddFacts has each level describe its part of the terminal, and the span of the run.
func (o *Outcome) AddFacts(summary *results.Summary) {
	for _, books := range o.books {
		books.AddFacts(summary)
	}
}

// Facts gives those facts alone.
func (o *Outcome) Facts() (facts results.Summary) {
	o.AddFacts(&facts)
	return facts
}

// close gives the first level's error, since those of the levels after it would follow from that.
func (o *Outcome) close(ended bool) (err error) {
	for _, books := range o.books {
		err = cmp.Or(err, books.Close(o, ended))
	}
	return err
}

func (o *Outcome) variables() rules.Variables {
	variables := rules.Variables{}
	for _, books := range o.books {
		maps.Copy(variables, books.Variables(o.KPIs))
	}
	return variables
}

// Run simulates the scenario. There is an outcome even with an error.
func (t *Twin) Run(ctx context.Context, w Watchers) (outcome *Outcome, err error) {
	s, outcome := t.scenario, &Outcome{}
	defer core.Recover(&err) // for the audits and the books, once the clock has stopped
	kept, err := s.Keep(s.Log.Calls)
	if err != nil {
		return outcome, s.Document.Locate(err)
	}
	t.tally.Period = periodOf(s, kept)
	auditor := NewAuditor(scenario.LevelsAs[Level](s.Document.Catalog.Levels)...)
	observers := []core.Observer{auditor}
	for _, level := range LevelsOf(s) {
		books := level.Books(Run{s, w, kept}, outcome.books)
		outcome.books, observers = append(outcome.books, books), append(observers, books)
	}
	observers = append(observers, &t.tally, w.Trajectories, w.Decisions)
	if w.Progress != nil {
		observers = append(observers, shown{outcome.books[0], w.Progress})
	}
	t.startTiming(w)
	began := time.Now()
	err = t.play(ctx, Sources(s), observers...)
	if outcome.Fallbacks, outcome.PerDecision = t.fallbacks(), t.perDecision(); w.Timed {
		t.took = time.Since(began)
	}
	if err := cmp.Or(err, outcome.close(err == nil)); err != nil {
		return outcome, err
	}
	if err := auditor.Close(); err != nil {
		return outcome, err
	}
	outcome.KPIs, outcome.Trimmed = map[string]float64{}, len(s.Log.Calls)-len(kept.Calls)
	for _, books := range outcome.books {
		books.AddKPIs(outcome.KPIs)
	}
	outcome.Warnings = append(outcome.Warnings, t.tally.AddTo(outcome.KPIs)...)
	return outcome, s.Document.Locate(t.figures.AddOwn(outcome.KPIs, outcome.variables))
}

// play runs the clock from the first time that a source wants, or else from the scenario's start.
func (t *Twin) play(ctx context.Context, sources []Source, observers ...core.Observer) error {
	var clock core.Clock
	var readBySources []string
	s, start := t.scenario, core.At(t.scenario.Start)
	for i, source := range sources {
		spec := source.Describe()
		clock.Add(spec.Name, source)
		if readBySources = append(readBySources, spec.Reads...); i == 0 || source.First() < start {
			start = source.First()
		}
	}
	for _, m := range t.members {
		if s.Replay && m.spec.Policy {
			for _, player := range scenario.LevelsAs[Player](s.Document.Levels()) {
				m.component = player.Replayed(s, m.component)
			}
		}
		clock.Add(m.Name, t.tally.Watch(m.Name, m.component, m.spec))
	}
	t.group(&clock, readBySources)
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

// shown has a level's books show how far the run has come.
type shown struct {
	books Books
	meter *progress.Meter
}

func (shown) Stepped(core.Time, *core.Output) error { return nil }

func (s shown) Settled(core.Time) error {
	s.books.ShowProgress(s.meter)
	return nil
}
