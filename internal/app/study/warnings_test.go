package study

import (
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

func TestAPolicyIsWarnedOfOnceWithItsWorstRun(t *testing.T) {
	row := func(policy string, replication int, waitH float64, warnings ...string) results.Row {
		return results.Row{
			Variant: results.Variant{Policy: policy}, Replication: replication, Status: results.Complete,
			KPIs: map[string]float64{"wait_h_max": waitH}, Warnings: warnings,
		}
	}
	c := Merge(results.Comparison{Policies: []string{"fair", "cheap"}, Replications: 3}, []results.Row{
		row("fair", 1, 9), row("fair", 2, 8), row("fair", 3, 7),
		row("cheap", 1, 60, "one ship waited"), row("cheap", 2, 90, "two ships waited"), row("cheap", 3, 20),
	})
	if want := []string{"cheap warns in 2 of 3 runs; in replication 2: two ships waited"}; !slices.Equal(c.Warnings, want) {
		t.Errorf("got %q, want %q", c.Warnings, want)
	}
}
