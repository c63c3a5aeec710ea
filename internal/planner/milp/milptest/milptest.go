// Package milptest gives tests a solver: the real CBC or HiGHS, or a script that imitates one.
package milptest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// Need gives CBC. Where that is not installed it skips the test, or fails it under CI=true.
func Need(t testing.TB) *milp.Solver {
	t.Helper()
	solver, err := milp.Find("cbc")
	if err != nil {
		need.Missing(t, "CBC: "+err.Error())
	}
	return solver
}

// Solve has CBC solve a model from cold and to the end.
func Solve(t testing.TB, m *milp.Model) milp.Result {
	t.Helper()
	result, err := Need(t).Solve(t.Context(), m, milp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Imitate puts a shell script on the PATH under a solver's name, until the test ends. The script
// runs in the folder of model.lp, and is expected to write solution.sol.
func Imitate(t testing.TB, name, script string) *milp.Solver {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the imitation of a solver is a shell script")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return findIn(t, dir, name)
}

// findIn puts dir first on the PATH until the test ends, and gives the solver that is in it.
func findIn(t testing.TB, dir, name string) *milp.Solver {
	t.Helper()
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	solver, err := milp.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}
