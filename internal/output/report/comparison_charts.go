package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Colours go to policies or lines in order, and so are the same in every chart.
var Colours = []chart.Colour{chart.Black, chart.Blue, chart.Orange, chart.Green, chart.Purple, chart.Vermilion, chart.Sky}

// ColourOf gives the nth of Colours, and starts again after the last.
func ColourOf(n int) chart.Colour { return Colours[n%len(Colours)] }

func plotted(r results.Result, e results.Estimate, figures string) chart.Estimate {
	return chart.Estimate{Value: float64(e.Mean), Low: float64(e.Low), High: float64(e.High), Details: []string{r.Policy, r.Setting, figures}}
}

// intervals draws a row for each result of which pick gives an estimate, with its figures.
func (c comparison) intervals(s Section, axis string, pick func(results.Result) (results.Estimate, string)) []Section {
	groups := make([]chart.IntervalGroup, len(c.Settings))
	for i, r := range c.Results {
		e, figures := pick(r)
		if figures == "" {
			continue
		}
		group := &groups[i/len(c.Policies)]
		row := chart.IntervalRow{Name: r.Policy, Figures: figures, Colour: ColourOf(i % len(c.Policies)), Estimate: plotted(r, e, figures)}
		if len(c.Varied) > 0 && len(c.Policies) == 1 {
			row.Name = r.Setting
		} else if len(c.Varied) > 0 {
			group.Name = r.Setting
		}
		group.Rows = append(group.Rows, row)
	}
	s.Limits, s.Figure = c.limits, chart.Intervals{Label: s.Title, X: chart.Axis{Title: axis}, Groups: groups}.Figure()
	if len(s.Figure.Panels) == 0 {
		return nil
	}
	return []Section{s}
}

// differenceSections are in percent, so that settings of unlike size share an axis, unless a
// baseline of zero leaves one without a percentage.
func (c comparison) differenceSections() []Section {
	s := Section{
		ID: "differences", Title: "Differences",
		Intro: "Paired differences, with their 95% intervals. Where a bar is clear of zero, the difference is more than chance.",
	}
	if slices.ContainsFunc(c.Results, func(r results.Result) bool { return !r.Differences[c.KPI].Percent.Mean.Known() }) {
		return c.intervals(s, titleOf(c.lead)+", difference", func(r results.Result) (results.Estimate, string) {
			_, absolute, _ := kpiCells(r, c.lead)
			return inUnits(c.lead, r.Differences[c.KPI].Estimate), absolute
		})
	}
	baseline := c.Policies[0]
	if len(c.Policies) == 1 {
		baseline = c.Settings[0].Name
	}
	return c.intervals(s, c.lead.Label+", difference from "+baseline+" (%)", func(r results.Result) (results.Estimate, string) {
		_, _, percent := kpiCells(r, c.lead)
		return r.Differences[c.KPI].Percent, percent
	})
}

func (c comparison) boundSections() []Section {
	s := Section{ID: "bound", Title: "Distance from the bound", Intro: "No policy can cost less than the bound, so this is the most that is left to gain."}
	return c.intervals(s, "Total cost above the bound (%)", func(r results.Result) (results.Estimate, string) {
		if r.AboveBound == nil {
			return results.Estimate{}, ""
		}
		return *r.AboveBound, interval(*r.AboveBound, 2)
	})
}

// columnSections draw the figures that the table has beside the leading one.
func (c comparison) columnSections() (sections []Section) {
	for _, shown := range studyColumns(c.Comparison, c.levels) {
		if !shown.Charted {
			continue
		}
		kpi := c.Figure(shown.Key)
		s := Section{ID: kpi.Key, Title: Label(kpi.Label), Intro: "Means with their 95% intervals."}
		if kpi.Doc != "" {
			s.Intro = "Means with their 95% intervals: " + strings.TrimSuffix(chart.Plain(kpi.Doc, maxProseLength), ".") + "."
		}
		sections = append(sections, c.intervals(s, titleOf(kpi), func(r results.Result) (results.Estimate, string) {
			mean, _, _ := kpiCells(r, kpi)
			return inUnits(kpi, r.KPIs[kpi.Key]), mean
		})...)
	}
	return sections
}

