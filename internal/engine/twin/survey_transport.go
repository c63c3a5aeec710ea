package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/transport"
)

// SurveyTransport gives the machines and the jobs as a transport policy would know them at the first
// instant, for a scenario whose cranes have jobs of their own.
func SurveyTransport(ctx context.Context, s *scenario.Scenario) (*transport.View, error) {
	models := slices.DeleteFunc(slices.Clone(s.Components), func(c scenario.Component) bool { return c.Name != "crane" && c.Name != "truck" })
	t, err := start(ctx, s, models, InProcess)
	if err != nil {
		return nil, err
	}
	listener := &transportSurveyor{}
	t.listen(listener)
	return &listener.view, errors.Join(t.firstInstant(ctx, nil), t.Close())
}

// transportSurveyor is a transport policy that only listens.
type transportSurveyor struct{ view transport.View }

func (*transportSurveyor) Describe() core.Spec {
	return core.Spec{Policy: true, Reads: transport.Reads}
}
func (*transportSurveyor) Start(core.Setup) error { return nil }

func (s *transportSurveyor) Step(in core.Input, _ *core.Output) error { return s.view.Update(in) }
