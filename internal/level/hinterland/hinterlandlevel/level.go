// Package hinterlandlevel is the host's side of the hinterland level: its slots, audit, books, figures and report.
package hinterlandlevel

import "github.com/quaytwin/quaytwin/internal/input/scenario"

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
