package scenario_test

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

func variant(t *testing.T, s *scenario.Scenario, sets ...string) *scenario.Scenario {
	t.Helper()
	d := s.Document.Clone()
	if err := d.Apply(scenario.Overrides{Sets: sets}); err != nil {
		t.Fatal(err)
	}
	changed, err := s.Variant(d)
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

func loaded(t *testing.T, name string) *scenario.Scenario {
	t.Helper()
	d, err := catalog.BuiltIn.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := d.Load()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAVariantSharesGeneratedCallsOnlyIfTheyAreTheSame(t *testing.T) {
	s := loaded(t, "busy-terminal")
	if variant(t, s, "crane.count=12", "calls.notice=1h").Log != s.Log {
		t.Error("the calls were generated again for another terminal")
	}
	for _, set := range []string{"seed=2", "timezone=Asia/Jakarta", "calls.generate.count=9", "calls.generate.classes.feeder.max_cranes=1"} {
		if reflect.DeepEqual(variant(t, s, set).Log.Calls, s.Log.Calls) {
			t.Errorf("%s left the calls as they were", set)
		}
	}
}

func TestASavedScenarioGeneratesTheSameCalls(t *testing.T) {
	s := variant(t, loaded(t, "busy-terminal"), "seed=7", "calls.generate.start=2025-03-01T08:30:00",
		`calls.generate.services.AE1={ weekday = "friday", time = 06:30:00, load = 900.0, columns.priority = 2 }`)
	folder, file := t.TempDir(), filepath.Join(t.TempDir(), "copy.toml")
	if err := s.Save(folder); err != nil {
		t.Fatal(err)
	}
	if err := s.WriteFile(file, nil); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{folder, file} {
		if !reflect.DeepEqual(loaded(t, path).Log, s.Log) {
			t.Errorf("%s gives other calls", path)
		}
	}
}
