package calllog

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// outline gives each call's id, load, berth, wait and stay.
func outline(log *Log) string {
	var all []string
	for _, c := range log.Calls {
		text := fmt.Sprintf("%s %g %s %g+%g", c.ID, c.Load, c.Berth, c.Berthed.Sub(c.Arrival).Hours(), c.Departed.Sub(c.Berthed).Hours())
		if c.Shifted {
			text += " shifted"
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

// atHours writes each @7 as that hour of one day.
func atHours(text string) []byte {
	for hour := 23; hour >= 0; hour-- {
		text = strings.ReplaceAll(text, fmt.Sprint("@", hour), fmt.Sprintf("2025-05-05 %02d:00", hour))
	}
	return []byte(text)
}

func TestRowsThatAreNotOneForEachCall(t *testing.T) {
	const reports = "id,arrival,load,berth,berthed,departed\na,@1,10,N,@2,@5\nb,@3,20,S,@3,@6\na,@1,15,N,@2,@9\n"
	stops := Settings{
		Repeats: "merge", AtAnchor: `call.berth == "Bay"`, Derive: map[string]string{"id": `split(row["stop"], "/")[0]`},
		Columns: map[string][]string{"arrival": {"in"}, "berthed": {"in"}, "departed": {"out"}},
	}
	for _, c := range []struct {
		settings   Settings
		text, want string
	}{
		{Settings{Repeats: "first"}, reports, "a 10 N 1+3; b 20 S 0+3"},
		{Settings{Repeats: "last"}, reports, "b 20 S 0+3; a 15 N 1+7"},
		{Settings{}, reports, `set calls.repeats to "last"`},
		{
			stops, "stop,berth,in,out,load\n7/1,N,@6,@10,50\n7/2,Bay,@2,@6,50\n8/1,N,@11,@13,30\n8/2,Bay,@13,@14,\n8/3,S,@14,@20,40\n",
			"7 50 N 4+4; 8 70 N 0+9 shifted",
		},
		{Settings{}, "id,arrival,load,berth,berthed,departed\na,@1,10,N | S,@2 | @8,@5 | @12\n", "a 10 N 1+10 shifted"},
		{
			Settings{Derive: map[string]string{"berth": `split(row["berth"], "-")[0]`, "load": "call.length * 2", "length": `number(row["feet"]) * 0.25`}},
			"id,arrival,feet,berth,berthed,departed\na,@1,400,N-port,@2,@5\n", "a 200 N 1+3",
		},
		{Settings{}, `[{"arrival":"@1","load":5,"berthed":"@1","departed":"@2"},{"arrival":"@3","load":6,"berthed":"@4","departed":"@6"}]`, "1 5  0+1; 1/2 6  1+2"},
		{Settings{}, "id,arrival,load,berth,berthed,departed\na,@1,10,S | N,@8 | @2,@12 | @5\n", "a 10 N 1+10 shifted"},
		{Settings{Repeats: "merge"}, "id,arrival,load,berth,berthed,departed\na,@1,10,N,@2,@5\na,@1,,,,\n", "a 10 N 1+3"},
		{Settings{}, "arrival,length\n@1,200\n", `calls.derive.load = "call.length * 4"`},
		{Settings{Derive: map[string]string{"load": `row["teu"]`}}, "arrival\n@1\n", `has no column "teu"`},
		{Settings{Derive: map[string]string{"load": `call.load`}}, "arrival\n@1\n", "depends on itself"},
		{Settings{Repeats: "last"}, "arrival,load\n@1,5\n", "needs an id"},
	} {
		log, err := Read("calls.csv", atHours(c.text), c.settings, time.UTC)
		if err == nil && outline(log) != c.want {
			t.Errorf("got %s, want %s", outline(log), c.want)
		} else if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestALoadDerivedFromTheStayIsHindsight(t *testing.T) {
	derive := map[string]string{"load": "(call.departed - call.berthed).Hours() * 50"}
	log, err := Read("calls.csv", atHours("arrival,berthed,departed\n@1,@2,@5\n"), Settings{Derive: derive}, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, log.Calls[0].Load, 150.0)
	wantEqual(t, log.Hindsight, []FutureColumn{{"load", "it is derived from departed"}})
}
