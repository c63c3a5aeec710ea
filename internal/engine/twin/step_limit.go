package twin

import (
	"fmt"
	"strings"

	"github.com/quaytwin/quaytwin/core"
)

// maxStepsAlone is how many steps in a row a user's policy or further plugin may take while nothing
// else happens. A tide sampled every minute takes an eighth of that in the 90 days that a run waits.
const maxStepsAlone = 1_000_000

func isFurther(name string) bool { return strings.HasPrefix(name, "plugins.") }

// stepLimited is a plugin that cannot keep a run going for ever by itself. A model has no such limit,
// since it may well do all the work of a long run.
type stepLimited struct {
	core.Component
	alone core.Time
	steps int
}

func (s *stepLimited) Step(in core.Input, out *core.Output) error {
	if len(in.Inbox) > 0 || in.Alone != s.alone {
		s.alone, s.steps = in.Alone, 0
	}
	if s.steps++; s.steps > maxStepsAlone {
		return fmt.Errorf("it has taken %d steps while nothing else happened; a plugin that has no work left must not say that it is busy", maxStepsAlone)
	}
	return s.Component.Step(in, out)
}
