// Package yardlevel is the host's side of the yard level: its slots, audit, books, figures and report.
package yardlevel

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Level is the blocks in which containers wait, with their cranes.
type Level struct{ level.Plain }

// Name implements scenario.Level.
func (Level) Name() string { return "yard" }

// Table implements scenario.Level.
func (Level) Table() string { return "yard" }

// Slots implements scenario.Level. The yard comes before the gate, which hears of it in its first step.
func (Level) Slots() []scenario.Slot {
	return []scenario.Slot{{Table: "yard"}, {Table: "gate"}, {Table: "policy.yard", Policy: true}}
}

// SharedTables implements twin.Sharer: most of these exchange messages for every container. The berth model
// and the quay policy hear of each ship's progress, and outside the group would keep it from running ahead of the host.
func (Level) SharedTables() []string {
	return []string{"berth", "crane", "yard", "gate", "truck", "policy.quay", "policy.yard", "policy.transport"}
}

// Foresight implements twin.Foreseer.
func (Level) Foresight() []string { return sdk.Topics(&pb.TruckWanted{}) }

// Notice implements quaylevel.Forewarned. Exports begin to come once their ship is announced, and
// nearly all of them come within three weeks of it.
func (Level) Notice() time.Duration { return 21 * 24 * time.Hour }
