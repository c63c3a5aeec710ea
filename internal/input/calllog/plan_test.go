package calllog

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestThePlanIsReadAndStaysAFurtherColumn(t *testing.T) {
	const data = `id,arrival,load,Planned berth,planned_position_m,planned_berthing,planned_departure,pinned
a,2024-03-14 08:00,1,north,0,2024-03-14 09:00,2024-03-14 19:00,yes
b,2024-03-14 08:00,1,south,,soon,,berth
c,2024-03-14 08:00,1,,,,,
`
	log, err := Read("calls.csv", []byte(data), Settings{}, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	again, err := Read("again.csv", []byte(written(t, log)), Settings{}, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range []*Log{log, again} {
		wantEqual(t, l.Calls[0].Plan, Plan{"north", new(0.0), march(14, 9), march(14, 19), true, true})
		wantEqual(t, l.Calls[1].Plan, Plan{Berth: "south", BerthPinned: true})
		wantEqual(t, l.Calls[2].Plan, Plan{})
		wantEqual(t, l.Calls[1].Texts, map[string]string{"Planned berth": "south", "planned_berthing": "soon", "pinned": "berth"})
		wantEqual(t, []int{len(l.PlanWarnings), len(l.Suspect)}, []int{1, 1})
	}
	_, err = Read("calls.csv", []byte(data), Settings{Columns: map[string][]string{"pinned": {"pinned"}, "planned_berthing": {"planned_berthing"}}}, time.UTC)
	if err == nil || !strings.Contains(err.Error(), `"soon"`) {
		t.Errorf("columns that are asked for give %v", err)
	}
}

func TestAPinIsNeverDroppedWithOnlyAWarning(t *testing.T) {
	for cells, want := range map[string]string{
		"north,,,brth":     `pinned "brth" must be`,
		"north,,,time":     "no planned_berthing to pin",
		"north,,soon,both": `"soon"`,
		"north,far,,berth": `"far"`,
	} {
		data := "id,arrival,load,planned_berth,planned_position_m,planned_berthing,pinned\n" +
			"a,2024-03-14 08:00,1,south,0,2024-03-14 09:00,\nb,2024-03-14 08:00,1," + cells + "\n"
		if _, err := Read("calls.csv", []byte(data), Settings{}, time.UTC); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", cells, err)
		}
	}
	if _, err := Read("calls.csv", []byte("id,arrival,load,pinned\na,2024-03-14 08:00,1,by Ann\n"), Settings{}, time.UTC); err != nil {
		t.Errorf("a log with no plan gives %v", err)
	}
}

func TestThePlanOfMergedStopsAndDerivedColumns(t *testing.T) {
	log, err := Read("calls.csv", []byte(`id,arrival,load,planned_berth,ETB,ETD
a,2024-03-14 08:00,1,n(S),2024-03-14 09:00,2024-03-14 12:00
a,2024-03-14 13:00,1,s(P),2024-03-14 13:00,2024-03-14 19:00
`), Settings{
		Repeats: "merge", Columns: map[string][]string{"planned_berthing": {"ETB"}, "planned_departure": {"ETD"}},
		Derive: map[string]string{"planned_berth": `split(row["planned_berth"], "(")[0]`, "pinned": `"time"`},
	}, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, log.Calls[0].Plan, Plan{Berth: "n", Berthing: march(14, 9), Departure: march(14, 19), TimePinned: true})
}

func TestAPlannedTimeThatCopiesTheRecordIsHindsight(t *testing.T) {
	log := &Log{}
	for day := 1; day < 6; day++ {
		log.Calls = append(log.Calls, Call{
			ETA: march(day, 0), Arrival: march(day, 0), Berthed: march(day, day), Departed: march(day, 20),
			Plan: Plan{Berthing: march(day, day), Departure: march(day, 10+day)},
		})
	}
	if got := log.FutureColumns(); !slices.Equal(got, []FutureColumn{{"planned_berthing", "it equals the recorded berthed in 5 of 5 calls"}}) {
		t.Errorf("got %v", got)
	}
}
