package milptest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// startDir is noted before any test can change directory.
var startDir, _ = os.Getwd()

// NeedHiGHS puts the WebAssembly build of HiGHS, as tools/highs pins it, on the PATH until the test
// ends. Where that is not installed it skips the test, or fails it under CI=true.
func NeedHiGHS(t testing.TB) *milp.Solver {
	t.Helper()
	dir, err := highsFolder()
	need(t, err)
	return findIn(t, dir, "highs")
}

func highsFolder() (string, error) {
	if runtime.GOOS == "windows" {
		return "", errors.New("the wrapper of HiGHS is a script for Unix")
	}
	if _, err := exec.LookPath("node"); err != nil {
		return "", fmt.Errorf("HiGHS needs Node.js: %w", err)
	}
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		folder := filepath.Join(dir, "tools", "highs")
		if _, err := os.Stat(filepath.Join(folder, "node_modules", "highs")); err == nil {
			return folder, nil
		}
	}
	return "", errors.New("HiGHS is not installed; run: task highs")
}
