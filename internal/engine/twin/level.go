package twin

import (
	"context"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Level is what the engine needs of a part of the port. A level may also be a [Player], a
// [Foreseer], a [Dependent] or a [Sharer].
type Level interface {
	// Audit starts an audit. Every level of the catalog audits every run, whoever sends its messages.
	// earlier has the audits of the levels before it, which see each message first.
	Audit(earlier []Audit) Audit
	// Books opens the books on a run of a scenario that has the level.
	Books(run Run, earlier []Books) Books
	// Decision gives the decision log's entry for a message, or nil if it is not one of the level's orders.
	// The line is written later, so it must share no pointer, slice or map with the body.
	Decision(body any, everyMove bool) *results.Decision
}

// A Run is what books are opened on.
type Run struct {
	*scenario.Scenario
	Watchers
	// Kept says which calls the figures cover.
	Kept calllog.Kept
}

// Books follow a run and work out a level's results. They may rely on the audit to have checked each message.
type Books interface {
	core.Observer
	// ShowProgress says how far the run has come. It is asked of the scenario's first level only.
	ShowProgress(*progress.Meter)
	// AddFacts describes the terminal and the span of the run, however that has ended.
	AddFacts(*results.Summary)
	// Close adds the level's rows and warnings to the outcome. ended says that the clock has run
	// to its end, and the error is then for work that was left undone.
	Close(outcome *Outcome, ended bool) error
	// AddKPIs adds the level's figures to those of the levels before it, once a run is complete.
	AddKPIs(kpis map[string]float64)
	// Variables are what a scenario's own figures can read besides the others.
	Variables(kpis map[string]float64) rules.Variables
}

// A Player is a level that plays an input, such as a call log, into a run.
type Player interface {
	// Source gives the component that plays it, or nil if there is nothing to play.
	Source(*scenario.Scenario) Source
	// Replayed wraps a policy for a run in which what was recorded is imposed.
	Replayed(s *scenario.Scenario, policy core.Component) core.Component
	// ReplayedTopics are those whose messages that wrapper looks at or changes.
	ReplayedTopics() []string
	// Rehearse tries the input on some components without a run, and gives their objections.
	Rehearse(ctx context.Context, s *scenario.Scenario, components []scenario.Component) error
}

// A Source is a component of the host's own, which may know the future. It needs no start.
type Source interface {
	core.Component
	// First is when it wants the run to start.
	First() core.Time
}

// A Foreseer is a level whose models tell each other of the future.
type Foreseer interface {
	// Foresight lists the topics that no policy may read.
	Foresight() []string
}

// A Dependent is a level whose built-in components cannot always take a step without a user's own.
type Dependent interface {
	// NeedsOwn reports whether that is so. It and the levels after it are then left out of a rehearsal.
	NeedsOwn(*scenario.Scenario) bool
}

// LevelsOf lists the levels that a scenario has.
func LevelsOf(s *scenario.Scenario) []Level { return scenario.LevelsAs[Level](s.Document.Levels()) }

// Find gives the one of type T among the audits or the books of earlier levels, or else its zero.
func Find[T, E any](earlier []E) (found T) {
	for _, e := range earlier {
		if found, is := any(e).(T); is {
			return found
		}
	}
	return found
}

// Sources gives the components that play a scenario's inputs into a run.
func Sources(s *scenario.Scenario) (sources []Source) {
	for _, player := range scenario.LevelsAs[Player](s.Document.Levels()) {
		if source := player.Source(s); source != nil {
			sources = append(sources, source)
		}
	}
	return sources
}
