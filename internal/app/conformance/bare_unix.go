//go:build unix

package conformance

import (
	"os/exec"
	"syscall"
)

// inOwnGroup makes a process lead a group, and gives the way to kill what it has started.
func inOwnGroup(cmd *exec.Cmd) (killGroup func()) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // fails where the group is empty
}