// curveSections draw the means against each dimension of the grid that is a quantity, in a panel
// for each combination of the others.
func (c comparison) curveSections() (sections []Section) {
	for n, keys := range c.Varied {
		xs, title := c.quantities(keys[0])
		if xs == nil {
			continue
		}
		s := Section{
			ID: fmt.Sprint("by-", n+1), Title: "By " + Label(keys[0]), Limits: c.limits, Empty: "There are no means to draw.",
			Intro: "Means with their 95% intervals. These overlap more than the paired differences do, so judge policies by those.",
		}
		if len(keys) > 1 {
			title += ", with " + strings.Join(keys[1:], " and ")
		}
		captions, panels := c.panels(keys)
		for _, caption := range captions {
			figure := c.curves(title, xs, panels[caption])
			for _, panel := range figure.Panels {
				s.Figure.Panels = append(s.Figure.Panels, chart.Panel{Caption: Label(caption), SVG: panel.SVG})
			}
			if len(figure.Legend) > len(s.Figure.Legend) { // a policy that failed has no key
				s.Figure.Legend = figure.Legend
			}
		}
		sections = append(sections, s)
	}
	return sections
}

// quantities gives a key's value in each setting, if all are numbers or durations and they differ.
func (c comparison) quantities(key string) (xs []float64, title string) {
	title = key
	for _, setting := range c.Settings {
		text := strings.Trim(setting.Values[key], `"'`)
		x, err := strconv.ParseFloat(text, 64)
		if span, spanErr := time.ParseDuration(text); err != nil && spanErr == nil {
			x, title = span.Hours(), key+" (h)"
		} else if err != nil || !results.Number(x).Known() {
			return nil, ""
		}
		xs = append(xs, x)
	}
	if slices.Min(xs) == slices.Max(xs) {
		return nil, ""
	}
	return xs, title
}

// panels groups the settings, by their indices, that differ only in the given keys.
func (c comparison) panels(keys []string) (captions []string, settings map[string][]int) {
	settings = map[string][]int{}
	for i, setting := range c.Settings {
		var others []string
		for _, key := range slices.Concat(c.Varied...) {
			if !slices.Contains(keys, key) {
				others = append(others, key+"="+setting.Values[key])
			}
		}
		caption := strings.Join(others, " ")
		if settings[caption] == nil {
			captions = append(captions, caption)
		}
		settings[caption] = append(settings[caption], i)
	}
	return captions, settings
}

func (c comparison) curves(title string, xs []float64, settings []int) chart.Figure {
	slices.SortStableFunc(settings, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	var layers []chart.Layer
	var ys []float64
	for p, policy := range c.Policies {
		curve := chart.Curve{Name: policy, Colour: ColourOf(p), Dashed: p%2 == 1}
		for _, i := range settings {
			r := c.Results[i*len(c.Policies)+p]
			if mean, _, _ := kpiCells(r, c.lead); mean != "" {
				e := plotted(r, inUnits(c.lead, r.KPIs[c.KPI]), mean)
				curve.Points, ys = append(curve.Points, chart.CurvePoint{X: xs[i], Estimate: e}), append(ys, e.Value, e.Low, e.High)
			}
		}
		layers = append(layers, curve)
	}
	if len(ys) == 0 {
		return chart.Figure{}
	}
	x := around(title, xs)
	x.Whole = !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	return chart.XY{
		Label: c.lead.Label + " by " + title, Height: 240, Layers: layers,
		X: x, Y: around(titleOf(c.lead), slices.DeleteFunc(ys, math.IsNaN)),
	}.Figure()
}

// around is an axis that just holds the values. One from zero would hide how they differ.
func around(title string, values []float64) chart.Axis {
	low, high := slices.Min(values), slices.Max(values)
	margin := (high - low) / 20
	return chart.Axis{Title: title, Min: low - margin, Max: high + margin}
}
