package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ComparisonTable gives the headline figures of a study, with a row for each of its results under
// a row of titles. The first two columns are the setting and the policy.
func ComparisonTable(c *results.Comparison, levels []Level) [][]string {
	lead := c.Figure(c.KPI)
	t := Table{Columns: append([]Column{NameColumn("Setting"), NameColumn("Policy")},
		NumberColumns(titleOf(lead), "Difference", "Difference (%)", "Above bound (%)", "Worst wait (h)")...)}
	beside := studyColumns(c, levels)
	for _, shown := range beside {
		t.Columns = append(t.Columns, NumberColumn(WithUnit(shown.Label, c.Figure(shown.Key).Unit)))
	}
	t.Columns = append(t.Columns, NumberColumn("Decision (ms)"))
	for _, r := range c.Results {
		mean, absolute, percent := kpiCells(r, lead)
		var aboveBound, worstWait, decision string
		if r.Failed > 0 {
			mean = fmt.Sprintf("%d of %d failed", r.Failed, c.Replications)
		}
		if r.AboveBound != nil {
			aboveBound = Decimal(r.AboveBound.Mean)
		}
		if r.WorstWait != nil {
			worstWait = Decimal(*r.WorstWait)
		}
		if r.DecisionMS != nil {
			decision = chart.Number(float64(r.DecisionMS.Mean), 3)
		}
		row := []string{r.Setting, r.Policy, mean, absolute, percent, aboveBound, worstWait}
		for _, shown := range beside {
			row = append(row, meanCell(r, c.Figure(shown.Key)))
		}
		t.Rows = append(t.Rows, append(row, decision))
	}
	t = t.WithoutEmptyColumns()
	var titles []string
	for _, c := range t.Columns {
		titles = append(titles, c.Title)
	}
	return append([][]string{titles}, t.Rows...)
}

// maxLikeColumns keeps the table within a screen. It bounds the columns of one family of figures,
// and those of declared figures. The page's other figures have them all.
const maxLikeColumns = 3

// studyColumns are the figures that the table shows beside the leading one: those that the levels
// ask for, and the components' headlines.
func studyColumns(c *results.Comparison, levels []Level) (columns []StudyColumn) {
	var wanted []StudyColumn
	for _, level := range levels {
		if study, ok := level.(StudyLevel); ok {
			wanted = append(wanted, study.StudyColumns()...)
		}
	}
	taken := map[StudyColumn]int{}
	for _, kpi := range otherKPIs(c) {
		shown := StudyColumn{Charted: true}
		if i := slices.IndexFunc(wanted, func(w StudyColumn) bool { return w.matches(kpi.Key) }); i >= 0 {
			shown = wanted[i]
		} else if !kpi.Declared || !kpi.Headline {
			continue
		}
		if taken[shown]++; taken[shown] <= maxLikeColumns {
			columns = append(columns, StudyColumn{kpi.Key, cmp.Or(shown.Label, kpi.Label), shown.Charted})
		}
	}
	return columns
}

func (c StudyColumn) matches(key string) bool {
	prefix, family := strings.CutSuffix(c.Key, "*")
	return key == c.Key || (family && strings.HasPrefix(key, prefix))
}

func titleOf(kpi results.Figure) string { return WithUnit(kpi.Label, kpi.Unit) }

func meanCell(r results.Result, kpi results.Figure) string {
	e, has := r.KPIs[kpi.Key]
	if !has {
		return ""
	}
	if kpi.Declared {
		return kpi.Format(float64(e.Mean))
	}
	return chart.Number(float64(inUnits(kpi, e).Mean), 1)
}

