package host

import (
	"fmt"
	"io"
	"os/exec"
	"sync"
)

// guardScript is told a directory and a process group, a line each, and then waits for the end of
// its input. That comes only if the host dies.
const guardScript = `
trap '' HUP INT TERM
IFS= read -r dir || exit
if read -r group; then
	read -r nothing
	kill -s KILL -- "-$group"
fi
rm -rf -- "$dir" || { sleep 1; rm -rf -- "$dir"; }
`

// A guard is a shell process that kills the plugin and removes its socket if the host is killed
// outright. The host can do nothing by then, and the plugin cannot be relied on: it may be suspended,
// badly written, or have children of its own.
//
// Where there is no shell the guard is nil and does nothing, and a plugin must exit by itself.
type guard struct {
	cmd      *exec.Cmd
	orders   io.Writer
	stopOnce sync.Once
}

func startGuard() *guard {
	cmd := exec.Command("/bin/sh", "-c", guardScript, "quaytwin-guard")
	cmd.Env = []string{"PATH=/usr/bin:/bin"}
	cmd.SysProcAttr = ownGroup() // out of reach of a signal to the host's group
	orders, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return nil
	}
	return &guard{cmd: cmd, orders: orders}
}

// watchDir names the directory to remove. Its path holds no newline: see SocketRoot.
func (g *guard) watchDir(dir string) { g.tell(dir) }

// watchGroup names the process group to kill. It comes after watchDir.
func (g *guard) watchGroup(id int) { g.tell(id) }

func (g *guard) tell(line any) {
	if g != nil {
		_, _ = fmt.Fprintln(g.orders, line) // the run can do without a guard that was killed
	}
}

// stop ends the guard without its doing anything. Call it as soon as the group is empty, for
// the group's number may then go to another.
func (g *guard) stop() {
	if g != nil {
		g.stopOnce.Do(func() {
			_ = g.cmd.Process.Kill() // fails only if it is dead already
			_ = g.cmd.Wait()         // says that it was killed
		})
	}
}
