// Package transportlevel is the host's side of the transport level: its slots, audit, books, figures and report.
package transportlevel

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Level is the way of each container between a quay crane and the stack.
type Level struct{}

// Name implements scenario.Level.
func (Level) Name() string { return "transport" }

// Table implements scenario.Level.
func (Level) Table() string { return "truck" }

// Slots implements scenario.Level.
func (Level) Slots() []scenario.Slot {
	return []scenario.Slot{{Table: "crane"}, {Table: "truck"}, {Table: "policy.transport", Policy: true}}
}

// SharedTables implements twin.Sharer: these three exchange messages for every container.
func (Level) SharedTables() []string { return []string{"crane", "truck", "policy.transport"} }

// CheckAbsent implements scenario.Level.
func (Level) CheckAbsent(d *scenario.Document) (err error) {
	if d.Get("crane.use") == "cycles" {
		err = mistake.In("crane.use", `cycles needs vehicles; add [truck] with use = "terminal"`)
	} else if d.Has("yard") && d.Has("calls") {
		err = mistake.In("yard", `needs vehicles between it and the ships; add [truck], and set crane.use = "cycles"`)
	}
	if d.Get("validate.moves.file") != nil {
		err = errors.Join(err, mistake.In("validate.moves", "needs a twin that works container by container; give the scenario a [truck] table"))
	}
	return err
}

// Foresight implements twin.Foreseer.
func (Level) Foresight() []string { return sdk.Topics(&pb.CraneReady{}) }

// NeedsOwn implements twin.Dependent: vehicles can take no step without the cranes that they serve.
func (Level) NeedsOwn(s *scenario.Scenario) bool {
	return slices.ContainsFunc(s.ComponentsIn("crane"), func(c scenario.Component) bool { return c.Command != nil })
}

// Survey gives the machines and the jobs as a transport policy would know them at the first
// instant, for a scenario whose cranes have jobs of their own.
func Survey(ctx context.Context, s *scenario.Scenario) (*transport.View, error) {
	view := &transport.View{}
	return view, twin.Survey{Components: s.ComponentsIn("crane", "truck"), Reads: transport.Reads, Listen: view.Update}.Take(ctx, s)
}
