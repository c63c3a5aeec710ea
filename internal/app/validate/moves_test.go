package validate

import (
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func TestMovesMatchByNameAndAGapInTheRecordIsNoCycle(t *testing.T) {
	second := func(s int) time.Time { return time.Date(2025, 1, 6, 0, 0, s, 0, time.UTC) }
	twin := []results.Move{{Job: 9, Ship: "b", Number: 1, Crane: 1, AtQuay: second(900)}}
	for n := 1; n <= 4; n++ {
		twin = append(twin, results.Move{Job: n, Ship: "a", Number: n, Crane: 1, AtQuay: second(100 * n)})
	}
	scores := ScoreMoves(twin, []results.Call{{ID: "a", Name: "Alfa"}, {ID: "b"}}, []scenario.RecordedMove{
		{Line: 2, Ship: "Alfa", Number: 1, AtQuay: second(100)},
		{Line: 3, Ship: "a", Number: 3, AtQuay: second(330)},
		{Line: 4, Number: 4, AtQuay: second(450)},
		{Line: 5, Ship: "b", Number: 1, AtQuay: second(900)},
		{Line: 6, Number: 1, AtQuay: second(950)},               // both ships have one
		{Line: 7, Ship: "Alfa", Number: 3, AtQuay: second(960)}, // line 3 again
	}, Window{})
	if scores.Matched != 4 || len(scores.Unmatched) != 2 || scores.AtQuay.Bias != -20 {
		t.Errorf("got %d matched with a bias of %v, and unmatched %v; want 4, -20 and two", scores.Matched, scores.AtQuay.Bias, scores.Unmatched)
	}
	if scores.Cycle.N != 1 || scores.Cycle.Bias != -20 {
		t.Errorf("got cycles %+v, want only that from 3 to 4, of 100 s against 120 s", scores.Cycle)
	}
}
