// Package accesslevel is the host's side of [access]: its slot, its audit and the chart of the tide.
package accesslevel

import (
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
)

// Level is the way between the anchorage and the quay.
type Level struct{ level.Plain }

// Name implements scenario.Level.
func (Level) Name() string { return "access" }

// Table implements scenario.Level.
func (Level) Table() string { return "access" }

// Extends implements scenario.Extension.
func (Level) Extends() string { return "calls" }

// Slots implements scenario.Level.
func (Level) Slots() []scenario.Slot { return []scenario.Slot{{Table: "access"}} }
