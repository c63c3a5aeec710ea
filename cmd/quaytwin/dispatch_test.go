package main

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// With few vehicles most come late, and with many most are in time. Without spread there are ties.
func TestTheDefaultDispatchRulesGiveGreedysTrace(t *testing.T) {
	for i, vehicles := range []int{3, 10, 30} {
		dir, hashes := t.TempDir(), map[string]string{}
		for _, policy := range []string{"greedy", "rules"} {
			invoke(t, dir, "run", "fleet-size", "--in-process", "--out", policy, "--set", "policy.transport.use="+policy,
				"--set", "calls.generate.load=60", "--set", fmt.Sprint("truck.vehicles=", vehicles), "--set", fmt.Sprint("typical=", i == 1)).expect(t, 0)
			summary, err := results.ReadSummary(filepath.Join(dir, policy))
			if err != nil {
				t.Fatal(err)
			}
			hashes[policy] = summary.TraceHash
		}
		if hashes["greedy"] == "" || hashes["greedy"] != hashes["rules"] {
			t.Errorf("with %d vehicles the hashes are %v", vehicles, hashes)
		}
	}
}
