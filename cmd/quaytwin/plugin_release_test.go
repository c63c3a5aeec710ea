package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// releaseTree unpacks the source of the release, and gives its folder.
func releaseTree(t *testing.T) string {
	const release = "838956242c79378cebd36676002aeda9b3b9930d"
	git, dir := need.Program(t, "git"), t.TempDir()
	archive := filepath.Join(t.TempDir(), "release.tar")
	if output, err := exec.CommandContext(t.Context(), git, "-C", inRepository(t, "."), "archive", "-o", archive, release).CombinedOutput(); err != nil {
		need.Missing(t, "the release's commit in the repository's history: "+string(output))
	}
	tool(t, nil, need.Program(t, "tar"), "-xf", archive, "-C", dir)
	return dir
}

func TestTheReleasesGoPolicyRunsAsBuiltThenAndRebuilt(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	module := filepath.Join(releaseTree(t), "examples/go-policy")
	decidesAsTheRulesDo(t, nil, buildIn(t, module))

	// Its own go.mod and go.sum must still do, with only the path to this module changed.
	writeFile(t, module, "go.mod", strings.Replace(readText(t, filepath.Join(module, "go.mod")), "../..", inRepository(t, "."), 1))
	decidesAsTheRulesDo(t, nil, buildIn(t, module))
}

func TestTheReleasesPythonPluginsRunOnItsPackageAndOnTodays(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	release := releaseTree(t)
	python, today := pythonFromSource(t)
	for _, env := range [][]string{{"PYTHONPATH=" + filepath.Join(release, "python")}, today} {
		decidesAsTheRulesDo(t, env, python, filepath.Join(release, "examples/python-policy/small_first.py"))

		// The hours are those of TestTheTideHoldsShipsBack.
		folder := filepath.Join(t.TempDir(), "run")
		summaryOfRun(t, env, filepath.Join(release, "examples/tide"), "--out", folder, "--set", commandAt("plugins.tide", python, "tide.py"))
		want := []string{"2025-03-01T03:00:00Z", "2025-03-01T04:00:00Z", "2025-03-01T07:00:00Z", "2025-03-01T15:00:00Z"}
		if got := column(t, filepath.Join(folder, "calls.csv"), "berthed"); !slices.Equal(got, want) {
			t.Errorf("with %q the ships berth at %q, want %q", env, got, want)
		}
	}
}
