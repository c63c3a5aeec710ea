package study

import (
	"fmt"
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// outline is the comparison before it has any results.
func (s *Study) outline() *results.Comparison {
	c := &results.Comparison{
		Format: results.Format, Status: results.Incomplete, Version: version.String(), Study: s.hash,
		Scenario: s.Base.Name, Note: s.Base.Note, Seed: int64(s.Base.Seed), Replications: s.Base.Study.Replications,
		KPI: s.Base.Study.KPI, Legend: s.legend(), Varied: [][]string{}, Results: []results.Result{}, Warnings: s.Base.Warnings,
	}
	for _, p := range s.policies {
		c.Policies = append(c.Policies, p.name)
	}
	for _, a := range s.axes {
		c.Varied = append(c.Varied, a.keys)
	}
	for _, setting := range s.settings {
		c.Settings = append(c.Settings, setting.Setting)
	}
	return c
}

func jobsOf(c *results.Comparison) int { return len(c.Settings) * len(c.Policies) * c.Replications }

// Merge completes the outline of a comparison from the rows of all its jobs, in their order. Each
// policy is set against the first in its setting, and a lone policy against its first setting.
func Merge(c results.Comparison, rows []results.Row) *results.Comparison {
	c.Status, c.Results = results.Complete, nil
	c.Failures = slices.DeleteFunc(slices.Clone(rows), func(row results.Row) bool { return row.Status == results.Complete })
	if len(c.Failures) > 0 {
		c.Status = results.Failed
	}
	samples := slices.Collect(slices.Chunk(rows, c.Replications))
	for i, own := range samples {
		result, first := summarise(own), 0
		if len(c.Policies) > 1 {
			first = i - i%len(c.Policies)
		}
		if i != first {
			result.Against, result.Differences = &samples[first][0].Variant, differences(own, samples[first])
		}
		c.Results = append(c.Results, result)
	}
	chooseLead(&c, rows)
	rank(&c)
	narrowLegend(&c, rows)
	warnOfRuns(&c, rows)
	return &c
}

// chooseLead leads with the first headline figure where the runs have no cost, as those of a yard alone.
func chooseLead(c *results.Comparison, rows []results.Row) {
	someHave := func(key string) bool {
		return slices.ContainsFunc(rows, func(row results.Row) bool { _, has := row.KPIs[key]; return has })
	}
	if c.KPI != quaylevel.CostTotal.Key || someHave(c.KPI) {
		return
	}
	if i := slices.IndexFunc(c.Figures, func(f results.Figure) bool { return f.Headline && someHave(f.Key) }); i >= 0 {
		c.KPI = c.Figures[i].Key
	}
}

// rank places each policy among those of its setting, and a lone policy among its settings.
func rank(c *results.Comparison) {
	size, sign := len(c.Policies), results.Number(1)
	if size <= 1 {
		size = max(1, len(c.Results))
	}
	if c.Figure(c.KPI).HigherIsBetter {
		sign = -1
	}
	for rivals := range slices.Chunk(c.Results, size) {
		var means []results.Number
		for _, r := range rivals {
			if e, has := r.KPIs[c.KPI]; has {
				means = append(means, sign*e.Mean)
			}
		}
		slices.Sort(means)
		for i, r := range rivals {
			if e, has := r.KPIs[c.KPI]; has {
				better, _ := slices.BinarySearch(means, sign*e.Mean)
				rivals[i].Rank = better + 1
			}
		}
	}
}

// narrowLegend keeps the leading KPI and those that some run has, and warns of a declared one that none has.
func narrowLegend(c *results.Comparison, rows []results.Row) {
	present := map[string]float64{}
	for _, row := range rows {
		maps.Copy(present, row.KPIs)
	}
	for _, f := range c.Figures {
		if _, has := present[f.Key]; f.Declared && !has && len(present) > 0 {
			c.Warnings = append(slices.Clip(c.Warnings), fmt.Sprintf(`no run has %s, which %s declares; "quaytwin run" says why`, f.Key, f.Group))
		}
	}
	present[c.KPI] = 0
	c.Legend = c.Only(present)
}

// A sample is the replications of one variant.
type sample []results.Row

// of gives a KPI in each replication, or nil if any lacks it, as one that failed does. The mean of
// the rest would flatter a policy that fails on the hard cases.
func (s sample) of(kpi string) []float64 {
	values := make([]float64, len(s))
	for i, row := range s {
		var has bool
		if values[i], has = row.KPIs[kpi]; !has {
			return nil
		}
	}
	return values
}

func summarise(s sample) results.Result {
	r := results.Result{Variant: s[0].Variant}
	identical := len(s) > 1
	var times []float64
	for _, row := range s {
		if row.Status != results.Complete {
			r.Failed++
		}
		identical, times = identical && maps.Equal(row.KPIs, s[0].KPIs), append(times, row.DecisionMS)
	}
	if r.Failed > 0 {
		return r
	}
	r.Identical, r.KPIs, r.DecisionMS, r.AboveBound = identical, map[string]results.Estimate{}, new(Estimate(times)), aboveBound(s)
	r.Punctuality = punctuality(s)
	for kpi := range s[0].KPIs {
		if values := s.of(kpi); values != nil {
			r.KPIs[kpi] = Estimate(values)
		}
	}
	if waits := s.of(quaylevel.LongestWait.Key); waits != nil {
		r.WorstWait = new(results.Number(slices.Max(waits)))
	}
	return r
}

func aboveBound(s sample) *results.Estimate {
	costs, bounds := s.of(quaylevel.CostTotal.Key), s.of(quaylevel.CostBound.Key)
	if costs == nil || bounds == nil {
		return nil
	}
	if percent := difference(costs, bounds).Percent; percent.Mean.Known() {
		return &percent
	}
	return nil
}

func differences(own, baseline sample) map[string]results.Difference {
	all := map[string]results.Difference{}
	for kpi := range own[0].KPIs {
		if values, others := own.of(kpi), baseline.of(kpi); values != nil && others != nil {
			all[kpi] = difference(values, others)
		}
	}
	return all
}
