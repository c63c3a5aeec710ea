// Package pytest finds a Python for the tests that need one.
package pytest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Need gives a Python that has the modules. Where there is none it skips the test, or under
// CI=true fails it. Debian's packages install for the system's Python, which may not be first on PATH.
func Need(t testing.TB, modules ...string) string {
	t.Helper()
	imports := "import " + strings.Join(modules, ", ")
	for _, python := range []string{"python3", "/usr/bin/python3", "python"} {
		if exec.CommandContext(t.Context(), python, "-c", imports).Run() == nil {
			return python
		}
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("needs a Python that can %s", imports)
	return ""
}
