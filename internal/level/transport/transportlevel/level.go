// Package transportlevel is the host's side of the transport level: its slots, audit, books, figures and report.
package transportlevel

import (
	"errors"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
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

// CheckAbsent implements scenario.Level.
func (Level) CheckAbsent(d *scenario.Document) (err error) {
	if d.Get("crane.use") == "cycles" {
		err = mistake.In("crane.use", `cycles needs vehicles; add [truck] with use = "terminal"`)
	}
	if d.Get("validate.moves.file") != nil {
		err = errors.Join(err, mistake.In("validate.moves", "needs a twin that works container by container; give the scenario a [truck] table"))
	}
	return err
}
