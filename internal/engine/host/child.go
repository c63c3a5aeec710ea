package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A child is a plugin's operating-system process. It is the runner that go-plugin is given in
// place of its own, which ends no grandchildren and does not tell how a process ended.
type child struct {
	cmd       *exec.Cmd
	life      context.Context
	guard     *guard
	socketDir string
	stdin     io.Closer
	handshake handshake
	output    tail

	gone  chan struct{}    // closed when the process has ended; nil until it has started
	state *os.ProcessState // how it ended
}

// newChild readies a process that is killed when life ends.
func newChild(life context.Context, command Command) *child {
	cmd := exec.CommandContext(life, command.Args[0], command.Args[1:]...)
	c := &child{cmd: cmd, life: life, guard: startGuard()}
	c.handshake.init(&c.output)
	cmd.Dir, cmd.SysProcAttr = command.Dir, pluginAttributes()
	cmd.Env = append(cmd.Environ(), fmt.Sprintf("%s=%s", keepVariable, command.keeper.announcement()))
	cmd.Stdout, cmd.Stderr = &c.handshake, &c.output
	cmd.Cancel = func() error { return killGroup(cmd.Process) }
	cmd.WaitDelay = 250 * time.Millisecond // a grandchild may hold the output open
	return c
}

// prepare takes what go-plugin adds to the environment, and the directory that it has made.
func (c *child) prepare(env []string, socketDir string) {
	c.guard.watchDir(socketDir)
	c.socketDir = socketDir
	c.cmd.Env = append(slices.DeleteFunc(c.cmd.Environ(), Withheld), env...)
}

// Withheld picks the variables that a plugin does not inherit: the tokens, and those that would
// make go-plugin's server expect what this host does not do, were the host itself a plugin.
func Withheld(variable string) bool {
	name, _, _ := strings.Cut(strings.ToUpper(variable), "=") // Windows ignores case
	return name == "INFLUX_TOKEN" || name == "QUAYTWIN_TOKEN" || name == "PLUGIN_CLIENT_CERT" || name == "PLUGIN_MULTIPLEX_GRPC"
}

// Start starts the process.
func (c *child) Start(context.Context) (err error) {
	// The plugin's standard input stays open, and empty, for as long as the host lives.
	if c.stdin, err = c.cmd.StdinPipe(); err != nil {
		return err
	}
	started := make(chan error)
	go c.run(started)
	return <-started
}

func (c *child) run(started chan<- error) {
	// Linux sends the parent-death signal when the thread that started a process ends, and not
	// only the whole host. So keep this thread until the process is gone.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := c.cmd.Start(); err != nil {
		started <- err
		return
	}
	c.guard.watchGroup(c.cmd.Process.Pid)
	c.gone = make(chan struct{})
	started <- nil

	_ = c.cmd.Wait()             // ProcessState says more
	_ = killGroup(c.cmd.Process) // as a rule the group is empty by now
	_ = c.removeSocket()         // finish tries again, and reports
	c.guard.stop()
	c.state = c.cmd.ProcessState
	c.handshake.close()
	close(c.gone)
}

// closeStdin closes the plugin's standard input, which tells it to exit.
func (c *child) closeStdin() { _ = c.stdin.Close() }

// exitsWithin waits for the process to end, but no longer than limit or its life.
func (c *child) exitsWithin(limit time.Duration) bool {
	select {
	case <-c.gone:
		return true
	case <-c.life.Done():
	case <-time.After(limit):
	}
	return false
}

// finish waits for the process, whose life must have ended, and clears up after it.
func (c *child) finish() error {
	if c.gone != nil {
		<-c.gone
	}
	defer c.guard.stop()
	return c.removeSocket()
}

func (c *child) removeSocket() error { return os.RemoveAll(c.socketDir) }

// whyNoHandshake finds the cause behind an error of go-plugin's start.
func (c *child) whyNoHandshake(err error) error {
	switch line := c.handshake.line(); {
	case c.gone == nil:
		return whyNotStarted(c.cmd, err)
	case line != "":
		return whyRefused(line, err)
	default:
		<-c.gone
		return fmt.Errorf("the process ended (%s) before its handshake", c.state)
	}
}

func whyNotStarted(cmd *exec.Cmd, err error) error {
	if _, statErr := os.Stat(cmd.Dir); cmd.Dir != "" && statErr != nil {
		return fmt.Errorf("its working directory: %w", statErr)
	}
	if errors.Is(err, exec.ErrNotFound) {
		return fmt.Errorf("%q is not on PATH; write ./%s for a file beside the scenario", cmd.Args[0], cmd.Args[0])
	}
	return err
}

// The rest of what go-plugin asks of a runner. It is shown the handshake and no other output, and
// it leaves the killing to the end of the child's life.

func (c *child) Wait(context.Context) error      { <-c.gone; return nil }
func (c *child) Kill(context.Context) error      { return nil }
func (c *child) Diagnose(context.Context) string { return "" }
func (c *child) Stdout() io.ReadCloser           { return c.handshake.reader }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (c *child) Name() string                    { return c.cmd.Path }

func (c *child) ID() string {
	if c.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(c.cmd.Process.Pid)
}

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

func (c *child) PluginToHost(network, address string) (string, string, error) {
	return network, address, checkLocal(network, address)
}
