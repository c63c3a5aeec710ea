// Package quaylevel is the host's side of the quay level: ships at berths, and the cranes that work them.
package quaylevel

// Level is the quay level.
type Level struct{}

// Name is what results call the level.
func (Level) Name() string { return "quay" }
