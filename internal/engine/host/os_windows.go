package host

import (
	"os"
	"syscall"
)

// SocketRoot is where go-plugin makes a directory, which stays empty: plugins here listen on TCP.
func SocketRoot() (string, error) { return os.TempDir(), nil }

// ownGroup keeps the console's Ctrl-C from a process, so that the host alone decides its end.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// killGroup kills only the leader. Its children see their standard input end.
func killGroup(leader *os.Process) error { return leader.Kill() }
