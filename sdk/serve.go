package sdk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

const startedByHand = `This program is a quaytwin plugin: quaytwin starts it, and it does nothing alone.
To use it, name it in a component's table of a scenario:

    command = [%q]
`

// Serve makes this process a plugin that serves c, and is all that a plugin's main need call. It
// never returns: the process exits when the run is over or the host has gone, whatever c is doing.
//
// What c prints is kept by the host, which shows the last lines if the plugin dies or hangs.
// Standard input belongs to Serve.
func Serve(c core.Component) { ServeGroup(c) }

// ServeNew is [Serve] for a plugin whose process may serve one run after another, which makes forecasts,
// calibrations and studies quicker. It calls newComponent for each run. The component must keep all
// that a run changes, its settings included, in itself and not in package-level variables.
func ServeNew(newComponent func() core.Component) {
	r := newResponder([]core.Component{newComponent()})
	r.newComponent = newComponent
	serve(r)
}

// ServeGroup is [Serve] for the components of one of a scenario's groups, which must be given in the
// order in which they step: berth, crane, truck, hinterland, those three levels' policies, and then
// further plugins by name. They run ahead together, until a message leaves the group.
func ServeGroup(components ...core.Component) { serve(newResponder(components)) }

func serve(r responder) {
	if os.Getenv(wire.CookieKey) != wire.CookieValue {
		fmt.Fprintf(os.Stderr, startedByHand, os.Args[0])
		os.Exit(2)
	}
	// Writing to a dead host must not end the process before it has removed its socket.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go exitWithHost(os.Stdin)
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.Plugins(&server{responder: r, stdout: os.Stdout, stderr: os.Stderr}),
		GRPCServer:      wire.NewServer,
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: os.Stderr, DisableTime: true}),
	})
	exit(1) // go-plugin could not listen, and has said why
}

// exitWithHost waits for the end of standard input. The host holds the other end of that pipe and
// never writes, so the end comes when the host does, however it dies and whatever wraps the plugin.
func exitWithHost(stdin *os.File) {
	// A script that starts the plugin in the background gives it the null device instead.
	if info, err := stdin.Stat(); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		_, _ = io.Copy(io.Discard, stdin) // an error means the same as the end
		exit(0)
	}
}

// exit removes the directory that the host made for the socket, and ends the process.
func exit(status int) {
	if dir := os.Getenv(plugin.EnvUnixSocketDir); strings.HasPrefix(filepath.Base(dir), "plugin-dir") {
		_ = os.RemoveAll(dir) // nobody is left to tell
	}
	os.Exit(status)
}

// server serves the one stream of the process.
type server struct {
	pb.UnimplementedComponentServer
	responder
	stdout, stderr *os.File
}

func (s *server) Run(stream pb.Component_RunServer) error {
	// go-plugin has replaced both with pipes that it relays over gRPC. That would lose the last output
	// before a crash, so the originals are put back.
	os.Stdout, os.Stderr = s.stdout, s.stderr
	context.AfterFunc(stream.Context(), func() {
		time.Sleep(200 * time.Millisecond) // for gRPC to tell the host why the stream broke
		exit(1)
	})
	host := channel.NewPlugin(stream)
	for {
		request, err := host.Recv()
		if errors.Is(err, io.EOF) {
			exit(0)
		}
		if err != nil {
			return err
		}
		if err := host.Send(s.respond(request)); err != nil {
			return err
		}
		s.groupRun.prefetch()
	}
}
