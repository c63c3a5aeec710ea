// Package host runs a component in a plugin process, and sees to it that the process ends.
package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// DefaultTimeout is how long a plugin may take over one reply, unless its Command says.
	DefaultTimeout = 30 * time.Second
	// handshakeTimeout is shorter, because a program that is no plugin never shakes hands.
	handshakeTimeout = 10 * time.Second
)

// A Command says how to start a plugin.
type Command struct {
	// Name is what errors call the plugin.
	Name string
	// Args is the program and its arguments. The program is looked up on PATH, or relative to
	// Dir where it has a slash.
	Args []string
	// Dir is the plugin's working directory. Empty means the host's.
	Dir string
	// Timeout bounds every single reply. Zero means [DefaultTimeout].
	Timeout time.Duration
	// Restarts is how often the plugin is started again for one request, after it has died, hung or
	// broken the protocol.
	Restarts int
	// SHA256 has checksums in hexadecimal, each of which must be that of a file that Args names.
	SHA256 []string

	// keeper, unless it is nil, may keep the process for another run.
	keeper *keeper
}

func (c Command) replyLimit() time.Duration { return cmp.Or(max(c.Timeout, 0), DefaultTimeout) }

func (c Command) handshakeLimit() time.Duration {
	if c.Timeout > DefaultTimeout {
		return c.Timeout
	}
	return min(c.replyLimit(), handshakeTimeout)
}

// Launch starts a plugin and asks it to describe itself. The plugin lives until Close, a fault or
// the end of ctx, and a call that ctx interrupts returns [context.Cause].
func Launch(ctx context.Context, command Command) (*Process, error) {
	group, err := LaunchGroup(ctx, command, 1)
	if err != nil {
		return nil, err
	}
	return group[0], nil
}

// LaunchGroup is Launch for a process that serves several components. Closing one closes all.
func LaunchGroup(ctx context.Context, command Command, members int) ([]*Process, error) {
	if members == 1 {
		command.keeper = keeperOf(ctx)
	}
	if l, spec := command.keeper.take(ctx, command); l != nil {
		return newSession(ctx, command, l, []core.Spec{spec}).members, nil
	}
	l, specs, err := launch(ctx, command, members)
	switch {
	case err == nil:
		return newSession(ctx, command, l, specs).members, nil
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case mistake.Is(err):
		return nil, err
	default:
		return nil, fmt.Errorf("plugin %s did not start: %w", command.Name, err)
	}
}

func launch(ctx context.Context, command Command, members int) (*link, []core.Spec, error) {
	if ctx.Err() != nil {
		return nil, nil, context.Cause(ctx)
	}
	if len(command.Args) == 0 {
		return nil, nil, errors.New("its command is empty")
	}
	sockets, err := SocketRoot()
	quickest, channelErr := channel.Quickest()
	if err = cmp.Or(err, channelErr, command.checkPins()); err != nil {
		return nil, nil, err
	}
	l := &link{caller: ctx}
	if command.keeper == nil {
		l.life, l.end = context.WithCancelCause(ctx)
	} else {
		l.life, l.end = context.WithCancelCause(context.WithoutCancel(ctx))
		l.attach(ctx)
	}
	l.child = newChild(l.life, command)
	l.client = newClient(l.child, sockets)
	go l.watchdog(command.replyLimit())

	specs := make([]core.Spec, members)
	err = l.connect(command.handshakeLimit(), quickest)
	for i := 0; i < members && err == nil; i++ {
		specs[i], err = l.describe(i)
	}
	if err != nil {
		return nil, nil, errors.Join(err, l.close())
	}
	// Nobody connects again, and a socket that is gone already cannot be left behind.
	_ = l.child.removeSocket() // close tries again, and reports
	return l, specs, nil
}

func (l *link) describe(member int) (core.Spec, error) {
	reply, err := l.exchange(&pb.Request{Member: uint32(member), Kind: &pb.Request_Describe{Describe: &pb.Describe{}}})
	switch {
	case err != nil:
		return core.Spec{}, err
	case reply.GetSpec() == nil:
		return core.Spec{}, l.failProtocol(wrongKind("describe", reply))
	}
	l.renewable = reply.Renewable
	return wire.DecodeSpec(reply.GetSpec()), nil
}

// newClient sets go-plugin to start c and connect to it. Nothing happens until it is used.
func newClient(c *child, sockets string) *plugin.Client {
	return plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		GRPCDialOptions:  wire.DialOptions(),
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: sockets},
		RunnerFunc: func(_ hclog.Logger, template *exec.Cmd, socketDir string) (runner.Runner, error) {
			c.prepare(template.Env, socketDir)
			return c, nil
		},
		SkipHostEnv:  true,
		StartTimeout: math.MaxInt64, // connect keeps the time, and words the error
		SyncStdout:   &c.output,
		SyncStderr:   &c.output,
		Logger:       hclog.NewNullLogger(),
	})
}

// connect starts the process, waits for its handshake and opens the stream.
func (l *link) connect(limit time.Duration, quickest pb.Channel) error {
	timer := time.AfterFunc(limit, func() {
		l.end(fmt.Errorf("no handshake in %v; check that the command serves a quaytwin plugin, "+
			"or raise the scenario's plugin_timeout%s if it needs longer", limit, raiseAbove(limit)))
	})
	defer timer.Stop()

	if _, err := l.client.Start(); err != nil {
		return l.fail(l.child.whyNoHandshake(err))
	}
	stream, err := openStream(l.life, l.client)
	if err != nil {
		return l.fail(l.whyBroken(err))
	}
	l.stream = channel.NewHost(stream, quickest, l.child.socketDir)
	return nil
}

// raiseAbove says how far plugin_timeout must be raised to lengthen a handshake of the given limit.
func raiseAbove(limit time.Duration) string {
	if limit == handshakeTimeout {
		return " above " + DefaultTimeout.String()
	}
	return ""
}

func openStream(ctx context.Context, client *plugin.Client) (pb.Component_RunClient, error) {
	conn, err := client.Client()
	if err != nil {
		return nil, err
	}
	service, err := conn.Dispense(wire.PluginName)
	if err != nil {
		return nil, err
	}
	component, ok := service.(pb.ComponentClient)
	if !ok {
		return nil, fmt.Errorf("go-plugin dispensed a %T", service)
	}
	return component.Run(ctx)
}
