package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ComparisonTable gives the headline figures of a study, with a row for each of its results under
// a row of titles. The first two columns are the setting and the policy.
func ComparisonTable(c *results.Comparison) [][]string {
	lead, _ := results.DescribeKPI(c.KPI)
	t := table{Columns: append([]column{{"Setting", nameCell}, {"Policy", nameCell}},
		numberColumns(titleOf(lead), "Difference", "Difference (%)", "Above bound (%)", "Worst wait (h)")...)}
	beside := besideKPIs(c)
	for _, kpi := range beside {
		t.Columns = append(t.Columns, column{titleOf(kpi), numberCell})
	}
	t.Columns = append(t.Columns, column{"Decision (ms)", numberCell})
	for _, r := range c.Results {
		mean, absolute, percent := kpiCells(r, lead)
		var aboveBound, worstWait, decision string
		if r.Failed > 0 {
			mean = fmt.Sprintf("%d of %d failed", r.Failed, c.Replications)
		}
		if r.AboveBound != nil {
			aboveBound = figure(r.AboveBound.Mean)
		}
		if r.WorstWait != nil {
			worstWait = figure(*r.WorstWait)
		}
		if r.DecisionMS != nil {
			decision = chart.Number(float64(r.DecisionMS.Mean), 3)
		}
		row := []string{r.Setting, r.Policy, mean, absolute, percent, aboveBound, worstWait}
		for _, kpi := range beside {
			row = append(row, meanCell(r, kpi))
		}
		t.Rows = append(t.Rows, append(row, decision))
	}
	t = t.withoutEmptyColumns()
	var titles []string
	for _, column := range t.Columns {
		titles = append(titles, column.Title)
	}
	return append([][]string{titles}, t.Rows...)
}

// maxServiceColumns keeps the table within a screen. The page's other figures have every service.
const maxServiceColumns = 3

// besideKPIs are the figures of the inner levels that the table shows beside the leading one, under
// labels short enough for a column.
func besideKPIs(c *results.Comparison) (kpis []results.KPI) {
	labels := map[string]string{
		"crane_wait_share": "Crane waiting", "trucks_peak": "Peak trucks", "empty_truck_share": "Empty", "unserved_demand": "Unserved",
	}
	services := 0
	for _, kpi := range otherKPIs(c) {
		if isService(kpi) && services < maxServiceColumns {
			services++
		} else if kpi.Label = labels[kpi.Key]; kpi.Label == "" {
			continue
		}
		kpis = append(kpis, kpi)
	}
	return kpis
}

func isService(kpi results.KPI) bool { return strings.HasPrefix(kpi.Key, "service_use_") }

func meanCell(r results.Result, kpi results.KPI) string {
	e, has := r.KPIs[kpi.Key]
	if !has {
		return ""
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

// turningPoint names the lowest mean of one policy along one varied quantity, where that lies
// between the ends: there the study has found how much is enough.
func turningPoint(c *results.Comparison) []string {
	if len(c.Policies) != 1 || len(c.Varied) != 1 || len(c.Failures) > 0 {
		return nil
	}
	xs, _ := comparison{Comparison: c}.quantities(c.Varied[0][0])
	lowest := 0
	for i, r := range c.Results {
		e, has := r.KPIs[c.KPI]
		if !has {
			return nil
		}
		if e.Mean < c.Results[lowest].KPIs[c.KPI].Mean {
			lowest = i
		}
	}
	if lowest >= len(xs) || xs[lowest] == slices.Min(xs) || xs[lowest] == slices.Max(xs) {
		return nil
	}
	return []string{fmt.Sprintf("The mean of %s is lowest at %s.", c.KPI, c.Results[lowest].Setting)}
}

func titleOf(kpi results.KPI) string {
	if kpi.Unit == "" {
		return kpi.Label
	}
	return kpi.Label + " (" + kpi.Unit + ")"
}

// inUnits turns a fraction of one into the percentage that its title promises.
func inUnits(kpi results.KPI, e results.Estimate) results.Estimate {
	if kpi.Unit == "%" {
		return results.Estimate{Mean: 100 * e.Mean, Low: 100 * e.Low, High: 100 * e.High}
	}
	return e
}

// kpiCells writes a result's mean and differences for one KPI, as far as it has them.
func kpiCells(r results.Result, kpi results.KPI) (mean, absolute, percent string) {
	e, has := r.KPIs[kpi.Key]
	if !has {
		return "", "", ""
	}
	e = inUnits(kpi, e)
	decimals := 2
	if size := math.Abs(float64(e.Mean)); size >= 10_000 {
		decimals = 0
	} else if size > 0 && size < 1 {
		decimals = min(2-int(math.Floor(math.Log10(size))), 9)
	}
	if d, has := r.Differences[kpi.Key]; has {
		absolute, percent = withSign(interval(inUnits(kpi, d.Estimate), decimals)), withSign(interval(d.Percent, 2))
	}
	return interval(e, decimals), absolute, percent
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
func otherKPIs(c *results.Comparison) []results.KPI {
	present := map[string]bool{}
	for _, r := range c.Results {
		for key := range r.KPIs {
			present[key] = true
		}
	}
	return slices.DeleteFunc(results.OrderKPIs(present), func(kpi results.KPI) bool { return kpi.Key == c.KPI })
}
