// Package hinterlandlevel is the host's side of the hinterland level: its slots, audit, books, figures and report.
package hinterlandlevel

import (
	"context"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
)

// Level is the network of roads and services behind the port.
type Level struct{}

// Name implements scenario.Level.
func (Level) Name() string { return "hinterland" }

// Table implements scenario.Level.
func (Level) Table() string { return "hinterland" }

// Slots implements scenario.Level.
func (Level) Slots() []scenario.Slot {
	return []scenario.Slot{{Table: "hinterland"}, {Table: "policy.hinterland", Policy: true}}
}

// CheckAbsent implements scenario.Level.
func (Level) CheckAbsent(*scenario.Document) error { return nil }

// Survey runs a scenario under its own policies until a step of the network begins, and gives what a
// hinterland policy knows then. If the run ends sooner, that is of its last step.
func Survey(ctx context.Context, s *scenario.Scenario, step int) (*hinterland.View, error) {
	view := &hinterland.View{}
	listen := func(in core.Input) error {
		if view.Update(in) && int(view.State.Step) >= step {
			return twin.ErrEnough
		}
		return nil
	}
	return view, twin.Survey{Components: s.Components, Sources: twin.Sources(s), Reads: hinterland.Reads, Listen: listen, GoesOn: true}.Take(ctx, s)
}
