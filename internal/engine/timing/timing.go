// Package timing measures the wall time that a component computes for. It does so from outside, so
// that no component reads a clock.
package timing

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
)

// Reading the clock twice takes a third as long as the quickest steps. So after the first few
// thousand, quick steps are timed only now and then: at a prime stride, to fall in with no rhythm.
const (
	firstSteps = 4096
	quick      = 10 * time.Microsecond
	stride     = 31
)

// Timed is a component with an account of its steps.
type Timed struct {
	core.Component
	Steps int64
	Spent time.Duration
	// Instants may be nil, or shared with other components.
	Instants *Instants
}

// Instants counts the instants at which any of some components was stepped.
type Instants struct {
	Count int
	last  core.Time
}

// Step implements core.Component.
func (t *Timed) Step(in core.Input, out *core.Output) error {
	if n := t.Instants; n != nil && (n.Count == 0 || in.Now != n.last) {
		n.Count, n.last = n.Count+1, in.Now
	}
	weight := time.Duration(1)
	if t.Steps++; t.Steps > firstSteps && t.Spent < quick*time.Duration(t.Steps) {
		if weight = stride; t.Steps%stride != 0 {
			return t.Component.Step(in, out)
		}
	}
	began := time.Now()
	err := t.Component.Step(in, out)
	t.Spent += weight * time.Since(began)
	return err
}
