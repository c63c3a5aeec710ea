package results

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func hour(h time.Duration) time.Time {
	return time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC).Add(h * time.Hour)
}

// wantColumns compares columns of a CSV file, as any other program would read them.
func wantColumns(t *testing.T, path string, want map[string][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	noError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	noError(t, err)
	got := map[string][]string{}
	for _, row := range rows[1:] {
		for i, header := range rows[0] {
			got[header] = append(got[header], row[i])
		}
	}
	for header, cells := range want {
		if !slices.Equal(got[header], cells) {
			t.Errorf("%s is %q, want %q", header, got[header], cells)
		}
	}
}

func TestCallsAreReadAsTheyWereWritten(t *testing.T) {
	dir, calls := t.TempDir(), []Call{
		{
			ID: "007", Name: "São \"Jorge\",\nII", Service: "Coastal", Berth: "north", Position: new(0.0),
			ETA: hour(0), Arrival: hour(1), Berthed: hour(3), WorkStarted: hour(4), WorkEnded: hour(8).Add(time.Nanosecond),
			Departed: hour(9), Due: hour(12), Load: 1.0 / 3, Length: 200, CraneHours: 8, Cost: 1e21,
		},
		{ID: "unserved", Arrival: hour(2), Load: 50},
	}
	noError(t, WriteCalls(dir, calls))
	if got, err := ReadCalls(dir); err != nil || !reflect.DeepEqual(got, calls) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, calls)
	}
	wantColumns(t, filepath.Join(dir, CallsFile), map[string][]string{
		"position_m": {"0", ""}, "berthed": {"2025-03-01T03:00:00.000000000Z", ""},
		"wait_h": {"2", ""}, "stay_h": {"6", ""}, "turnaround_h": {"8", ""},
	})
}

func TestNamesLikeFormulasAreGuardedAndComeBackAsTheyWere(t *testing.T) {
	dir, calls := t.TempDir(), []Call{{Name: "=1+1"}, {Name: "+A1"}, {Name: "-A1"}, {Name: "@SUM(A1)"}, {Name: "'=1"}, {Name: "A=1"}}
	noError(t, WriteCalls(dir, calls))
	wantColumns(t, filepath.Join(dir, CallsFile), map[string][]string{"name": {"'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "''=1", "A=1"}})
	if got, err := ReadCalls(dir); err != nil || !reflect.DeepEqual(got, calls) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAStudysRowsGuardTextButNotNegativeNumbers(t *testing.T) {
	dir, study := t.TempDir(), &Comparison{Varied: [][]string{{"order"}}, Settings: []Setting{
		{Name: "a", Values: map[string]string{"order": "-1.5"}}, {Name: "b", Values: map[string]string{"order": "-ship.load"}},
	}}
	noError(t, WriteRows(dir, study, []Row{
		{Variant: Variant{Policy: "=mine", Setting: "a"}, Seed: 4, Status: Complete, KPIs: map[string]float64{"seed": -2}},
		{Variant: Variant{Policy: "rules", Setting: "b"}, Seed: 5, Status: Failed, Error: "@ step 3"},
	}))
	wantColumns(t, filepath.Join(dir, RowsFile), map[string][]string{
		"policy": {"'=mine", "rules"}, "order": {"-1.5", "'-ship.load"}, "error": {"", "'@ step 3"},
		"seed": {"4", "5"}, "kpis.seed": {"-2", ""}, "decision_ms": {"0", ""},
	})
}

func TestMovesAreReadAsTheyWereWritten(t *testing.T) {
	moves := []Move{
		{Job: 1, Number: 2, Ship: "=a", Kind: "discharge", Crane: 3, Stack: 4, Vehicle: 5, AtQuay: hour(1), AtStack: hour(2), CraneWaitS: 0.25},
		{Job: 6, Number: 1, Ship: "b", Kind: "load", Crane: 1, Stack: 2, Vehicle: 3, AtQuay: hour(4), AtStack: hour(3)},
	}
	writer := MovesWriter{Dir: t.TempDir()}
	for _, move := range moves {
		noError(t, writer.Write(&move))
	}
	noError(t, writer.Close())
	var got []Move
	for move, err := range ReadMoves(writer.Dir) {
		noError(t, err)
		got = append(got, move)
	}
	if !slices.Equal(got, moves) {
		t.Errorf("got %+v", got)
	}
}

func TestADamagedTableIsNamed(t *testing.T) {
	for _, text := range []string{"id,load\n1,80\n2", "id,load\n1,eighty\n", "id,arrival\n1,2025-03\n"} {
		dir := t.TempDir()
		noError(t, os.WriteFile(filepath.Join(dir, CallsFile), []byte(text), 0o600))
		if calls, err := ReadCalls(dir); err == nil || !strings.Contains(err.Error(), "calls.csv: is damaged") {
			t.Errorf("%q gives %v, %v", text, calls, err)
		}
	}
}