// ComparisonNotes say how the figures of a study are to be read.
func ComparisonNotes(c *results.Comparison) (notes []string) {
	if len(c.Policies) > 1 {
		notes = append(notes, "Differences are from "+c.Policies[0]+", on the same random numbers.")
	} else if len(c.Settings) > 1 {
		notes = append(notes, "Differences are from "+c.Settings[0].Name+", on the same random numbers.")
	}
	if ranking := c.Ranking(); ranking != "" {
		notes = append(notes, ranking)
	}
	notes = append(notes, turningPoint(c)...)
	var sound, identical, leading int
	for _, r := range c.Results {
		if r.Failed == 0 {
			sound++
		}
		if r.Identical {
			identical++
		}
		if _, has := r.KPIs[c.KPI]; has {
			leading++
		}
	}
	switch {
	case sound == 0:
	case c.Replications == 1:
		notes = append(notes, "One replication gives no intervals.")
	case identical == sound:
		notes = append(notes, "All replications are identical: nothing random reaches the KPIs, so there are no intervals.")
	case identical > 0:
		notes = append(notes, "± gives the 95% interval. A figure without one was identical in all replications.")
	default:
		notes = append(notes, "± gives the 95% interval.")
	}
	if leading < sound {
		notes = append(notes, "Not every run has "+c.KPI+"; --kpi chooses another figure.")
	}
	if sound < len(c.Results) {
		notes = append(notes, "Where a replication failed no mean is given, since that of the others would mislead.")
	}
	return notes
}

// turningPoint names the best mean of one policy along one varied quantity, where that lies
// between the ends: there the study has found how much is enough.
func turningPoint(c *results.Comparison) []string {
	if len(c.Policies) != 1 || len(c.Varied) != 1 || len(c.Failures) > 0 {
		return nil
	}
	xs, _ := comparison{Comparison: c}.quantities(c.Varied[0][0])
	best, sign, word := 0, results.Number(1), "lowest"
	if c.Figure(c.KPI).HigherIsBetter {
		sign, word = -1, "highest"
	}
	for i, r := range c.Results {
		e, has := r.KPIs[c.KPI]
		if !has {
			return nil
		}
		if sign*e.Mean < sign*c.Results[best].KPIs[c.KPI].Mean {
			best = i
		}
	}
	if best >= len(xs) || xs[best] == slices.Min(xs) || xs[best] == slices.Max(xs) {
		return nil
	}
	return []string{fmt.Sprintf("The mean of %s is %s at %s.", c.KPI, word, c.Results[best].Setting)}
}

// inUnits turns a fraction of one into the percentage that its title promises.
func inUnits(kpi results.Figure, e results.Estimate) results.Estimate {
	if kpi.Unit == core.UnitPercent {
		return results.Estimate{Mean: 100 * e.Mean, Low: 100 * e.Low, High: 100 * e.High}
	}
	return e
}

// kpiCells writes a result's mean and differences for one KPI, as far as it has them.
func kpiCells(r results.Result, kpi results.Figure) (mean, absolute, percent string) {
	e, has := r.KPIs[kpi.Key]
	if !has {
		return "", "", ""
	}
	e = inUnits(kpi, e)
	decimals := 2
	if size := math.Abs(float64(e.Mean)); size >= 10_000 || (kpi.Count && isWhole(e) && isWhole(r.Differences[kpi.Key].Estimate)) {
		decimals = 0
	} else if size > 0 && size < 1 {
		decimals = min(2-int(math.Floor(math.Log10(size))), 9)
	}
	if d, has := r.Differences[kpi.Key]; has {
		absolute, percent = withSign(interval(inUnits(kpi, d.Estimate), decimals)), withSign(interval(d.Percent, 2))
	}
	return interval(e, decimals), absolute, percent
}

// isWhole reports whether an estimate is one whole number. The mean of counts that differ keeps its decimals.
func isWhole(e results.Estimate) bool {
	return (!e.High.Known() || e.High == e.Low) && float64(e.Mean) == math.Trunc(float64(e.Mean))
}

// interval writes an estimate as its mean ± half its interval.
func interval(e results.Estimate, decimals int) string {
	if !e.Mean.Known() {
		return ""
	}
	text := chart.Number(float64(e.Mean), decimals)
	if e.High > e.Low {
		text += " ± " + chart.Number(float64(e.High-e.Low)/2, decimals)
	}
	return text
}

func withSign(text string) string {
	if mean, _, _ := strings.Cut(text, " "); strings.Trim(mean, "0.") == "" || strings.HasPrefix(mean, "−") {
		return text
	}
	return "+" + text
}

// otherKPIs lists the KPIs that any result has, without the leading one.
func otherKPIs(c *results.Comparison) []results.Figure {
	present := map[string]bool{}
	for _, r := range c.Results {
		for key := range r.KPIs {
			present[key] = true
		}
	}
	return slices.DeleteFunc(results.Describe(c.Legend, present), func(kpi results.Figure) bool { return kpi.Key == c.KPI })
}
