//go:build linux || darwin

package watch

import (
	"errors"
	"os"
	"syscall"
)

// isLocked reports whether a writer has the file locked. It takes no lock for longer than it needs
// to ask, since that could make the writer fail.
func isLocked(f *os.File) bool {
	record := syscall.Flock_t{Type: syscall.F_RDLCK}
	if syscall.FcntlFlock(f.Fd(), syscall.F_GETLK, &record) == nil && record.Type != syscall.F_UNLCK {
		return true
	}
	err := syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB)
	if err == nil {
		_ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN) // closing the file does so too
	}
	return errors.Is(err, syscall.EWOULDBLOCK)
}
