package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// smallFirstRules is what both example policies do, as a built-in one.
const smallFirstRules = "rules:order=ship.waited_h > 24 ? -ship.waited_h : ship.load"

func inRepository(t *testing.T, path string) string {
	full, err := filepath.Abs(filepath.Join("../..", path))
	if err != nil {
		t.Fatal(err)
	}
	return full
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func tool(t *testing.T, env []string, args ...string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Env = append(command.Environ(), env...)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%q: %v\n%s", args, err, output)
	}
}

// buildGoPolicy builds the example's own module, from what the main one has downloaded.
func buildGoPolicy(t *testing.T, program string) {
	tool(t, []string{"GOPROXY=off", "GOWORK=off"}, "go", "-C", inRepository(t, "examples/go-policy"), "build", "-buildvcs=false", "-o", program)
}

// pythonFromSource gives a Python, and the variables with which it finds the package uninstalled.
func pythonFromSource(t *testing.T) (python string, env []string) {
	return need.Python(t, "grpc", "google.protobuf"), []string{"PYTHONPATH=" + inRepository(t, "python"), "PYTHONDONTWRITEBYTECODE=1"}
}

// commandAt is the argument of --set that gives a table a command.
func commandAt(table string, words ...string) string {
	list, _ := json.Marshal(words) // cannot fail on strings
	return table + ".command=" + string(list)
}

func summaryOfRun(t *testing.T, env []string, args ...string) (summary results.Summary) {
	t.Helper()
	run := invoke(t, t.TempDir(), append([]string{"run", "--json", "--in-process"}, args...)...).with(env...).expect(t, 0)
	if err := json.Unmarshal(run.stdout.Bytes(), &summary); err != nil {
		t.Fatal(err)
	}
	return summary
}

func decidesAsTheRulesDo(t *testing.T, env []string, command ...string) {
	breakdowns := []string{"--set", "crane.time_between_breakdowns=40h", "--set", "crane.time_to_repair=20h"}
	for _, terminal := range need.Sample(1, [][]string{
		{"tanjung-priok"},
		{"tanjung-priok", "--set", "state.at=2014-01-05"},
		append([]string{"busy-terminal", "--set", "calls.generate.weeks=2", "--set", "crane.min_cranes=2"}, breakdowns...),
		append([]string{"weekly-quay", "--set", "calls.generate.weeks=3"}, breakdowns...),
	}) {
		want := summaryOfRun(t, nil, slices.Concat(terminal, []string{"--policy", smallFirstRules})...)
		got := summaryOfRun(t, env, slices.Concat(terminal, []string{"--policy", "fcfs-dbqa", "--set", commandAt("policy.quay", command...)})...)
		if got.TraceHash != want.TraceHash || got.Components[2].Use != "small-first" {
			t.Errorf("%q: %s costs %v, and the rules %v", terminal, got.Components[2].Use, got.KPIs["cost_total"], want.KPIs["cost_total"])
		}
	}

	dir := t.TempDir()
	invoke(t, dir, "compare", "busy-terminal", "--set", "calls.generate.weeks=2", "--set", commandAt("policies.mine", command...),
		"--policy", smallFirstRules, "--policy", "mine", "--policy", "fcfs-dbqa", "--replications", "2", "--out", "study").with(env...).expect(t, 0)
	costs := column(t, filepath.Join(dir, "study/results.csv"), "cost_total")
	slices.Sort(costs)
	if len(costs) != 6 || len(slices.Compact(slices.Clone(costs))) != 4 {
		t.Errorf("in each replication two policies should cost the same, and fcfs-dbqa otherwise: %v", costs)
	}
}

func TestTheGoExampleDecidesAsTheRulesDo(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	program := filepath.Join(t.TempDir(), "small-first.exe")
	buildGoPolicy(t, program)
	decidesAsTheRulesDo(t, nil, program)
}

func TestThePythonExampleDecidesAsTheRulesDo(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	decidesAsTheRulesDo(t, env, python, inRepository(t, "examples/python-policy/small_first.py"))
}

// The page is followed in an empty folder, with the package installed as it says for Debian.
func TestThePluginsPageCanBeFollowed(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	python, dir, source := need.Python(t, "grpc", "google.protobuf", "ensurepip", "setuptools", "wheel"), t.TempDir(), t.TempDir()
	if err := os.CopyFS(source, os.DirFS(inRepository(t, "python"))); err != nil { // pip builds in place
		t.Fatal(err)
	}
	bin := filepath.Join(dir, ".venv/bin")
	tool(t, nil, python, "-m", "venv", "--system-site-packages", filepath.Dir(bin))
	tool(t, nil, filepath.Join(bin, "pip"), "install", "--no-index", "--no-build-isolation", source)
	buildGoPolicy(t, filepath.Join(dir, "go-policy/small-first"))
	if err := os.CopyFS(filepath.Join(dir, "energy"), os.DirFS(inRepository(t, "examples/energy"))); err != nil {
		t.Fatal(err)
	}

	for _, match := range block.FindAllStringSubmatch(pages(t)[pluginGuide], -1) {
		if name := match[2]; name != "" {
			writeFile(t, dir, name, match[3])
			example := strings.Replace(name, "small_first.py", "python-policy/small_first.py", 1)
			if name != "port.toml" && readText(t, inRepository(t, "examples/"+example)) != match[3] {
				t.Errorf("the page's %s is not examples/%s", name, example)
			}
		}
		for line := range strings.Lines(match[3]) {
			if match[1] == "sh" && strings.HasPrefix(line, "quaytwin ") {
				tool(t, []string{"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH")}, "sh", "-c", fmt.Sprintf(`cd "$0" && %s`, line), dir)
			}
		}
	}
}
