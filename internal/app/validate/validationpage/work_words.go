package validationpage

import (
	"cmp"
	"fmt"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// fewShips is the count of scored ships below which a reader is warned.
const fewShips = 20

// WorkRows sets the field's figures beside the twin's and the naive predictor's, under a row of headings.
func WorkRows(m *results.MoveScores) [][]string {
	field, twin, rate := &m.Cycles.Field, &m.Cycles.Twin, m.PerCraneHour
	rows := [][]string{
		{"", "Field", "Twin", "Naive"},
		{"Moves per crane-hour", report.Decimal(rate.Field), report.Decimal(rate.Twin), report.Decimal(rate.Naive)},
		{"Error of a ship's finish (MAE, h)", "", report.Decimal(m.ShipFinish.MAE), report.Decimal(m.ShipFinish.Naive.MAE)},
		{"Error of a crane's finish (MAE, h)", "", report.Decimal(m.CraneFinish.MAE), report.Decimal(m.CraneFinish.Naive.MAE)},
		{"Mean cycle (min)", report.Decimal(field.MeanS / 60), report.Decimal(twin.MeanS / 60), report.Decimal(m.Naive.MeanCycleS / 60)},
	}
	add := func(name string, field, twin results.Number) {
		rows = append(rows, []string{name, report.Decimal(field), report.Decimal(twin), ""})
	}
	add("Cycle, 10th percentile (min)", field.P10S/60, twin.P10S/60)
	add("Cycle, 25th percentile (min)", field.P25S/60, twin.P25S/60)
	add("Cycle, median (min)", field.P50S/60, twin.P50S/60)
	add("Cycle, 75th percentile (min)", field.P75S/60, twin.P75S/60)
	add("Cycle, 90th percentile (min)", field.P90S/60, twin.P90S/60)
	add("Cycles within one clock minute (%)", field.SameMinute*100, twin.SameMinute*100)
	add(fmt.Sprintf("Time in stops of over %.0f min (%%)", results.LongStop.Minutes()), field.LongStops*100, twin.LongStops*100)
	return rows
}

// FinishHeadings are those of FinishCells.
var FinishHeadings = []string{"Moves", "Field (h)", "Twin (h)", "P10 (h)", "P90 (h)", "Naive (h)"}

// FinishCells gives the hours from a start to the last move.
func FinishCells(f *results.Finish) []string {
	return []string{
		report.Count(f.Moves), report.Decimal(f.FieldH), report.Decimal(f.TwinH),
		report.Decimal(f.TwinP10H), report.Decimal(f.TwinP90H), report.Decimal(f.NaiveH),
	}
}

// ShipName names a ship of a history, which may have no column of ships.
func ShipName(ship *results.ShipWork) string { return report.Label(cmp.Or(ship.Name, "Unnamed ship")) }

// WorkAgainstNaive says whether the twin adds anything to a mean cycle, and where that mean is from.
func WorkAgainstNaive(w *results.WorkScores) (sentences []string) {
	add := func(what string, s results.FinishScores) {
		if s.N > 0 && s.Naive.N > 0 {
			sentences = append(sentences, fmt.Sprintf("%s: the twin %s the naive predictor, %s h against %s h. Its band holds %.0f of %s, and should hold 80%%.",
				what, outcomeOf(s.MAE, s.Naive.MAE), report.Decimal(s.MAE), report.Decimal(s.Naive.MAE), float64(s.InBand)*float64(s.N), report.Count(s.N)))
		}
	}
	add("Ships' finishes", w.ShipFinish)
	add("Cranes' finishes", w.CraneFinish)
	switch {
	case len(sentences) == 0:
		return nil
	case w.Naive.InSample:
		return append(sentences, "The naive predictor is moves times the mean cycle. No other ship has a cycle, so the mean is "+
			"that of the scored ships, which flatters it. Hold some ships back with --from.")
	}
	return append(sentences, "The naive predictor is moves times the mean cycle of the "+counted(w.Naive.Ships, "ship")+" not scored.")
}

// WorkCautions says what a reader must know before trusting the scores of a move history.
func WorkCautions(w *results.WorkScores) (sentences []string) {
	if n := len(w.Ships); n < fewShips {
		sentences = append(sentences, fmt.Sprintf("With %s scored, these figures can show that the twin is far off, but not that it is right, or better than the naive predictor. "+
			"One long stop can decide a ship's finish, and its cranes share its luck.", counted(n, "ship")))
	}
	late, away, latest := 0, 0, results.Number(0)
	for _, ship := range w.Ships {
		for _, crane := range ship.Cranes {
			if float64(crane.LateH) > results.LongStop.Hours() {
				late, latest = late+1, max(latest, crane.LateH)
			}
			if crane.MovesElsewhere > 0 {
				away++
			}
		}
	}
	if late > 0 {
		sentences = append(sentences, fmt.Sprintf("The twin was late for %s of a crane on a ship, by up to %s h, being busy with earlier work. "+
			"That work is scored as if it had begun on time, though it met the traffic of a later hour.", counted(late, "start"), report.Decimal(latest)))
	}
	if away > 0 {
		sentences = append(sentences, fmt.Sprintf("In %s a crane left a ship for another and came back. Its time away counts in its rate and finish, but not as a cycle.", counted(away, "case")))
	}
	return sentences
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return chart.Number(float64(n), 0) + " " + noun
}
