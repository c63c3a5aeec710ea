// Package need lets a test say what it needs beyond Go: a program, a file or much time.
// A test whose need is not met is skipped with the reason. Under CI=true nothing is skipped:
// a missing program or file fails the test, and the slow tests run.
package need

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func underCI() bool { return os.Getenv("CI") == "true" }

func slowTestsRun() bool { return underCI() || os.Getenv("QUAYTWIN_SLOW") == "1" }

// Slow skips a long test, unless QUAYTWIN_SLOW=1 or CI=true.
func Slow(t testing.TB) {
	t.Helper()
	if !slowTestsRun() {
		t.Skip("slow; set QUAYTWIN_SLOW=1 to run it, as .ci/run does")
	}
}

// Sweep gives the size of a sweep: whole where the slow tests run, and otherwise sample.
func Sweep[T any](sample, whole T) T {
	if slowTestsRun() {
		return whole
	}
	return sample
}

// Sample gives all the cases where the slow tests run, and otherwise the first n.
func Sample[T any](n int, cases []T) []T { return Sweep(cases[:min(n, len(cases))], cases) }

// Missing ends a test that lacks something: it skips it, or under CI=true fails it.
func Missing(t testing.TB, what string) {
	t.Helper()
	if underCI() {
		t.Fatal("needs " + what)
	}
	t.Skip("needs " + what)
}

// Program gives the path of the first of the named programs that is on the PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, strings.Join(names, " or ")+" on the PATH")
	return ""
}

// Python gives a Python that has the modules. Debian's packages install for the system's Python,
// which may not be first on the PATH.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	imports := "import " + strings.Join(modules, ", ")
	for _, python := range []string{"python3", "/usr/bin/python3", "python"} {
		if exec.CommandContext(t.Context(), python, "-c", imports).Run() == nil {
			return python
		}
	}
	Missing(t, "a Python that can "+imports)
	return ""
}

// Shared gives the absolute path of a file or folder such as "data/salvador" in ../shared, the
// folder beside the repository that holds data which is not ours to publish.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Repository(), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(t, fmt.Sprintf("../shared/%s, which is not ours to publish: %v", name, err))
	}
	return path
}

// startDir is noted before any test can change directory.
var startDir, _ = os.Getwd()

// Repository gives the top folder of the repository: the nearest one with a go.mod, from where the
// program started upwards. Outside any module it gives the folder where the program started.
func Repository() string {
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	return startDir
}
