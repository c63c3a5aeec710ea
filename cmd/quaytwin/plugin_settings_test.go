package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/calibrate"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// withPythonCrane runs a command on a copy of the example whose speed, on line 15, is as given.
func withPythonCrane(t *testing.T, speed, command string, args ...string) (run *invocation, dir string) {
	t.Helper()
	python, env := pythonFromSource(t)
	dir, example := t.TempDir(), inRepository(t, "examples/python-crane")
	before, _, _ := strings.Cut(readText(t, filepath.Join(example, "scenario.toml")), "speed = ")
	writeFile(t, dir, "port.toml", before+"speed = "+speed+"\n")
	calls := strings.ReplaceAll(readText(t, filepath.Join(example, "calls.csv")), "\n", ",5\n")
	writeFile(t, dir, "calls.csv", strings.Replace(calls, ",5\n", ",stay_hours\n", 1))
	args = append([]string{command, "port.toml", "--set", commandAt("crane", python, filepath.Join(example, "gantry.py"))}, args...)
	return invoke(t, dir, args...).with(env...), dir
}

func TestAPythonModelTakesAnExpressionAndAListOfTables(t *testing.T) {
	t.Parallel()
	run, dir := withPythonCrane(t, `"ship.length < 150 ? 20 : 30"`, "run", "--in-process", "--out", "run",
		"--set", `crane.repairs=[{unit=1, at=2025-03-02T03:00:00, takes="2h"}]`)
	run.expect(t, 0)
	if got, want := column(t, filepath.Join(dir, "run/calls.csv"), "stay_h"), []string{"6", "13", "13", "5", "3", "19"}; !slices.Equal(got, want) {
		t.Errorf("the stays are %v, want %v", got, want)
	}
}

func TestCheckPlacesTheMistakesInAUsersExpression(t *testing.T) {
	t.Parallel()
	for speed, want := range map[string]string{
		`"ship.lengt"`:             "port.toml:15: crane.speed: unknown field lengt; did you mean length?",
		`"30 / cranes"`:            "port.toml:15: crane.speed: reads cranes, and this setting can read only ship",
		`"9e9 / (ship.load - 40)"`: `port.toml:15: crane.speed: fails for ship "Eider"`,
		`"ship.length - 115"`:      `port.toml:15: crane.speed: must be at least 1, not -5.0, for ship "Eider"`,
	} {
		run, _ := withPythonCrane(t, speed, "check")
		if got := run.expect(t, 2).stderr.String(); !strings.Contains(got, want) {
			t.Errorf("%s: got %s\nwant %s", speed, got, want)
		}
	}
	run, _ := withPythonCrane(t, `"ship.load / ship.stay_hours"`, "check")
	run.expect(t, 0)
	const warning = `port.toml:15: crane.speed reads the column "stay_hours", which records the future`
	if got := run.stdout.String() + run.stderr.String(); !strings.Contains(got, warning) {
		t.Errorf("got %s\nwant %s", got, warning)
	}
}

func TestAPythonModelsRatesAreFoundAgain(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	run, _ := withPythonCrane(t, "50", "calibrate", "--until", "2025-04-01", "--by", "service", "--out", "fitted.toml", "--json")
	var fit calibrate.Result
	if err := json.Unmarshal(run.expect(t, 0).stdout.Bytes(), &fit); err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{20, 30} {
		if got := fit.Groups[i].RatePerHour; math.Abs(got-want) > 0.01*want {
			t.Errorf("%s has a rate of %v, want %v", fit.Groups[i].Name, got, want)
		}
	}
}
