package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// Survey gives the terminal as a policy would know it once every call is announced, with no run.
// Its Expected ships are in the order of the call log.
func Survey(ctx context.Context, s *scenario.Scenario) (*quay.View, error) {
	models := slices.DeleteFunc(slices.Clone(s.Components), func(c scenario.Component) bool { return c.Name != "berth" && c.Name != "crane" })
	t, err := start(ctx, s, models, InProcess)
	if err != nil {
		return nil, err
	}
	listener := &surveyor{}
	t.listen(listener)
	return &listener.view, errors.Join(t.firstInstant(ctx, s.Log.Calls), t.Close())
}

// surveyor is a policy that only listens.
type surveyor struct{ view quay.View }

func (*surveyor) Describe() core.Spec    { return core.Spec{Policy: true, Reads: quay.Reads} }
func (*surveyor) Start(core.Setup) error { return nil }

func (s *surveyor) Step(in core.Input, _ *core.Output) error { return s.view.Update(in) }
