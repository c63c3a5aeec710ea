package validate

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

var midnight = time.Date(2025, 1, 6, 0, 0, 0, 0, time.UTC)

func atMinute(m float64) time.Time { return midnight.Add(time.Duration(m * float64(time.Minute))) }

// rowsOf writes a crane's moves on a ship at the given minutes.
func rowsOf(crane, ship string, minutes ...float64) (rows string) {
	for _, m := range minutes {
		rows += fmt.Sprintf("%s,%s,%s\n", crane, ship, atMinute(m).Format(time.DateTime))
	}
	return rows
}

func loadHistory(t *testing.T, settings, rows string) *scenario.Scenario {
	t.Helper()
	document := twintest.OpenWith(t, "moves.file = 'history.csv'\n"+settings, map[string]string{"history.csv": "crane,ship,at_quay\n" + rows})
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func validateHistory(t *testing.T, settings, rows string, window Window) *Result {
	t.Helper()
	result, err := Scenario(t.Context(), loadHistory(t, settings, rows), window,
		run.Options{Out: filepath.Join(t.TempDir(), "run"), Transport: twin.InProcess, Log: io.Discard})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func minutesOf(minutes ...float64) (t timeline) {
	for _, m := range minutes {
		t = append(t, unixSeconds(atMinute(m)))
	}
	return t
}

func expectFigures(t *testing.T, figures map[string][2]results.Number) {
	t.Helper()
	for name, gotAndWant := range figures {
		if got, want := gotAndWant[0], gotAndWant[1]; !(math.Abs(float64(got-want)) < 1e-6) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestWorkIsScoredAsWorkedOutOnPaper(t *testing.T) {
	s := loadHistory(t, "", rowsOf("A", "early", 0, 4, 8)+rowsOf("A", "scored", 60, 60, 62, 90)+rowsOf("B", "scored", 70, 80))
	// Crane A is 40 minutes late for the scored ship, and then takes 2, 2 and 2 minutes, as rounded. B takes 6, 12 or 18.
	var runs []timeline
	for _, b := range []float64{76, 82, 88} {
		runs = append(runs, minutesOf(0, 50, 98, 100, 102.2, 103.9, 106.4, 70, b))
	}
	scores, rates := scoreWork(&s.Validate.Moves, runs, Window{From: atMinute(30)}, time.UTC)
	if len(scores.Ships) != 1 || scores.Naive.InSample || scores.Naive.Ships != 1 || scores.ResolutionS != 60 {
		t.Fatalf("got %+v, want one ship scored to the minute, and a mean cycle from the other", scores)
	}
	ship, field, twin := scores.Ships[0], scores.Cycles.Field, scores.Cycles.Twin
	expectFigures(t, map[string][2]results.Number{
		"the field's rate": {rates.Field, 4 / (40. / 60)}, "the twin's rate": {rates.Twin, 4 / (18. / 60)}, "the naive rate": {rates.Naive, 15},
		"the field's finish": {ship.FieldH, 0.5}, "the twin's finish": {ship.TwinH, 22. / 60}, "the naive finish": {ship.NaiveH, 14. / 60},
		"the band's low end": {ship.TwinP10H, 17.2 / 60}, "the band's high end": {ship.TwinP90H, 26.8 / 60},
		"A's lateness": {ship.Cranes[0].LateH, 40. / 60}, "A's hours": {ship.Cranes[0].TwinH, 6. / 60},
		"the ships' bias": {scores.ShipFinish.Bias, -8. / 60}, "the naive bias": {scores.ShipFinish.Naive.Bias, -16. / 60},
		"the cranes' error": {scores.CraneFinish.MAE, (24. + 2) / 2 / 60}, "the cranes in their bands": {scores.CraneFinish.InBand, 0.5},
		"the field's median": {field.P50S, 360}, "the same minute": {field.SameMinute, 0.25}, "the long stops": {field.LongStops, 28. / 40},
		"the twin's median": {twin.P50S, 120}, "the twin's long stops": {twin.LongStops, 18. / 54},
	})
	first, last := ship.Progress[0], ship.Progress[len(ship.Progress)-1]
	if first.Field != 2 || first.Twin != 1 || last.Field != 6 || last.TwinP10 != 6 {
		t.Errorf("the moves made go from %+v to %+v, want from 2 and 1 to all 6", first, last)
	}
}

func TestTimeOnAnotherShipIsNoCycle(t *testing.T) {
	s := loadHistory(t, "", rowsOf("A", "one", 0, 2, 40, 42)+rowsOf("A", "two", 10, 12, 14))
	scores, _ := scoreWork(&s.Validate.Moves, []timeline{minutesOf(0, 3, 10, 13, 16, 19, 22)}, Window{}, time.UTC)
	crane := scores.Ships[0].Cranes[0]
	if scores.Cycles.Field.N != 4 || crane.MovesElsewhere != 3 || !scores.Naive.InSample {
		t.Errorf("got %+v, want 4 cycles, 3 moves elsewhere, and a naive predictor in sample", scores)
	}
	expectFigures(t, map[string][2]results.Number{
		"the mean cycle": {scores.Cycles.Field.MeanS, 120}, "the naive finish": {crane.NaiveH, 12. / 60}, "the twin's finish": {crane.TwinH, 22. / 60},
	})
}

// The seed draws every time but the cranes' starts. Each crane's order stays, and how the cranes interleave does not.
func historyWithStartsFixed(seed uint64) (rows string) {
	random := rand.New(rand.NewPCG(seed, 0))
	for _, spell := range []struct {
		crane, ship string
		from        float64
		isStart     bool
	}{{"A", "one", 0, true}, {"B", "one", 3, true}, {"C", "two", 5, true}, {"B", "two", 70, true}, {"B", "one", 140, false}, {"A", "three", 65, true}} {
		minutes := make([]float64, 40)
		for i := range minutes {
			minutes[i] = spell.from + float64(1+random.IntN(60))
		}
		if slices.Sort(minutes); spell.isStart {
			minutes[0] = spell.from
		}
		rows += rowsOf(spell.crane, spell.ship, minutes...)
	}
	return rows
}

func TestNoRecordedTimeButTheStartsReachesTheTwin(t *testing.T) {
	const settings = `
truck.vehicles = 4
validate.replications = 5
crane = { spread = 0.4, twin_share = 0.2, stops = [{ every_moves = 20, duration_min = "10" }] }`
	twinOf := func(rows string) (moves string, scores []any, field results.Number) {
		result := validateHistory(t, settings, rows, Window{})
		written, err := os.ReadFile(result.Path(results.MovesFile))
		if err != nil {
			t.Fatal(err)
		}
		m := result.Validation.Moves
		scores = []any{m.PerCraneHour.Twin, m.Cycles.Twin}
		for _, ship := range m.Ships {
			if scores = append(scores, ship.TwinP10H, ship.TwinH, ship.TwinP90H); ship.TwinP10H == ship.TwinP90H {
				t.Errorf("every run finishes %s at the same time", ship.Name)
			}
		}
		return string(written), scores, m.Cycles.Field.MeanS
	}
	moves, scores, field := twinOf(historyWithStartsFixed(1))
	otherMoves, otherScores, otherField := twinOf(historyWithStartsFixed(2))
	if field == otherField {
		t.Fatal("the two histories have the same mean cycle")
	}
	if moves != otherMoves || !reflect.DeepEqual(scores, otherScores) {
		t.Errorf("other recorded times changed the twin's:\n%v\n%v", scores, otherScores)
	}
	if later, _, _ := twinOf(strings.Replace(historyWithStartsFixed(1), rowsOf("C", "two", 5), rowsOf("C", "two", 4), 1)); later == moves {
		t.Error("a crane's start does not reach the twin")
	}
}

func TestHundredsOfShipsMakeALightReportAndNamesStayText(t *testing.T) {
	var rows strings.Builder
	for ship := range 300 {
		m := float64(ship * 30)
		rows.WriteString(rowsOf("<i>A", fmt.Sprintf("=<b>%d", ship), m, m+2, m+5))
	}
	result := validateHistory(t, "validate.replications = 2\nvalidate.tolerances.rate = 'moves.per_crane_hour.field == 24 && moves.ship_finish_h.naive.mae < 0.01'", rows.String(), Window{})
	if result.Validation.Verdict != results.Pass {
		t.Errorf("got the tolerances %+v, want them met", result.Validation.Tolerances)
	}
	page, _ := os.ReadFile(result.Path(results.ReportFile))
	if text := string(page); len(page) > 1<<20 || strings.Contains(text, "<b>0") || strings.Contains(text, "<i>A") || !strings.Contains(text, "Cumulative moves of =&lt;b&gt;0") {
		t.Errorf("the report of %d bytes is heavy, or lacks the first ship's chart, or has a name as markup", len(page))
	}
	table, _ := os.ReadFile(result.Path(results.FinishesFile))
	if text := string(table); strings.Count(text, "\n") != 1+2*300 || strings.Contains(text, "\n=") {
		t.Errorf("%s lacks rows, or has a formula:\n%.300s", results.FinishesFile, text)
	}
}
