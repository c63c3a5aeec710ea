//go:build !linux && !darwin

package watch

import "os"

// isLocked leaves it to the system, as Windows refuses to open or read a locked file.
func isLocked(*os.File) bool { return false }
