package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A fault says where a component panics: in Describe, in Start, or in its steps from an hour of twintest.Day.
type fault struct {
	method string
	hour   float64
	// seed, unless it is 0, is the only one with which its steps panic.
	seed uint64
}

type panicking struct {
	core.Component
	fault fault
	seed  uint64
}

func (p *panicking) Describe() core.Spec {
	if p.fault.method == "Describe" {
		panic("aground")
	}
	return p.Component.Describe()
}

func (p *panicking) Start(setup core.Setup) error {
	if p.seed = setup.Seed; p.fault.method == "Start" {
		panic("aground")
	}
	return p.Component.Start(setup)
}

func (p *panicking) Step(in core.Input, out *core.Output) error {
	if twintest.Hour(in.Now.In(twintest.Day.Location())) >= p.fault.hour && (p.fault.seed == 0 || p.fault.seed == p.seed) {
		panic("aground")
	}
	return p.Component.Step(in, out)
}

// runWithPanic runs a command in a new folder, with a fault in the default component of a table.
func runWithPanic(t *testing.T, table string, f fault, command string) (string, error) {
	t.Helper()
	root := rootCommand()
	sound := catalog.BuiltIn.Components[table]
	defer func() { catalog.BuiltIn.Components[table] = sound }()
	catalog.BuiltIn.Components[table] = func() []core.Component {
		choices := sound()
		choices[0] = &panicking{Component: choices[0], fault: f}
		return choices
	}
	t.Chdir(t.TempDir())
	calls := "id,arrival,load,length,berthed,departed\n"
	for i := range 12 {
		at := float64(6 * i)
		calls += strings.Join([]string{string(rune('a' + i)), twintest.At(at), "100", "200", twintest.At(at), twintest.At(at + 4)}, ",") + "\n"
	}
	port := "calls.file = 'calls.csv'\nberth.count = 2\ncrane = {count = 4, rate_per_hour = 10}\nstudy.replications = 3\n"
	if err := errors.Join(os.WriteFile("calls.csv", []byte(calls), 0o600), os.WriteFile("port.toml", []byte(port), 0o600)); err != nil {
		t.Fatal(err)
	}
	var printed bytes.Buffer
	root.SetArgs(strings.Fields(command))
	root.SetOut(&printed)
	root.SetErr(&printed)
	err := root.Execute()
	return printed.String(), err
}

func TestAPanicIsTheCommandsError(t *testing.T) {
	const atSix = " at 2025-03-01T06:00:00Z: panic: aground"
	for _, c := range []struct {
		command, table string
		fault          fault
		want           string
	}{
		{"check port.toml", "berth", fault{method: "Describe"}, "berth (discrete) did not start: panic: aground"},
		{"check port.toml", "berth", fault{method: "Start"}, "berth (discrete) did not start: panic: aground"},
		{"check port.toml", "berth", fault{hour: -1e6}, "berth (discrete) at 2025-0"},
		{"plan port.toml", "berth", fault{hour: -1e6}, "berth (discrete) at 2025-0"},
		{"run port.toml --in-process", "policy.quay", fault{hour: 6}, "policy.quay (fcfs-dbqa)" + atSix},
		{"validate port.toml --in-process --replay", "policy.quay", fault{hour: 6}, "policy.quay (fcfs-dbqa)" + atSix},
		{"calibrate port.toml --until 2025-03-03T12:00:00Z --out fitted.toml", "berth", fault{hour: 6}, "berth (discrete)" + atSix},
	} {
		_, err := runWithPanic(t, c.table, c.fault, c.command)
		if _, panicked := errors.AsType[*core.PanicError](err); !panicked || mistake.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.command, err, c.want)
		}
	}
}

func TestAPanicLeavesASummaryThatSaysFailed(t *testing.T) {
	_, runErr := runWithPanic(t, "crane", fault{hour: 6}, "run port.toml --in-process --out out")
	summary, err := results.ReadSummary("out")
	if err != nil || runErr == nil || summary.Status != results.Failed || !strings.Contains(summary.Error, "panic: aground") {
		t.Errorf("got %+v, %v and %v, want a failed run", summary, err, runErr)
	}
}

func TestAFallbackTakesOverFromAPanicInTheHost(t *testing.T) {
	printed, err := runWithPanic(t, "policy.quay", fault{hour: 6}, "run port.toml --in-process --set policy.quay.fallback=rules")
	if want := "failed at 2025-03-01T06:00:00Z, and rules decided from then on: panic: aground"; err != nil || !strings.Contains(printed, want) {
		t.Errorf("got %v and\n%s\nwant %s", err, printed, want)
	}
}

func TestAPanicFailsOnlyItsReplication(t *testing.T) {
	printed, _ := runWithPanic(t, "policy.quay", fault{hour: 6, seed: 1}, "compare port.toml --policy fcfs-dbqa --policy rules --out out")
	data, err := os.ReadFile(filepath.Join("out", "results.csv"))
	rows := string(data)
	if err != nil || strings.Count(rows, ",failed,") != 1 || strings.Count(rows, ",complete,") != 5 || !strings.Contains(rows, "06:00:00Z: panic: aground") {
		t.Errorf("got %v and\n%s\n%s\nwant one failed row of six", err, printed, rows)
	}
}
