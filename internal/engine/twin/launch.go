package twin

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/sdk"
)

// Transport says where the built-in components run. A user's own plugin is always a process.
type Transport string

// The transports. All give the same trace.
const (
	// Process is the default: a process for each component, but one for all those of a group.
	Process Transport = "process"
	// Isolated gives each a process of its own, whatever the groups.
	Isolated Transport = "isolated"
	// InProcess runs them inside the host.
	InProcess Transport = "in-process"
)

// ServeCommand is the hidden subcommand with which the binary serves built-in components, given the
// table and name of each.
var ServeCommand = []string{"plugin", "serve"}

// Serve does that subcommand's work. It returns only if its arguments are wrong.
func Serve(builtIn *scenario.Catalog, tablesAndNames []string) error {
	var components []core.Component
	for pair := range slices.Chunk(tablesAndNames, 2) {
		component, err := builtIn.New(pair[0], pair[len(pair)-1])
		if err != nil {
			return err
		}
		components = append(components, component)
	}
	if len(components) > 1 {
		HeapFloor()
	}
	sdk.ServeGroup(components...)
	return nil
}

// KeepPlugins lets the twins that start under the returned context use one another's plugin processes,
// where a plugin can forget a run. Call end after the last of them has closed.
func KeepPlugins(ctx context.Context) (_ context.Context, end func()) { return host.Keep(ctx) }

// A launcher makes the members of a twin, with one process for each group.
type launcher struct {
	scenario  *scenario.Scenario
	transport Transport
	// components are all the scenario's, each with the group that it runs in.
	components []scenario.Component
	// waiting has the components of each group that is running, from the next one to be asked for.
	waiting map[string][]*host.Process
	// early waits for a process that launchEarly has begun, by the name of its first component.
	early map[string]func() ([]*host.Process, error)
}

func newLauncher(s *scenario.Scenario, transport Transport) *launcher {
	return &launcher{
		scenario: s, transport: transport, components: grouped(s, transport),
		waiting: map[string][]*host.Process{}, early: map[string]func() ([]*host.Process, error){},
	}
}

func (l *launcher) launch(ctx context.Context, c scenario.Component) (m member, err error) {
	defer func() {
		if _, panicked := errors.AsType[*core.PanicError](err); panicked {
			err = fmt.Errorf("%s (%s) did not start: %w", c.Name, c.Use, err)
		}
	}()
	defer core.Recover(&err)
	m.Component = results.Component{Name: c.Name, Transport: string(Process)}
	if c.Command == nil && l.transport == InProcess {
		m.Transport = string(InProcess)
		m.component, err = l.scenario.Document.Catalog.New(c.Name, c.Use)
	} else {
		m.process, m.Group, err = l.process(ctx, c)
		m.component = m.process
	}
	if err != nil {
		return m, err
	}
	m.Use = m.component.Describe().Name
	if c.Command != nil && (m.component.Describe().Policy || isFurther(c.Name)) {
		m.component = &stepLimited{Component: m.component}
	}
	if c.Fallback != "" {
		m.withFallback, err = newWithFallback(ctx, m.component, c, l.scenario)
		m.component = m.withFallback
	}
	return m, err
}

// groupOf gives the group that c runs in, if any, and all the components of its process.
func (l *launcher) groupOf(c scenario.Component) (group string, together []scenario.Component) {
	together = []scenario.Component{c}
	if i := slices.IndexFunc(l.components, func(other scenario.Component) bool { return other.Name == c.Name }); i >= 0 {
		group = l.components[i].Group
	}
	if group != "" {
		together = slices.DeleteFunc(slices.Clone(l.components), func(other scenario.Component) bool { return other.Group != group })
	}
	return group, together
}

func (l *launcher) process(ctx context.Context, c scenario.Component) (p *host.Process, group string, err error) {
	group, together := l.groupOf(c)
	if wait := l.early[c.Name]; wait != nil {
		delete(l.early, c.Name)
		if l.waiting[group], err = wait(); err != nil {
			return nil, "", err
		}
	}
	if len(l.waiting[group]) == 0 {
		command, err := commandOf(l.scenario, group, together)
		if err == nil {
			l.waiting[group], err = host.LaunchGroup(ctx, command, len(together))
		}
		if err != nil {
			return nil, "", err
		}
	}
	p, l.waiting[group] = l.waiting[group][0], l.waiting[group][1:]
	return p, group, nil
}

func commandOf(s *scenario.Scenario, group string, together []scenario.Component) (host.Command, error) {
	first := together[0]
	command := host.Command{Name: first.Name, Args: first.Command, Dir: first.Dir, Timeout: s.PluginTimeout, Restarts: s.PluginRestarts}
	if group != "" {
		command.Name = "groups." + group
	}
	var builtIn []string
	for _, c := range together {
		command.SHA256, builtIn = append(command.SHA256, c.SHA256...), append(builtIn, c.Name, c.Use)
	}
	if first.Command != nil {
		return command, nil
	}
	self, err := os.Executable()
	command.Args = slices.Concat([]string{self}, ServeCommand, builtIn)
	return command, err
}
