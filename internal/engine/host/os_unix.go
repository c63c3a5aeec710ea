//go:build unix

package host

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// longestRoot is what the 103 bytes of a socket's path leave for the temporary directory.
const longestRoot = 103 - len("/plugin-dir4294967295/plugin4294967295")

// SocketRoot is where the sockets' directories are made: the temporary directory, or /tmp where
// that one's path would not fit in a socket's address or in the handshake's line.
func SocketRoot() (string, error) {
	root, err := filepath.Abs(os.TempDir())
	if err != nil || len(root) > longestRoot || strings.ContainsAny(root, "|\n") {
		root = "/tmp"
	}
	const writeAndSearch = 0o3
	if err := syscall.Access(root, writeAndSearch); err != nil {
		return "", fmt.Errorf("cannot make a socket in %s: %w; set TMPDIR to a directory whose path has at most %d bytes",
			root, err, longestRoot)
	}
	return root, nil
}

// ownGroup starts a process as the leader of a new process group, which its children then join.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// killGroup kills a leader and its group, whether they are running or stopped.
func killGroup(leader *os.Process) error {
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL) // fails where the group is empty
	return leader.Kill()                           // it may have left the group
}
