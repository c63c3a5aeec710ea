// Package shiftslevel is the host's side of [shifts]: its slot and its audit.
package shiftslevel

import (
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
)

// Level is the gangs that work the quay cranes.
type Level struct{ level.Plain }

// Name implements scenario.Level.
func (Level) Name() string { return "shifts" }

// Table implements scenario.Level.
func (Level) Table() string { return "shifts" }

// Extends implements scenario.Extension.
func (Level) Extends() string { return "calls" }

// Slots implements scenario.Level.
func (Level) Slots() []scenario.Slot { return []scenario.Slot{{Table: "shifts"}} }
