package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ErrEnough is what a survey's listener returns to end it.
var ErrEnough = errors.New("the survey is over")

// A Survey plays the beginning of a run in the host, with no audit or books, to learn what a policy
// would know or what the components object to.
type Survey struct {
	Components []scenario.Component
	Sources    []Source
	// Listen, unless it is nil, is stepped as a policy that reads the topics in Reads.
	Listen func(core.Input) error
	Reads  []string
	// GoesOn lets it go beyond the first instant, until the run ends or Listen has had enough.
	GoesOn bool
}

// Take carries out the survey.
func (v Survey) Take(ctx context.Context, s *scenario.Scenario) error {
	t, err := start(ctx, s, v.Components, InProcess)
	if err != nil {
		return err
	}
	if v.Listen != nil { // it steps before the policies, so that it never hears the effects of their orders sooner than they do
		at := slices.IndexFunc(t.members, func(m member) bool { return m.spec.Policy })
		if at < 0 {
			at = len(t.members)
		}
		listener := surveyor{v}
		t.members = slices.Insert(t.members, at, member{component: listener, spec: listener.Describe(), Component: results.Component{Name: "survey", Use: "host"}})
	}
	if err = t.play(ctx, v.Sources, surveyor{v}); errors.Is(err, ErrEnough) {
		err = nil
	}
	return errors.Join(err, t.Close())
}

// surveyor is both the policy that listens and the observer that stops the clock.
type surveyor struct{ Survey }

func (s surveyor) Describe() core.Spec                      { return core.Spec{Policy: true, Reads: s.Reads} }
func (surveyor) Start(core.Setup) error                     { return nil }
func (s surveyor) Step(in core.Input, _ *core.Output) error { return s.Listen(in) }
func (surveyor) Stepped(core.Time, *core.Output) error      { return nil }

func (s surveyor) Settled(core.Time) error {
	if s.GoesOn {
		return nil
	}
	return ErrEnough
}
