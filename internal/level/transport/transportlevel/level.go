// Package transportlevel is the host's side of the transport level: single containers between quay and stack.
package transportlevel

// Level is the transport level.
type Level struct{}

// Name is what results call the level.
func (Level) Name() string { return "transport" }
