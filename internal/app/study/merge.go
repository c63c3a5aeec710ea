package study

import (
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// outline is the comparison before it has any results.
func (s *Study) outline() *results.Comparison {
	c := &results.Comparison{
		Format: results.Format, Status: results.Incomplete, Version: version.String(), Study: s.hash,
		Scenario: s.Base.Name, Note: s.Base.Note, Seed: int64(s.Base.Seed), Replications: s.Base.Study.Replications,
		KPI: s.Base.Study.KPI, Varied: [][]string{}, Results: []results.Result{}, Warnings: s.Base.Warnings,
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
	return &c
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
	for kpi := range s[0].KPIs {
		if values := s.of(kpi); values != nil {
			r.KPIs[kpi] = Estimate(values)
		}
	}
	if waits := s.of("wait_h_max"); waits != nil {
		r.WorstWait = new(results.Number(slices.Max(waits)))
	}
	return r
}

func aboveBound(s sample) *results.Estimate {
	costs, bounds := s.of("cost_total"), s.of("cost_bound")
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
