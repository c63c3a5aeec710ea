package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCommandsOnAYardAndOnAGateAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"gate.toml": `gate.trucks.duration = "24h"`,
		"yard.toml": `calls.generate = { weeks = 1, services.A = { weekday = "monday", length_m = 200, load = 40 } }
berth.count = 1
crane = { use = "cycles", count = 1 }
truck.vehicles = 3
yard.blocks = [{ bays = 10 }]
`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		command string
		status  int
		want    string
	}{
		{"compare gate.toml --replications 2 --vary gate.lanes_in=1,2", 0, "Mean turn time"},
		{"compare yard.toml --replications 2 --policy rules --policy random", 0, "for that of [policy.yard], write yard.rules"},
		{"run yard.toml --in-process --policy yard.rules", 0, "policy.yard = rules"},
		{"run yard.toml --in-process --policy quay.lowest", 2, `there is no policy "quay.lowest"`},
		{"serve --addr 127.0.0.1:0 --live gate.toml", 2, "this scenario has a [gate]"},
	} {
		run := invoke(t, dir, strings.Fields(c.command)...).expect(t, c.status)
		if got := run.stdout.String() + run.stderr.String(); !strings.Contains(got, c.want) {
			t.Errorf("%s lacks %q:\n%s", c.command, c.want, got)
		}
	}
}
