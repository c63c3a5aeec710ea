// Package hinterlandlevel is the host's side of the hinterland level: the network that takes containers inland.
package hinterlandlevel

// Level is the hinterland level.
type Level struct{}

// Name is what results call the level.
func (Level) Name() string { return "hinterland" }
