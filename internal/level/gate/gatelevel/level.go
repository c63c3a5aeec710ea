// Package gatelevel is the host's side of the gate level: its slot, audit, books, figures and report.
package gatelevel

import (
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
)

// Level is the lanes by which road trucks enter and leave.
type Level struct{ level.Plain }

// Name implements scenario.Level.
func (Level) Name() string { return "gate" }

// Table implements scenario.Level.
func (Level) Table() string { return "gate" }

// Slots implements scenario.Level.
func (Level) Slots() []scenario.Slot { return []scenario.Slot{{Table: "gate"}} }
