package host

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A site is a temporary directory of one test's own. It is also the TMPDIR of the processes that
// the test starts, by which they are found.
type site string

func newSite(t *testing.T) site {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "site") // t.TempDir can be too long for a socket
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	t.TempDir() // fixes its own place before TMPDIR changes
	t.Setenv("TMPDIR", dir)
	return site(dir)
}

// processes lists those that live on the site. The dead have no environment.
func (s site) processes() (pids []int) {
	files, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, file := range files {
		if env, _ := os.ReadFile(file); bytes.Contains(env, []byte("TMPDIR="+s+"\x00")) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
			pids = append(pids, pid)
		}
	}
	return pids
}

func (s site) sockets() []string {
	sockets, _ := filepath.Glob(string(s) + "/*/*")
	return sockets
}

func (s site) wantClear(t *testing.T) {
	t.Helper()
	eventually(t, "no process is left", func() bool { return len(s.processes()) == 0 })
	eventually(t, "no file is left", func() bool {
		files, err := os.ReadDir(string(s))
		return err == nil && len(files) == 0
	})
}

// wrapped starts args from a script that leaves a further child of its own about.
func wrapped(script string, args []string) []string {
	return append([]string{"sh", "-c", "sleep 60 & " + script, "wrapper"}, args...)
}

// stop stops a process group, and waits until its leader has taken the signal.
func stop(t *testing.T, leader int) {
	t.Helper()
	must(t, syscall.Kill(-leader, syscall.SIGSTOP))
	eventually(t, "the plugin is stopped", func() bool {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", leader))
		for _, thread := range threads {
			if stat, _ := os.ReadFile(thread); !bytes.Contains(stat, []byte(") T ")) {
				return false
			}
		}
		return true
	})
}

func TestNothingIsLeft(t *testing.T) {
	for name, end := range map[string]func(*testing.T, *Process, context.CancelFunc){
		"closed":    func(t *testing.T, p *Process, _ context.CancelFunc) { must(t, p.Close()) },
		"cancelled": func(_ *testing.T, _ *Process, cancel context.CancelFunc) { cancel() },
		"died": func(t *testing.T, p *Process, _ context.CancelFunc) {
			wantError(t, tell(p, "exit"), "exit status 3")
		},
		"killed": func(t *testing.T, p *Process, _ context.CancelFunc) {
			must(t, syscall.Kill(-p.link.child.cmd.Process.Pid, syscall.SIGKILL))
			wantError(t, tell(p, "spin"), "signal: killed")
		},
		"stopped, then stepped": func(t *testing.T, p *Process, _ context.CancelFunc) {
			stop(t, p.link.child.cmd.Process.Pid)
			impatient(p)
			wantError(t, tell(p, strings.Repeat("more than a socket holds", 1<<18)), "no reply in 200ms")
		},
		"stopped, then closed": func(t *testing.T, p *Process, _ context.CancelFunc) {
			stop(t, p.link.child.cmd.Process.Pid)
			must(t, p.Close())
		},
	} {
		t.Run(name, func(t *testing.T) {
			site := newSite(t)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p := launchCommand(ctx, t, Command{Args: wrapped(`"$@"; exit $?`, playing(t, "puppet"))})
			eventually(t, "script, child and plugin run", func() bool { return len(site.processes()) == 3 })
			end(t, p, cancel)
			site.wantClear(t)
			eventually(t, "the guard is gone", func() bool { return !exists(fmt.Sprint("/proc/", p.link.child.guard.cmd.Process.Pid)) })
		})
	}
}

func TestNothingIsLeftOfAFailedLaunch(t *testing.T) {
	site := newSite(t)
	for _, args := range [][]string{
		{"./no-such-plugin"}, wrapped(`"$@"`, playing(t, "crash")), wrapped(`"$@"`, playing(t, "print", "1|2|unix|none|grpc")),
	} {
		_, err := Launch(t.Context(), Command{Args: args})
		wantError(t, err, "did not start")
		site.wantClear(t)
	}
}

