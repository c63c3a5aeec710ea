package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/conformance"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

const pythonProbe = `import os, random, sys
from quaytwin import Component, serve, setting

class Probe(Component):
    does: str = setting("what it does in a step", "nothing")

    def step(self, step):
        if self.does == "raise":
            {}["tugs"]
        elif self.does == "crash":
            print("last words")
            os._exit(7)
        elif self.does == "gamble":
            step.sample("dice", "1", eyes=random.random())
        elif self.does == "pry":
            sys.exit(f"sees {[name for name in ('INFLUX_TOKEN', 'QUAYTWIN_TOKEN', 'TIDE_TABLE') if name in os.environ]}")

serve(Probe())
`

func TestWhatAPythonPluginsUserIsTold(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	python, env := pythonFromSource(t)
	env = append(env, "INFLUX_TOKEN=secret", "QUAYTWIN_TOKEN=secret", "TIDE_TABLE=spring")
	dir := t.TempDir()
	writeFile(t, dir, "probe.py", pythonProbe)
	for _, c := range []struct {
		set    string
		status int
		says   []string
	}{
		{"does=raise", 1, []string{"plugins.probe (probe) at 201", `probe.py", line 9, in step`, "KeyError: 'tugs'"}},
		{"does=crash", 1, []string{"exit status 7", "last words"}},
		{"does=pry", 1, []string{"sees ['TIDE_TABLE']"}},
		{"doez=1", 2, []string{"--set plugins.probe.doez=1: unknown key plugins.probe.doez; did you mean plugins.probe.does?"}},
	} {
		run := invoke(t, dir, "run", "tanjung-priok", "--in-process", "--set", "plugin_restarts=0",
			"--set", commandAt("plugins.probe", python, "probe.py"), "--set", "plugins.probe."+c.set).with(env...).expect(t, c.status)
		for _, want := range c.says {
			if !strings.Contains(run.stderr.String(), want) {
				t.Errorf("%s: want %q in\n%s", c.set, want, &run.stderr)
			}
		}
	}

	test := invoke(t, dir, "plugin", "test", "--json", "--set", "does=gamble", "--", python, "probe.py").with(env...).expect(t, 3)
	var report conformance.Report
	if err := json.Unmarshal(test.stdout.Bytes(), &report); err != nil || report.Passed || len(report.Checks) == 0 {
		t.Fatalf("%v in\n%s", err, &test.stdout)
	}
	for _, check := range report.Checks {
		if (check.Status == conformance.Passed) == (check.Name == "determinism") {
			t.Errorf("only determinism should fail: %+v", check)
		}
	}
}
