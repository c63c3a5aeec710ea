package results

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

var system = renamer{rename: renameInFolder, inUse: inUse, sleep: time.Sleep}

// renameInFolder uses an os.Root because that asks Windows for POSIX semantics. Unlike os.Rename,
// it can replace a file that was opened through a Root, as the dashboard's are.
func renameInFolder(from, to string) error {
	folder, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer folder.Close()
	if folder.Rename(filepath.Base(from), filepath.Base(to)) == nil {
		return nil
	}
	return os.Rename(from, to) // for a file system that has no such semantics
}

func inUse(err error) bool {
	const sharingViolation = syscall.Errno(32) // ERROR_SHARING_VIOLATION
	return errors.Is(err, syscall.ERROR_ACCESS_DENIED) || errors.Is(err, sharingViolation)
}
