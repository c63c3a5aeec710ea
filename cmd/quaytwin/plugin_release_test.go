package main

import (
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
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

// stillDecidesAsTheRulesDo is for a policy on the release's SDK. That does not know which places a broken
// crane on a rail cuts off, so there it decides otherwise than today's rules, but must do all the work.
func stillDecidesAsTheRulesDo(t *testing.T, env []string, command ...string) {
	weekly := []string{"weekly-quay", "--set", "calls.generate.weeks=3"}
	both := func(terminal []string) (got, want results.Summary) {
		return summaryOfRun(t, env, slices.Concat(terminal, []string{"--policy", "fcfs-dbqa"}, sets(commandAt("policy.quay", command...)))...),
			summaryOfRun(t, nil, slices.Concat(terminal, []string{"--policy", smallFirstRules})...)
	}
	for _, terminal := range [][]string{{"tanjung-priok"}, weekly, slices.Concat([]string{"busy-terminal"}, sets("calls.generate.weeks=2"), quayCranesBreak)} {
		if got, want := both(terminal); got.TraceHash != want.TraceHash {
			t.Errorf("%q: it gives %v, and the rules %v", terminal, got.KPIs, want.KPIs)
		}
	}
	// The bound follows from the ships that were handled, whatever the policy.
	got, want := both(slices.Concat(weekly, quayCranesBreak))
	if bound := want.KPIs["cost_bound"]; bound == 0 || math.Abs(got.KPIs["cost_bound"]/bound-1) > 1e-9 {
		t.Errorf("with broken cranes on a rail it gives %v, and the rules %v", got.KPIs, want.KPIs)
	}
}

func TestTheReleasesGoPolicyRunsAsBuiltThenAndRebuilt(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	module := filepath.Join(releaseTree(t), "examples/go-policy")
	stillDecidesAsTheRulesDo(t, nil, buildIn(t, module))

	// Its own go.mod and go.sum must still do, with only the path to this module changed.
	writeFile(t, module, "go.mod", strings.Replace(readText(t, filepath.Join(module, "go.mod")), "../..", inRepository(t, "."), 1))
	decidesAsTheRulesDo(t, nil, buildIn(t, module))
}

func TestTheReleasesPythonPluginsRunOnItsPackageAndOnTodays(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	release := releaseTree(t)
	python, today := pythonFromSource(t)
	then, policy := []string{"PYTHONPATH=" + filepath.Join(release, "python")}, filepath.Join(release, "examples/python-policy/small_first.py")
	stillDecidesAsTheRulesDo(t, then, python, policy)
	decidesAsTheRulesDo(t, today, python, policy)

	tide := filepath.Join(release, "examples/tide")
	for _, env := range [][]string{then, today} {
		// The hours are those of TestTheTideHoldsShipsBack.
		folder := filepath.Join(t.TempDir(), "run")
		summaryOfRun(t, env, tide, "--out", folder, "--set", commandAt("plugins.tide", python, filepath.Join(tide, "tide.py")))
		got, want := column(t, filepath.Join(folder, "calls.csv"), "berthed"), []string{"2025-03-01T03:00:00", "2025-03-01T04:00:00", "2025-03-01T07:00:00", "2025-03-01T15:00:00"}
		if !slices.EqualFunc(got, want, strings.HasPrefix) {
			t.Errorf("with %q the ships berth at %q, want %q", env, got, want)
		}
	}
}
