package twin

import (
	"context"
	"errors"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/traffic"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
)

// SurveyHinterland runs a scenario under its own policies until a step of the network begins, and
// gives what a hinterland policy knows then. If the run ends sooner, that is of its last step.
func SurveyHinterland(ctx context.Context, s *scenario.Scenario, step int) (*hinterland.View, error) {
	t, err := Start(ctx, s, InProcess)
	if err != nil {
		return nil, err
	}
	listener := &hinterlandSurveyor{until: step}
	if err = t.play(ctx, traffic.New(s.Log.Calls, s.Calls.Notice, s.Replay), listener); errors.Is(err, errCurtain) {
		err = nil
	}
	return &listener.view, errors.Join(err, t.Close())
}

type hinterlandSurveyor struct {
	view  hinterland.View
	until int
}

func (*hinterlandSurveyor) Settled(core.Time) error { return nil }

func (s *hinterlandSurveyor) Stepped(_ core.Time, out *core.Output) error {
	if s.view.Update(core.Input{Inbox: out.Messages}) && int(s.view.State.Step) >= s.until {
		return errCurtain
	}
	return nil
}
