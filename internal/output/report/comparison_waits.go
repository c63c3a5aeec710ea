package report

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// The figures that are set against each other, and the most settings that get a panel.
const (
	costKey        = "cost_total"
	longestWaitKey = "wait_h_max"
	maxWaitPanels  = 12
)

// waitSections draw the policies' cost against their longest wait, in a panel for each setting.
func (c comparison) waitSections() []Section {
	shown := min(len(c.Settings), maxWaitPanels)
	s := Section{
		ID: "cost-and-wait", Title: "Cost against the longest wait",
		Intro: "A policy can save by leaving a few ships at anchor for long. Lower left is best. " +
			"These intervals overlap more than the paired differences do, so judge costs by those.",
		Limits: slices.Concat(c.limits, Listed(shown, len(c.Settings), "settings", results.ComparisonFile)),
	}
	for i, setting := range c.Settings[:shown] {
		figure := c.costAgainstWait(c.Results[i*len(c.Policies):][:len(c.Policies)])
		for _, panel := range figure.Panels {
			if len(c.Varied) > 0 {
				panel.Caption = Label(setting.Name)
			}
			s.Figure.Legend, s.Figure.Panels = figure.Legend, append(s.Figure.Panels, panel)
		}
	}
	if len(s.Figure.Panels) == 0 {
		return nil
	}
	return []Section{s}
}

// costAgainstWait is empty unless two policies or more have both figures.
func (c comparison) costAgainstWait(ofSetting []results.Result) chart.Figure {
	cost, wait := c.Figure(costKey), c.Figure(longestWaitKey)
	layer := chart.Crosses{Name: "Mean over the replications, with any 95% intervals"}
	var xs, ys []float64
	for p, r := range ofSetting {
		costText, _, _ := kpiCells(r, cost)
		waitText, _, _ := kpiCells(r, wait)
		if costText == "" || waitText == "" {
			continue
		}
		x, y := plotted(r, r.KPIs[wait.Key], titleOf(wait)+": "+waitText), plotted(r, r.KPIs[cost.Key], "")
		x.Details = append(x.Details, titleOf(cost)+": "+costText)
		layer.Crosses = append(layer.Crosses, chart.Cross{Name: r.Policy, Colour: ColourOf(p), X: x, Y: y})
		xs, ys = append(xs, x.Value, x.Low, x.High), append(ys, y.Value, y.Low, y.High)
	}
	if len(layer.Crosses) < 2 {
		return chart.Figure{}
	}
	// Waits start from zero, so that twice as long looks it.
	x := chart.Axis{Title: titleOf(wait), Max: 1.05 * slices.Max(slices.DeleteFunc(xs, math.IsNaN))}
	return chart.XY{
		Label: "Cost against the longest wait", Height: 300, Layers: []chart.Layer{layer},
		X: x, Y: around(titleOf(cost), slices.DeleteFunc(ys, math.IsNaN)),
	}.Figure()
}
