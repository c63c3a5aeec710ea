package conformance

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-plugin"

	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
)

var handshakeLine = regexp.MustCompile(`1\|\d+\|(unix|tcp)\|([^|]+)\|grpc`)

// A bareProcess is a plugin started without package host. That package always kills a plugin in the
// end, which would hide whether it exits by itself.
type bareProcess struct {
	cmd              *exec.Cmd
	stdin            io.Closer
	network, address string
	life             context.Context
	gone             chan struct{}
	// end kills what is left of it, and waits.
	end func()
}

// startBare starts the plugin and reads its handshake.
func (t *pluginTest) startBare(ctx context.Context) (_ *bareProcess, err error) {
	root, err := host.SocketRoot()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(root, "plugin-dir")
	if err != nil {
		return nil, err
	}
	life, kill := context.WithTimeout(ctx, max(t.Timeout, host.DefaultTimeout)+exitLimit)
	p := &bareProcess{cmd: exec.CommandContext(life, t.Command[0], t.Command[1:]...), life: life, gone: make(chan struct{})}
	p.end = func() {
		kill()
		<-p.gone
		_ = os.RemoveAll(dir) // it is a temporary one
	}
	stdout, err := p.start(dir)
	if err == nil {
		err = p.shakeHands(stdout)
	}
	if err != nil {
		p.end()
		return nil, err
	}
	return p, nil
}

func (p *bareProcess) start(socketDir string) (_ io.Reader, err error) {
	p.cmd.Env = append(slices.DeleteFunc(os.Environ(), host.Withheld), wire.CookieKey+"="+wire.CookieValue,
		fmt.Sprint("PLUGIN_PROTOCOL_VERSIONS=", wire.Version), plugin.EnvUnixSocketDir+"="+socketDir,
		"PLUGIN_MIN_PORT=10000", "PLUGIN_MAX_PORT=25000")
	stdout, writer := io.Pipe()
	p.cmd.Stdout, p.cmd.WaitDelay = writer, 250*time.Millisecond // a grandchild may hold the output open
	killGroup := inOwnGroup(p.cmd)
	if p.stdin, err = p.cmd.StdinPipe(); err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		close(p.gone)
		return nil, err
	}
	go func() {
		_ = p.cmd.Wait() // ProcessState says more
		killGroup()
		_ = writer.Close() // always nil
		close(p.gone)
	}()
	return stdout, nil
}

func (p *bareProcess) shakeHands(stdout io.Reader) error {
	defer func() { go io.Copy(io.Discard, stdout) }() //nolint:errcheck // it only keeps the plugin from blocking
	for lines := bufio.NewReader(stdout); p.network == ""; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return errors.New("it gives no handshake when it is started again")
		}
		if match := handshakeLine.FindStringSubmatch(strings.TrimSpace(line)); match != nil {
			p.network, p.address = match[1], match[2]
		}
	}
	if at, err := netip.ParseAddrPort(p.address); p.network == "tcp" && (err != nil || !at.Addr().IsLoopback()) {
		return fmt.Errorf("it listens on %s, which is not a loopback address", p.address)
	}
	return nil
}

func (p *bareProcess) exitsWithin(limit time.Duration) bool {
	select {
	case <-p.gone:
		return p.life.Err() == nil
	case <-time.After(limit):
		return false
	}
}
