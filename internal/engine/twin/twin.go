// Package twin puts a scenario's components under one clock, with the audits and the books
// of its levels watching. It knows no level by name, and writes no files.
package twin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/timing"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A Twin is a scenario whose components have started. It runs once.
type Twin struct {
	scenario *scenario.Scenario
	members  []member
	figures  *kpi.Set
	tally    kpi.Tally
	// decisions counts the instants at which timed policies were stepped, and took is a timed run's wall time.
	decisions timing.Instants
	took      time.Duration
}

type member struct {
	component core.Component
	// spec is what it said of itself once it had started.
	spec core.Spec
	results.Component
	// The parts of component that are asked how the run went. Each may be nil.
	process      *host.Process
	withFallback *withFallback
	timed        *timing.Timed
}

// Start starts every component, and reports the mistakes in all of their settings.
func Start(ctx context.Context, s *scenario.Scenario, transport Transport) (*Twin, error) {
	t, err := start(ctx, s, s.Components, transport)
	if err != nil {
		return nil, err
	}
	if t.figures, err = figuresOf(ctx, s, t.members); err != nil {
		return nil, errors.Join(s.Document.Locate(err), t.Close())
	}
	return t, nil
}

// Legend describes the figures and charts that its run can have.
func (t *Twin) Legend() results.Legend { return t.figures.Legend }

func start(ctx context.Context, s *scenario.Scenario, components []scenario.Component, transport Transport) (*Twin, error) {
	t := &Twin{scenario: s}
	launcher := newLauncher(s, transport)
	launcher.launchEarly(ctx, components)
	defer launcher.closeUnused()
	var failures []error
	for _, c := range components {
		m, err := launcher.launch(ctx, c)
		if err != nil {
			return nil, errors.Join(s.Document.Locate(mistake.Under(c.Name, err)), t.Close())
		}
		setup := core.Setup{Name: c.Name, Seed: uint64(s.Seed), Settings: c.Settings, Files: c.Files, Common: s.Common()}
		if m.spec, err = startComponent(s, m.component, setup); c.Command != nil && s.Log != nil && (err == nil || mistake.Is(err)) {
			var expressionErr error
			m.component, expressionErr = rules.WithExpressions(m.component, m.spec, setup)
			err = errors.Join(err, expressionErr)
		}
		t.members = append(t.members, m)
		if err != nil && !mistake.Is(err) {
			err = fmt.Errorf("%s did not start: %w", m, err)
		}
		failures = append(failures, mistake.Under(c.Name, err))
	}
	if err := errors.Join(failures...); err != nil {
		return nil, errors.Join(s.Document.Locate(err), t.Close())
	}
	return t, nil
}

func startComponent(s *scenario.Scenario, component core.Component, setup core.Setup) (spec core.Spec, err error) {
	defer core.Recover(&err)
	err = component.Start(setup)
	spec = component.Describe()
	for _, level := range scenario.LevelsAs[Foreseer](s.Document.Catalog.Levels) {
		for _, topic := range level.Foresight() {
			if spec.Policy && slices.Contains(spec.Reads, topic) {
				err = fmt.Errorf("it reads %s, which tells the future and is for models only", topic)
			}
		}
	}
	return spec, err
}

// Describe asks one of a scenario's components what it is.
func Describe(ctx context.Context, s *scenario.Scenario, c scenario.Component) (core.Spec, error) {
	c.Fallback = ""
	launcher := newLauncher(s, InProcess)
	m, err := launcher.launch(ctx, c)
	if err != nil {
		return core.Spec{}, s.Document.Locate(mistake.Under(c.Name, err))
	}
	t := Twin{members: []member{m}}
	return m.component.Describe(), t.Close()
}

func (m member) String() string { return fmt.Sprintf("%s (%s)", m.Name, m.Use) }

// Close ends the plugin processes.
func (t *Twin) Close() error {
	var failures []error
	for _, m := range t.members {
		if m.process == nil {
			continue
		}
		if err := m.process.Close(); err != nil && (m.withFallback == nil || m.withFallback.took == nil) {
			failures = append(failures, fmt.Errorf("%s: %w", m, err))
		}
	}
	return errors.Join(failures...)
}

// explain puts a component's failure in the user's terms: the scenario's line for a mistake, and
// otherwise the plugin's name and the terminal's time.
func (t *Twin) explain(err error) error {
	var step *core.StepError
	if !errors.As(err, &step) {
		return err
	}
	if mistake.Is(step.Err) {
		return t.scenario.Document.Locate(mistake.Under(step.Component, step.Err))
	}
	name := step.Component
	if i := slices.IndexFunc(t.members, func(m member) bool { return m.Name == name }); i >= 0 {
		name = t.members[i].String()
	}
	return fmt.Errorf("%s at %s: %w", name, step.At.In(t.scenario.Zone).Format(time.RFC3339), step.Err)
}
