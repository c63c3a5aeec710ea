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

// A guard clears up after a host that is killed outright. Nothing in the host can do that, and the
// plugin may be stopped, or a stranger's, or have children. So it is a process: a sleeping shell.
//
// Where there is no shell the guard is nil and does nothing, and plugins see to their own end.
type guard struct {
	cmd       *exec.Cmd
	orders    io.Writer
	dismissed sync.Once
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

// dismiss ends the guard without its doing anything. Call it as soon as the group is empty, for
// the group's number may then go to another.
func (g *guard) dismiss() {
	if g != nil {
		g.dismissed.Do(func() {
			_ = g.cmd.Process.Kill() // fails only if it is dead already
			_ = g.cmd.Wait()         // says that it was killed
		})
	}
}
