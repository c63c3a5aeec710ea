package results

import (
	"fmt"
	"slices"
	"strings"
)

// Ranking says how the policies rank on the leading KPI. It is empty unless there are several, and all have it.
func (c *Comparison) Ranking() string {
	if len(c.Policies) < 2 || len(c.Results) == 0 || slices.ContainsFunc(c.Results, func(r Result) bool { return r.Rank == 0 }) {
		return ""
	}
	best := "lowest"
	if c.Figure(c.KPI).HigherIsBetter {
		best = "highest"
	}
	if len(c.Settings) > 1 {
		return fmt.Sprintf("Of %d settings, the mean of %s is %s with %s.", len(c.Settings), c.KPI, best, c.firstPlaces())
	}
	ranked := slices.SortedStableFunc(slices.Values(c.Results), func(a, b Result) int { return a.Rank - b.Rank })
	var order strings.Builder
	for i, r := range ranked {
		switch {
		case i == 0:
		case r.Rank == ranked[i-1].Rank:
			order.WriteString(" = ")
		default:
			order.WriteString(", ")
		}
		order.WriteString(r.Policy)
	}
	return fmt.Sprintf("By the mean of %s, %s first: %s.", c.KPI, best, &order)
}

// firstPlaces counts the settings in which each policy comes first, alone or with others.
func (c *Comparison) firstPlaces() string {
	firsts := map[string]int{}
	for _, r := range c.Results {
		if r.Rank == 1 {
			firsts[r.Policy]++
		}
	}
	var counts []string
	for _, policy := range slices.SortedStableFunc(slices.Values(c.Policies), func(a, b string) int { return firsts[b] - firsts[a] }) {
		if firsts[policy] > 0 {
			counts = append(counts, fmt.Sprintf("%s in %d", policy, firsts[policy]))
		}
	}
	return strings.Join(counts, ", ")
}
