package twin

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
)

// A Stopwatch measures the wall time that a run's policies take. It does so from outside, so that
// no policy reads a clock and none can report a time of its own.
type Stopwatch struct {
	spent    time.Duration
	instants int
	last     core.Time
}

// PerDecision is the time in the policies' steps, over the instants at which they were stepped.
func (s *Stopwatch) PerDecision() time.Duration { return s.spent / time.Duration(max(s.instants, 1)) }

// timed is a policy under a stopwatch.
type timed struct {
	core.Component
	watch *Stopwatch
}

func (t timed) Step(in core.Input, out *core.Output) error {
	if t.watch.instants == 0 || in.Now != t.watch.last {
		t.watch.instants, t.watch.last = t.watch.instants+1, in.Now
	}
	began := time.Now()
	err := t.Component.Step(in, out)
	t.watch.spent += time.Since(began)
	return err
}
