// Package quaylevel is the host's side of the quay level: its slots, audit, books, figures and report.
package quaylevel

import (
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Level is the ships, their berths and their cranes.
type Level struct{}

// Name implements scenario.Level.
func (Level) Name() string { return "quay" }

// Table implements scenario.Level.
func (Level) Table() string { return "calls" }

// Slots implements scenario.Level. The berth model comes before the cranes, so that they hear of a
// berthing in the round in which they are ordered to that ship.
func (Level) Slots() []scenario.Slot {
	return []scenario.Slot{{Table: "berth"}, {Table: "crane"}, {Table: "policy.quay", Policy: true}}
}

// CheckAbsent implements scenario.Level.
func (Level) CheckAbsent(d *scenario.Document) error {
	switch {
	case d.Has("access"):
		return mistake.In("access", "has no use without a [calls] table")
	case d.Has("yard") && d.Has("truck"):
		return mistake.In("yard", "needs ships for the vehicles of [truck] to serve, and cannot work on a list of jobs; give the scenario a [calls] table")
	case d.Has("shifts") && !d.Has("truck"):
		return mistake.In("shifts", "has no use without cranes; give the scenario a [calls] table")
	}
	return nil
}
