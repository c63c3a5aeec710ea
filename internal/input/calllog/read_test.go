package calllog

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

type columns = map[string][]string

func mustRead(t testing.TB, data string, s Settings) *Log {
	t.Helper()
	log, err := Read("calls.csv", []byte(data), s, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func wantMistake(t *testing.T, data string, s Settings, parts ...string) {
	t.Helper()
	_, err := Read("calls.csv", []byte(data), s, time.UTC)
	if !mistake.Is(err) {
		t.Fatalf("got %v, want a mistake with %q", err, parts)
	}
	wantParts(t, err.Error(), parts...)
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func march(day, hour int) time.Time { return time.Date(2024, 3, day, hour, 0, 0, 0, time.UTC) }

func TestOurOwnHeaders(t *testing.T) {
	log := mustRead(t, `ID,Name,service,ETA,arrival,due,load,length,Max Cranes,berth,berthed,departed,draft,flag
a,Bravo,east,2024-03-14 06:00,2024-03-14 08:00,2024-03-15 00:00,1200,210.5,4,north,2024-03-14 09:00,2024-03-14 21:00,11.5,PA
,,,2024-03-13 06:00,,,5,,,,,,,
,,,,2024-03-16 07:00,,6,,,,,,,
`, Settings{})
	wantEqual(t, log.Calls, []Call{
		{
			ID: "a", Name: "Bravo", Service: "east", Line: 2, ETA: march(14, 6), Arrival: march(14, 8), Due: march(15, 0),
			Load: 1200, Length: 210.5, MaxCranes: 4, Berth: "north", Berthed: march(14, 9), Departed: march(14, 21),
			Numbers: map[string]float64{"draft": 11.5}, Texts: map[string]string{"flag": "PA"},
		},
		{ID: "3", Line: 3, ETA: march(13, 6), Arrival: march(13, 6), Load: 5},
		{ID: "4", Line: 4, ETA: march(16, 7), Arrival: march(16, 7), Load: 6},
	})
	wantEqual(t, len(log.Skipped)+len(log.Suspect), 0)
}

func TestMapping(t *testing.T) {
	log := mustRead(t, `Vessel calls, March
Ship;Ship;Line;Line;Pilot station ;Berthing date;Berthing time;Berthing time;Discharged;Loaded;ETA;Departed
V1;Bravo;X;X;14/03/2024 08:00;14/03/2024;09:00;09:00;1.200;10,5;01/01/2024;15/03/2024
V2;Delta;Y;Y;03/03/2024 08:00;;;;;7;01/01/2024;
`, Settings{Columns: columns{
		"id": {"Ship#2", "Ship"}, "name": {"Ship#2"}, "arrival": {"Pilot station"}, "eta": {"pilot station"},
		"berthed": {"Berthing date", "Berthing time"}, "load": {"Discharged", "Loaded"}, "departed": {""},
	}})
	wantEqual(t, log.Calls, []Call{
		{ID: "Bravo V1", Name: "Bravo", Line: 3, ETA: march(14, 8), Arrival: march(14, 8), Load: 1210.5, Berthed: march(14, 9), Texts: map[string]string{"Line": "X"}},
		{ID: "Delta V2", Name: "Delta", Line: 4, ETA: march(3, 8), Arrival: march(3, 8), Load: 7, Texts: map[string]string{"Line": "Y"}},
	})
	wantEqual(t, log.Headers["load"], []string{"Discharged", "Loaded"})
	wantParts(t, strings.Join(log.Notes, "\n"), "semicolons", "header: line 2", `"ETA" is not read`, `"Departed" is not read`, "date order: dmy")
}

func TestMistakesInTheMapping(t *testing.T) {
	const data = "Arrivl,Moves,Moves\n2024-03-14,1,2\n"
	wantMistake(t, data, Settings{}, "calls.csv:1: no arrival column", `did you mean "Arrivl"?`, "no load column", `"Moves", "Moves#2"`)
	for want, set := range map[string]columns{
		"columns.lod: a call has no such column; did you mean load?": {"lod": {"Moves"}},
		`columns.load: calls.csv has no column "Moves#3"`:            {"load": {"Moves#3"}},
		`columns.load: "moves" is named twice`:                       {"load": {"Moves", "moves"}},
		"columns.due: a time is read from one header":                {"due": {"a", "b", "c"}},
		`set calls.columns.load to "Moves#1" or "Moves#2"`:           {"arrival": {"Arrivl"}, "load": {"Moves"}},
	} {
		wantMistake(t, data, Settings{Columns: set}, want)
	}
	for want, headers := range map[float64][]string{1: {"Moves#1"}, 2: {"Moves#2"}, 3: {"Moves", "Moves#2"}} {
		wantEqual(t, mustRead(t, data, Settings{Columns: columns{"arrival": {"Arrivl"}, "load": headers}}).Calls[0].Load, want)
	}
}

func TestNearMissesAreNoted(t *testing.T) {
	log := mustRead(t, "eta,load,arrivl,Length (m),Departure,ETD,flag\n2024-03-14,1,x,x,x,x,x\n", Settings{})
	notes := slices.DeleteFunc(log.Notes, func(note string) bool { return !strings.Contains(note, "is not read as") })
	wantEqual(t, len(notes), 3)
	wantParts(t, strings.Join(notes, "\n"), `calls.columns.arrival = "arrivl"`, `calls.columns.length = "Length (m)"`, `calls.columns.departed = "Departure"`)
}

func TestBadRows(t *testing.T) {
	const good = "id,arrival,load,length,max_cranes,berthed,departed\na,2024-03-14,1,,,,\n"
	for row, want := range map[string]string{
		"b,,1,,,,":                               "has no arrival or eta",
		"b,soon,1,,,,":                           `arrival "soon" is not a date and time such as 2024-03-14 08:30`,
		"b,2024-03-14,,,,,":                      "has no load",
		"b,2024-03-14,-1,,,,":                    `load "-1" is negative`,
		"b,2024-03-14,NaN,Inf,,,":                `load "NaN" is not a number; length "Inf" is not a number`,
		"b,2024-03-14,1,-5,-1,,":                 `length "-5" is negative; max_cranes "-1" is negative`,
		"b,2024-03-14,1,,2.5,,":                  "max_cranes 2.5 is not a whole number of cranes",
		"a,2024-03-14,1,,,,":                     `id "a" is on both line 2 and line 3`,
		"b,2024-03-14,1,,,2024-03-13,":           "berthed 2024-03-13 00:00 is before arrival 2024-03-14 00:00",
		"b,2024-03-14,1,,,2024-03-16,2024-03-15": "departed 2024-03-15 00:00 is before berthed 2024-03-16 00:00",
		"b,2024-03-14,1,,,,2024-03-13":           "departed 2024-03-13 00:00 is before arrival 2024-03-14 00:00",
		"b,2024-03-14,1,5,,,,":                   "has 8 cells under 7 headers; a cell that holds the delimiter needs quotes",
	} {
		wantMistake(t, good+row, Settings{}, "calls.csv:3: "+want, "calls.on_bad_row")
		log := mustRead(t, good+row, Settings{OnBadRow: "skip"})
		wantEqual(t, log.Skipped, []Remark{{Line: 3, Reason: want}})
		wantEqual(t, len(log.Calls), 1)
	}
	wantMistake(t, good+strings.Repeat("b,,1,,,,\n", 25), Settings{}, "calls.csv:22:", "and 5 more")
}

func TestSkippingHidesNoDoubtAboutTheFile(t *testing.T) {
	skip := Settings{OnBadRow: "skip"}
	wantMistake(t, "arrival,load\n03/04/2024,1.234\n2024-03-14,1\n", skip, "calls.date_order", "calls.decimal")
	wantMistake(t, "arrival,load\nsoon,1\n", skip, "calls.csv:2:", "has no calls")
	wantMistake(t, "arrival,load\n", skip, "has no calls")
}

func TestSuspects(t *testing.T) {
	data := "name,arrival,load,length,departed\n" + strings.Repeat(",2024-03-14,100,,\n", 20) + // lines 2 to 21
		"A,2024-03-15,0,,\nB,2042-03-15,100,,\nC,2024-03-15,100000,,\nD,2024-03-15,100,1200,\nE,2024-03-15,100,,2025-03-15\nA,2024-03-15,100,,\nF,2024-03-15,10"
	wantEqual(t, mustRead(t, data, Settings{}).Suspect, []Remark{
		{Line: 22, Reason: "load is 0"},
		{Line: 23, Reason: "arrival 2042-03-15 00:00 is far from the others, which run from 2024-03-14 00:00 to 2024-03-15 00:00"},
		{Line: 24, Reason: "load 100000 is over 10 times the 100 that most calls stay under"},
		{Line: 25, Reason: "length 1200 is more metres than any ship has"},
		{Line: 26, Reason: "departed 2025-03-15 00:00 is 365 days from arrival 2024-03-15 00:00"},
		{Line: 27, Reason: "has the name and arrival of line 22"},
		{Line: 28, Reason: "has only 3 cells under 5 headers; the rest are taken as empty"},
	})
}

func BenchmarkRead(b *testing.B) {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		b.Fatal(err)
	}
	for _, rows := range []int{10_000, 50_000, 100_000} {
		var data bytes.Buffer
		data.WriteString("id,name,arrival,load,length\n")
		for i := range rows {
			fmt.Fprintf(&data, "c%d,Ship %[1]d,%s,%d,210.5\n", i, march(1, i).Format(time.RFC3339), 200+i%900)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				if _, err := Read("calls.csv", data.Bytes(), Settings{}, zone); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