func TestNothingIsLeftOfAKilledHost(t *testing.T) {
	// This stranger listens, but its handshake never reaches the host.
	unheard := wrapped(`echo $$ >group; "$@" >/dev/null; exit $?`, playing(t, "stranger", "empty"))
	for name, c := range map[string]struct {
		plugin           []string
		unheard, stopped bool
	}{
		"in a step":               {plugin: playing(t, "puppet")},
		"wrapped and stopped":     {plugin: wrapped(`echo $$ >group; "$@"; exit $?`, playing(t, "puppet")), stopped: true},
		"stranger, in handshake":  {plugin: unheard, unheard: true},
		"stranger, stopped there": {plugin: unheard, unheard: true, stopped: true},
	} {
		t.Run(name, func(t *testing.T) {
			site := newSite(t)
			host := command(append(playing(t, "host", "spin stuck"), c.plugin...))
			host.Dir, host.Stderr, host.SysProcAttr = t.TempDir(), os.Stderr, ownGroup()
			must(t, host.Start())
			t.Cleanup(func() { _, _ = host.Process.Kill(), host.Wait() })
			eventually(t, "the plugin is in place", func() bool {
				return exists(filepath.Join(host.Dir, "stuck")) || c.unheard && len(site.sockets()) > 0
			})
			if c.stopped {
				text, err := os.ReadFile(filepath.Join(host.Dir, "group"))
				must(t, err)
				group, err := strconv.Atoi(strings.TrimSpace(string(text)))
				must(t, err)
				stop(t, group)
			}
			must(t, syscall.Kill(-host.Process.Pid, syscall.SIGKILL))
			site.wantClear(t)
		})
	}
}

// serveUnguarded starts a plugin with nothing to end it but the sdk, and waits for its socket.
func serveUnguarded(t *testing.T, s site) (socket string, stdin io.Closer) {
	t.Helper()
	dir, err := os.MkdirTemp(string(s), "plugin-dir")
	must(t, err)
	cmd := command(playing(t, "puppet"))
	cmd.Env = append(os.Environ(), wire.CookieKey+"="+wire.CookieValue, "PLUGIN_UNIX_SOCKET_DIR="+dir)
	stdin, err = cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	return strings.Split(line, "|")[3], stdin
}

func TestPluginExitsIfItsHostGoesBeforeTheStream(t *testing.T) {
	site := newSite(t)
	_, stdin := serveUnguarded(t, site)
	must(t, stdin.Close())
	site.wantClear(t)
}

func TestStuckPluginExitsWhenItsStreamBreaks(t *testing.T) {
	site := newSite(t)
	socket, _ := serveUnguarded(t, site)
	conn, err := grpc.NewClient("unix://"+socket, grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(t, err)
	stream, err := pb.NewComponentClient(conn).Run(t.Context())
	must(t, err)
	stuck := filepath.Join(t.TempDir(), "stuck")
	inbox, err := wire.EncodeMessages(remark("spin " + stuck).Inbox)
	must(t, err)
	must(t, stream.Send(&pb.Request{Kind: &pb.Request_Step{Step: &pb.Step{Inbox: inbox}}}))
	eventually(t, "the plugin is stuck", func() bool { return exists(stuck) })
	must(t, conn.Close())
	site.wantClear(t)
}

func TestAwkwardTemporaryDirectories(t *testing.T) {
	for _, name := range []string{strings.Repeat("long", 40), "a|b", "a b"} {
		dir := filepath.Join(string(newSite(t)), name)
		must(t, os.Mkdir(dir, 0o700))
		t.Setenv("TMPDIR", dir)
		must(t, tell(launchPart(t, "puppet"), "rest"))
	}
	t.Setenv("TMPDIR", filepath.Join(string(newSite(t)), "gone"))
	_, err := Launch(t.Context(), Command{Args: playing(t, "puppet")})
	wantError(t, err, "cannot make a socket", "gone", "set TMPDIR")
}

func TestProgramIsRelativeToDir(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("port", 0o700))
	must(t, os.Symlink(playing(t)[0], "port/tide"))
	p := launchCommand(t.Context(), t, Command{Args: []string{"./tide", "play", "puppet"}, Dir: "port"})
	if name := p.Describe().Name; name != "puppet" {
		t.Errorf("launched %q", name)
	}
}
