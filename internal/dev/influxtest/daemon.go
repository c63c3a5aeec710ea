package influxtest

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	startTimeout = time.Minute
	stopTimeout  = 10 * time.Second
)

// Config describes an influxd.
type Config struct {
	// Dir holds its data.
	Dir string
	// Port is on 127.0.0.1. Zero takes a free one.
	Port int
	// Auth makes it ask for a user and password.
	Auth bool
	// Flux makes it answer Flux as well as InfluxQL, which slows its start by seconds.
	Flux bool
}

// The first address is that of the backup service, which cannot be turned off.
const configFile = `reporting-disabled = true
bind-address = "127.0.0.1:0"

[meta]
dir = "meta"

[data]
dir = "data"
wal-dir = "wal"
query-log-enabled = false

[http]
bind-address = "127.0.0.1:%d"
auth-enabled = %t
flux-enabled = %t
log-enabled = false
pprof-enabled = false

[monitor]
store-enabled = false

[logging]
format = "logfmt"
`

// A Daemon is a running influxd.
type Daemon struct {
	Port int
	// Exited is closed when the process has ended.
	Exited <-chan struct{}

	process *os.Process
}

// Launch starts influxd, building it if need be, and returns once it listens.
func Launch(config Config) (*Daemon, error) {
	cmd, err := command(config)
	if err != nil {
		return nil, err
	}
	log, err := cmd.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	release := tether(cmd.Process)
	timeout := time.AfterFunc(startTimeout, func() { _ = cmd.Process.Kill() })
	port, err := awaitPort(log)
	timeout.Stop()

	exited := make(chan struct{})
	go func() {
		defer close(exited)
		_, _ = io.Copy(io.Discard, log)
		_ = cmd.Wait()
		release()
	}()
	d := &Daemon{Port: port, Exited: exited, process: cmd.Process}
	if err != nil {
		d.Stop()
		return nil, err
	}
	return d, nil
}

func command(config Config) (*exec.Cmd, error) {
	executable, err := Executable()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(config.Dir, 0o700); err != nil {
		return nil, err
	}
	settings := fmt.Appendf(nil, configFile, config.Port, config.Auth, config.Flux)
	if err := os.WriteFile(filepath.Join(config.Dir, "influxdb.conf"), settings, 0o600); err != nil {
		return nil, err
	}
	cmd := exec.Command(executable, "run", "-config", "influxdb.conf")
	cmd.Dir = config.Dir
	// Any INFLUXDB_ variable would override the file, and could open a port to the world.
	cmd.Env = []string{}
	return cmd, nil
}

var listening = regexp.MustCompile(`msg="Listening on HTTP".* addr=127\.0\.0\.1:(\d+)`)

// awaitPort trusts only the log. A probe of the port could be answered by another server.
func awaitPort(log io.Reader) (int, error) {
	var seen []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			return strconv.Atoi(match[1])
		}
		seen = append(seen, lines.Text())
	}
	return 0, fmt.Errorf("influxd did not start; its last words:\n%s", strings.Join(seen[max(0, len(seen)-3):], "\n"))
}

// tether has process killed if we die without cleaning up, as a test that times out does. A shell
// waits on a pipe that closes only when we are gone. Where there is no shell it does nothing.
func tether(process *os.Process) (release func()) {
	watcher := exec.Command("sh", "-c", `read -r _; kill -9 "$0"`, strconv.Itoa(process.Pid))
	if _, err := watcher.StdinPipe(); err != nil || watcher.Start() != nil {
		return func() {}
	}
	return func() {
		_ = watcher.Process.Kill()
		_ = watcher.Wait()
	}
}

// URL is where the daemon listens.
func (d *Daemon) URL() string { return "http://127.0.0.1:" + strconv.Itoa(d.Port) }

// Stop ends the process, gently if it can, and waits for it. A second call does nothing.
func (d *Daemon) Stop() {
	if d.process.Signal(os.Interrupt) == nil {
		select {
		case <-d.Exited:
		case <-time.After(stopTimeout):
		}
	}
	_ = d.process.Kill()
	<-d.Exited
}
