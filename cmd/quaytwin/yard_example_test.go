package main

import (
	"encoding/json"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// These are the comparisons of docs/guides/yard.md.
func TestTheYardExampleShowsWhatItsGuideSays(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	for _, c := range []struct {
		kpi   string
		flags []string
		// The whole interval of the second's difference from the first is below this many percent.
		below float64
	}{
		{"moves_per_hour", []string{"--vary", "yard.dwell_days.import=lognormal(0.92,0.6),lognormal(1.77,0.6)"}, 0},
		{"rehandles_per_pickup", []string{"--policy", "random", "--policy", "by-departure"}, -30},
		{"truck_turn_min_p90", []string{"--set", "gate.appointments.quota=40", "--vary", "gate.appointments.share=0,1"}, 0},
	} {
		run := invoke(t, t.TempDir(), append([]string{"compare", "yard-and-gate", "--replications", "4", "--kpi", c.kpi, "--json"}, c.flags...)...).expect(t, 0)
		var comparison results.Comparison
		if err := json.Unmarshal(run.stdout.Bytes(), &comparison); err != nil || len(comparison.Results) != 2 {
			t.Fatalf("%q gives %d results: %v", c.flags, len(comparison.Results), err)
		}
		difference, found := comparison.Results[1].Differences[c.kpi]
		if t.Logf("%s: %+v", c.kpi, difference.Percent); !found || !(float64(difference.Percent.High) < c.below) {
			t.Errorf("%q changes %s by %+v percent, want less than %v", c.flags, c.kpi, difference.Percent, c.below)
		}
	}
}
