package scenario_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const joinedCalls = `id,name,service,arrival,load,draught
1,Ada,AE1,2025-03-01,100,9
2,Bea,AE1,2025-03-02,100,9
3,Cai,,2025-03-03,100,9
4,Dot,NS1,2025-03-04,100,9
`

func withJoin(t *testing.T, table string) (*scenario.Scenario, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"calls.csv": joinedCalls, "more.csv": table} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d, err := catalog.BuiltIn.Parse("port.toml", []byte("calls = {file = 'calls.csv', join = 'more.csv'}\nberth.count = 1\ncrane.count = 1"), dir)
	if err != nil {
		t.Fatal(err)
	}
	return d.Load()
}

func preferences(s *scenario.Scenario) string {
	var all []float64
	for _, call := range s.Log.Calls {
		all = append(all, call.Numbers["preferred_m"])
	}
	return fmt.Sprint(all)
}

func TestJoinFindsEachCallsRow(t *testing.T) {
	for table, want := range map[string]string{
		"service,preferred_m\nAE1,10\nNS1,20\n":                        "[10 10 0 20]",
		"Name;preferred_m\nCai;7,5\nAda;3\n":                           "[3 0 7.5 0]",
		"id,name,service,preferred_m\n4,Eve,AE1,10\n3,Eve,,30\n":       "[10 10 30 0]",
		"id,name,service,preferred_m\n8,Bea,AE1,10\n9,Ada,AE1,20\n":    "[20 10 0 0]",
		"id,service,preferred_m\nAE1-1,AE1,10\nAE1-2,AE1,10\n3,X,30\n": "[10 10 0 0]",
	} {
		s, err := withJoin(t, table)
		if err != nil {
			t.Errorf("%q: %v", table, err)
		} else if got := preferences(s); got != want {
			t.Errorf("%q gives %s, want %s", table, got, want)
		}
	}
}

func TestAJoinedValueReplacesTheCallsOwn(t *testing.T) {
	s, err := withJoin(t, "service,draught\nAE1,12\nNS1,\n")
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(s.Log.NumberColumns, s.Log.Calls[0].Numbers, s.Log.Calls[3].Numbers, s.PlainLog().Calls[0].Numbers); got !=
		"[draught] map[draught:12] map[draught:9] map[draught:9]" {
		t.Errorf("columns, two calls and the first as it was read: %s", got)
	}
}

func TestJoinMistakes(t *testing.T) {
	for table, want := range map[string]string{
		"line,preferred_m\nAE1,10\n":             "has no column service, id or name",
		"service,name\nAE1,Ada\n":                "has no column to add",
		"service,preferred_m\nXX,10\n":           "has no row with the service, id or name of any call",
		"service,preferred_m\nAE1,10\nAE1,20\n":  "more.csv:3: differs from line 2",
		"service,preferred_m\nAE1,10\n,20\n":     "more.csv:3: has no service, id or name",
		"service,preferred_m\nAE1,10\nNS1,2o0\n": `more.csv:3: preferred_m "2o0" is not a number`,
		"service,draught\nAE1,deep\n":            `only one of the two is of numbers`,
		"service,departed\nAE1,10\n":             `"departed" is a column of the calls themselves`,
	} {
		if _, err := withJoin(t, table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", table, err, want)
		}
	}
}

func TestAJoinIsSharedSavedAndCanBeTakenOff(t *testing.T) {
	s, err := withJoin(t, "service,preferred_m\nAE1,10\n")
	if err != nil {
		t.Fatal(err)
	}
	if got := preferences(variant(t, s, "calls.join=")); got != "[0 0 0 0]" {
		t.Errorf("without the join: %s", got)
	}
	other, folder := variant(t, s, "crane.count=2"), t.TempDir()
	if other.Log != s.Log {
		t.Error("the calls were joined again for another terminal")
	}
	if err := other.Save(folder); err != nil {
		t.Fatal(err)
	}
	if got := preferences(loaded(t, filepath.Join(folder, scenario.FileName))); got != "[10 10 0 0]" {
		t.Errorf("the saved scenario: %s", got)
	}
}
