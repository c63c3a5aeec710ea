//go:build !windows

package results

import (
	"os"
	"time"
)

// Here an open file never stands in the way of renaming.
var system = renamer{rename: os.Rename, inUse: func(error) bool { return false }, sleep: time.Sleep}
