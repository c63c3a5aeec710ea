package influxtest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/rogpeppe/go-internal/lockedfile"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// Executable builds influxd as tools/influxd pins it, and returns its path in Go's build cache.
// The first build on a machine takes minutes, and later ones about a second.
var Executable = sync.OnceValues(func() (string, error) {
	module := filepath.Join(need.Repository(), "tools", "influxd")
	if _, err := os.Stat(module); err != nil {
		return "", errors.New("tools/influxd is not here or above; run this inside the quaytwin repository")
	}
	// Test packages run side by side. Each would otherwise compile the same code, and one could
	// start the executable while another is writing it.
	lock := filepath.Join(os.TempDir(), fmt.Sprintf("quaytwin-influxd-%d.lock", os.Getuid()))
	unlock, err := lockedfile.MutexAt(lock).Lock()
	if err != nil {
		return "", err
	}
	defer unlock()

	var complaints bytes.Buffer
	build := exec.Command("go", "tool", "-n", "influxd")
	build.Dir, build.Stderr = module, &complaints
	build.Env = append(build.Environ(), "CGO_ENABLED=0", "GOWORK=off")
	path, err := build.Output()
	if err != nil {
		return "", fmt.Errorf("building influxd in %s: %w\n%s", module, err, &complaints)
	}
	return strings.TrimSpace(string(path)), nil
})
