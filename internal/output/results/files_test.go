package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestASummaryIsReadAsItWasWrittenUnlessItsFormatIsNewer(t *testing.T) {
	dir, summary := t.TempDir(), &Summary{
		Format: Format, Run: "r", Status: Failed, Scenario: "<Port & Co>", Seed: 1<<64 - 1, Start: hour(1),
		KPIs: map[string]float64{"wait_h_mean": 1.0 / 3}, Unserved: []Unserved{{ID: "2", Reason: "too long"}},
		Components: []Component{{Name: "policy.quay", Restarts: 2, Fallback: &Fallback{Use: "fcfs-dbqa", From: hour(2)}}},
	}
	noError(t, WriteJSON(filepath.Join(dir, SummaryFile), summary))
	if got, err := ReadSummary(dir); err != nil || !reflect.DeepEqual(got, summary) {
		t.Errorf("got %+v, %v", got, err)
	}
	summary.Format++
	noError(t, WriteJSON(filepath.Join(dir, SummaryFile), summary))
	if _, err := ReadSummary(dir); err == nil || !strings.Contains(err.Error(), "format 2") {
		t.Errorf("a newer format gives %v", err)
	}
}

func TestAWriteThatFailsLeavesTheOldFileAndNoOther(t *testing.T) {
	dir, full := t.TempDir(), errors.New("the disk is full")
	path := filepath.Join(dir, CallsFile)
	noError(t, os.WriteFile(path, []byte("old"), 0o600))
	err := WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, full)
	})
	text, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); !errors.Is(err, full) || string(text) != "old" || len(files) != 1 {
		t.Errorf("got %v, with %d bytes and the files %v", err, len(text), files)
	}
}

const format1 = "../../../cmd/quaytwin/testdata/format-1/"

func TestTablesOfFormat1AreWrittenAgainByteForByte(t *testing.T) {
	dir, stored := t.TempDir(), Reader{Dir: format1 + "validation"}
	calls, err := stored.Calls()
	noError(t, err)
	pairs, err := stored.Pairs(calls)
	noError(t, errors.Join(err, WriteCalls(dir, calls), WritePairs(dir, pairs)))
	for _, name := range []string{CallsFile, PairsFile} {
		want, err := os.ReadFile(stored.Path(name))
		noError(t, err)
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || string(got) != string(want) {
			t.Errorf("%s is now\n%s%v\nand was\n%s", name, got, err, want)
		}
	}
}

func TestARunOfFormat1HasItsCallsAndABerthingForEach(t *testing.T) {
	stored := Reader{Dir: format1 + "run"}
	summary, err := stored.Summary()
	noError(t, err)
	calls, err := stored.Calls()
	noError(t, err)
	if summary.Status != Complete || len(calls) == 0 || summary.Calls != len(calls) {
		t.Fatalf("%d calls, and the summary %+v", len(calls), summary)
	}
	berths := map[string]string{}
	for decision, err := range stored.Decisions() {
		if noError(t, err); decision.Order == "berth" {
			berths[decision.Call] = decision.Berth
		}
	}
	for _, c := range calls {
		if c.Berth == "" || berths[c.ID] != c.Berth {
			t.Errorf("call %s lay at %q, and was sent to %q", c.ID, c.Berth, berths[c.ID])
		}
	}
}
