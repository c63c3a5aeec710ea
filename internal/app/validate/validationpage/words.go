package validationpage

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ReplayNote says what a replay does not test.
const ReplayNote = "Replay: the recorded berthings are imposed, so the wait is not predicted and the departure error equals the stay error."

// ForecastNote says what a validation of forecasts scores, how its bands did, and what was learnt.
func ForecastNote(v *results.Validation) []string {
	sentences := []string{"Forecasts: the wait and the departure are as forecast at each ship's arrival, and the stay as forecast at its berthing."}
	var held []string
	for _, q := range quantities(v) {
		if q.InBand != nil && q.InBand.Known() {
			held = append(held, fmt.Sprintf("%.0f%% of the %ss (%s h wide)", *q.InBand*100, strings.ToLower(q.name), report.Decimal(*q.BandH)))
		}
	}
	if len(held) > 0 {
		sentences = append(sentences, "The bands should hold 80%, and held "+strings.Join(held, ", ")+".")
	}
	if f := v.Forecast; f.Pace.Known() {
		sentences = append(sentences, fmt.Sprintf("By the end, stays were taken to last %s times as long as in the scenario, and waits differed from the twin's by %s h.",
			report.Decimal(f.Pace), report.Signed(f.DelayH)))
	}
	return sentences
}

// A scored is one of a call's times, with the twin's score on it.
type scored struct {
	name string
	results.Quantity
}

func quantities(v *results.Validation) []scored {
	return []scored{{"Stay", v.Stay}, {"Wait", v.Wait}, {"Departure", v.Departure}}
}

// AgainstNaive says, in a sentence for each time that was predicted, whether the twin adds anything.
func AgainstNaive(v *results.Validation) (sentences []string) {
	for _, q := range quantities(v) {
		best, found := q.BestNaive()
		if !found {
			continue
		}
		sentences = append(sentences, fmt.Sprintf("%s: the twin %s the best naive predictor, %s h against %s h (%s).",
			q.name, outcomeOf(q.MAE, best.MAE), report.Decimal(q.MAE), report.Decimal(best.MAE), naiveName(best)))
	}
	return sentences
}

// AgainstPlan says, in a sentence for each time that the terminal had planned, whether the twin does better.
func AgainstPlan(v *results.Validation) (sentences []string) {
	for _, q := range quantities(v) {
		if plan := q.Plan; plan != nil {
			sentences = append(sentences, fmt.Sprintf("%s: the twin %s the terminal's plan, %s h against %s h (on %s of %s calls).",
				q.name, outcomeOf(plan.Twin.MAE, plan.MAE), report.Decimal(plan.Twin.MAE), report.Decimal(plan.MAE), report.Count(plan.N), report.Count(q.N)))
		}
	}
	return sentences
}

func outcomeOf(twin, rival results.Number) string {
	switch {
	case report.Decimal(twin) == report.Decimal(rival):
		return "ties with"
	case twin < rival:
		return "beats"
	}
	return "does not beat"
}

func naiveName(n results.Naive) string {
	if n.InSample {
		return n.Name + ", in sample"
	}
	return n.Name
}

// VerdictOf sums up the tolerances of a validation that has some.
func VerdictOf(v *results.Validation) string {
	met := 0
	for _, t := range v.Tolerances {
		if t.Met {
			met++
		}
	}
	verdict := "Within tolerance"
	if v.Verdict == results.Fail {
		verdict = "Outside tolerance"
	}
	return fmt.Sprintf("%s: %d of %d met", verdict, met, len(v.Tolerances))
}

// ToleranceRows gives each tolerance's outcome, name, expression and figures.
func ToleranceRows(v *results.Validation) (rows [][]string) {
	for _, t := range v.Tolerances {
		outcome := "NOT MET"
		if t.Met {
			outcome = "met"
		}
		var values []string
		for _, name := range slices.Sorted(maps.Keys(t.Values)) {
			if value := t.Values[name]; value.Known() {
				values = append(values, fmt.Sprintf("%s = %.5g", name, value))
			} else {
				values = append(values, name+" has no value")
			}
		}
		rows = append(rows, []string{outcome, t.Name, t.Expression, strings.Join(values, ", ")})
	}
	return rows
}
