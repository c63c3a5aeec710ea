// Package twintest runs small scenarios in tests.
package twintest

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Day is the start of the day on which tests let their ships arrive.
var Day = time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC)

// Hour counts the hours from Day to t.
func Hour(t time.Time) float64 { return t.Sub(Day).Hours() }

// At gives the time that many hours after Day, as a call log writes it.
func At(hour float64) string {
	return Day.Add(time.Duration(hour * float64(time.Hour))).Format(time.RFC3339Nano)
}

// Open reads the text of a scenario, port.toml, whose call log is calls.csv.
func Open(t testing.TB, settings, calls string) *scenario.Document {
	t.Helper()
	document := OpenWith(t, settings, map[string]string{"calls.csv": calls})
	if err := document.Set("the test", "calls.file", "calls.csv"); err != nil {
		t.Fatal(err)
	}
	return document
}

// OpenWith reads the text of a scenario, port.toml, beside the given files.
func OpenWith(t testing.TB, settings string, files map[string]string) *scenario.Document {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	document, err := catalog.BuiltIn.Parse("port.toml", []byte(settings), dir)
	if err != nil {
		t.Fatal(err)
	}
	return document
}

// Load is Open for a scenario that has no mistakes.
func Load(t testing.TB, settings, calls string) *scenario.Scenario {
	t.Helper()
	s, err := twin.Load(context.Background(), Open(t, settings, calls))
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, settings)
	}
	return s
}

// Run simulates a scenario that must serve every ship, in-process.
func Run(t testing.TB, settings, calls string) *twin.Outcome {
	t.Helper()
	outcome, err := twin.Simulate(context.Background(), Load(t, settings, calls), twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatalf("%v\nin\n%s\nwith\n%s", err, settings, calls)
	}
	return outcome
}
