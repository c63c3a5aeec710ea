package quaylevel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// causeMeanings explains the causes that the built-in models give.
var causeMeanings = map[string]string{
	results.ForBerth: "No berth was free, or the policy gave it none",
	"changeover":     "Its berth was not yet clear of the ship before",
	"channel":        "Other ships had the channel",
	"daylight":       "It may sail only by day",
	"passage":        "It was under way from the anchorage",
	"pilot":          "No pilot was free",
	"readiness":      "It was not ready to come in",
	"tide":           "The water was too low",
	"weather":        "The port was closed",
	"window":         "It had come before its window",
}

// waitSections has nothing where ships wait only for a berth.
func (r *reportPart) waitSections() []report.Section {
	causes := results.CausesOf(r.Found)
	if len(causes) == 0 {
		return nil
	}
	total, longest, ships := map[string]float64{}, map[string]float64{}, map[string]int{}
	all, heldAtBerth := 0.0, 0.0
	for _, c := range r.Found {
		heldAtBerth += c.HeldAtBerthH
		for _, cause := range causes {
			if h := c.WaitsH[cause]; h > 0 {
				all, total[cause], longest[cause], ships[cause] = all+h, total[cause]+h, max(longest[cause], h), ships[cause]+1
			}
		}
	}
	slices.SortStableFunc(causes, func(a, b string) int { return cmp.Compare(total[b], total[a]) })
	t := report.Table{Columns: append([]report.Column{report.NameColumn("Cause"), report.ProseColumn("Meaning")},
		report.NumberColumns("Share (%)", "Mean over all ships (h)", "Ships", "Longest (h)")...)}
	for _, cause := range causes {
		t.Rows = append(t.Rows, []string{
			report.Label(cause), causeMeanings[cause], chart.Number(100*kpi.Share(total[cause], all), 1),
			chart.Number(total[cause]/float64(len(r.Found)), 2), report.Count(ships[cause]), chart.Number(longest[cause], 2),
		})
	}
	s := report.Section{ID: "waits", Title: "Why ships wait", Intro: "The time from arrival to berthing, by what held the ship.", Table: t}
	if heldAtBerth > 0 {
		s.Intro += fmt.Sprintf(" Besides this, a ship was kept at its berth for a mean of %s h before it could leave.", chart.Number(heldAtBerth/float64(len(r.Found)), 2))
	}
	return []report.Section{s}
}

// waitedFor splits one ship's wait in words, with the longest part first.
func waitedFor(c *results.Call) string {
	var parts []string
	for _, cause := range slices.SortedStableFunc(slices.Values(slices.Sorted(maps.Keys(c.WaitsH))), func(a, b string) int { return cmp.Compare(c.WaitsH[b], c.WaitsH[a]) }) {
		if c.WaitsH[cause] >= 0.05 {
			parts = append(parts, report.Label(cause)+" "+chart.Number(c.WaitsH[cause], 1))
		}
	}
	return strings.Join(parts, ", ")
}
