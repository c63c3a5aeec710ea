package milptest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// NeedHiGHS puts the WebAssembly build of HiGHS, as tools/highs pins it, on the PATH until the test
// ends. Where that is not installed it skips the test, or fails it under CI=true.
func NeedHiGHS(t testing.TB) *milp.Solver {
	t.Helper()
	if runtime.GOOS == "windows" {
		need.Missing(t, "Unix, for the script that wraps HiGHS")
	}
	need.Program(t, "node")
	dir := filepath.Join(need.Repository(), "tools", "highs")
	if _, err := os.Stat(filepath.Join(dir, "node_modules", "highs")); err != nil {
		need.Missing(t, "HiGHS; run: task highs")
	}
	return findIn(t, dir, "highs")
}
