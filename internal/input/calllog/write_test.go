package calllog

import (
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

func written(t *testing.T, log *Log) string {
	t.Helper()
	var out strings.Builder
	if err := log.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// wantSame compares calls apart from their lines.
func wantSame(t *testing.T, got, want *Log) {
	t.Helper()
	if len(got.Calls) != len(want.Calls) {
		t.Fatalf("got %d calls, want %d", len(got.Calls), len(want.Calls))
	}
	for i, c := range got.Calls {
		c.Line = want.Calls[i].Line
		wantEqual(t, c, want.Calls[i])
	}
	wantEqual(t, got.NumberColumns, want.NumberColumns)
	wantEqual(t, got.TextColumns, want.TextColumns)
}

func wantRoundTrip(t *testing.T, log *Log, zone *time.Location) {
	t.Helper()
	again, err := Read("again.csv", []byte(written(t, log)), Settings{}, zone)
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, again, log)
}

func TestWriteCSV(t *testing.T) {
	at := march(14, 8).Add(time.Nanosecond)
	log := &Log{NumberColumns: []string{"=draft"}, TextColumns: []string{"code"}, Calls: []Call{{
		ID: "7", Name: `=HYPERLINK("x")`, ETA: at, Arrival: at, Load: 1.234, MaxCranes: 3,
		Numbers: map[string]float64{"=draft": -2}, Texts: map[string]string{"code": "12"},
	}}}
	wantEqual(t, written(t, log), `id,name,service,eta,arrival,due,load,length,max_cranes,berth,berthed,departed,work_started,work_ended,position_m,holds,'=draft,code
7,"'=HYPERLINK(""x"")",,2024-03-14T08:00:00.000000001Z,2024-03-14T08:00:00.000000001Z,,1.2340,,3,,,,,,,,-2,'12
`)
	wantRoundTrip(t, log, time.UTC)
}

// FuzzRead checks that any file gives either mistakes, or calls that survive being written.
func FuzzRead(f *testing.F) {
	f.Add("id;name;arrival;load;x;x;\n'-a;\"two\nlines\";14/03/2024 8:30;1.234,5;007;1,5;z\n", "")
	f.Add(`{"eta":"2024-03-14","load":1.234,"x":"1.234","y":null}`, `row.x != "" && !(call.load == 0)`)
	f.Fuzz(func(t *testing.T, data, where string) {
		log, err := Read("calls.csv", []byte(data), Settings{Where: where, OnBadRow: "skip"}, time.UTC)
		if err == nil {
			wantRoundTrip(t, log, time.UTC)
		} else if !mistake.Is(err) {
			t.Errorf("not a mistake: %v", err)
		}
	})
}
