package twin

import (
	"context"
	"sync"

	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// launchEarly starts the processes of all built-in components side by side, before the first is asked
// for. A user's plugin starts in its turn, because two copies of it might write the same files.
func (l *launcher) launchEarly(ctx context.Context, wanted []scenario.Component) {
	if l.transport == InProcess {
		return
	}
	for _, c := range wanted {
		group, together := l.groupOf(c)
		if c.Command != nil || together[0].Name != c.Name {
			continue
		}
		if command, err := commandOf(l.scenario, group, together); err == nil { // or else its turn reports it
			wait := sync.OnceValues(func() ([]*host.Process, error) { return host.LaunchGroup(ctx, command, len(together)) })
			l.early[c.Name] = wait
			go func() { _, _ = wait() }()
		}
	}
}

// closeUnused ends the early processes that nobody asked for, because another component failed first.
func (l *launcher) closeUnused() {
	for _, wait := range l.early {
		if processes, err := wait(); err == nil {
			_ = processes[0].Close() // the first failure is the one to report
		}
	}
}
