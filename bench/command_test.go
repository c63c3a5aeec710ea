package bench

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A program is the real binary, run as a user would run it.
type program string

func build(b *testing.B) program {
	path := filepath.Join(b.TempDir(), "quaytwin")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", path, "../cmd/quaytwin").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return program(path)
}

// run times the whole of "quaytwin run": start-up, files and report. It gives the median of three runs.
func (p program) run(b *testing.B, scenario string, flags ...string) measured {
	scenario, err := filepath.Abs(scenario)
	if err != nil {
		b.Fatal(err)
	}
	var seconds []float64
	var summary results.Summary
	for range 3 {
		command := exec.CommandContext(b.Context(), string(p), append([]string{"run", scenario}, flags...)...)
		command.Dir = b.TempDir()
		began := time.Now()
		if output, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, output)
		}
		seconds, summary = append(seconds, time.Since(began).Seconds()), takeSummary(b, filepath.Join(command.Dir, "runs"))
	}
	slices.Sort(seconds)
	return measured{
		Containers: int(summary.KPIs["containers"]), MakespanS: math.Round(3600 * summary.KPIs["makespan_h"]),
		Seconds: seconds[1], hash: summary.TraceHash,
	}
}

// takeSummary reads the summary of the one run in a folder, and removes the folder, which is large.
func takeSummary(b *testing.B, runs string) (summary results.Summary) {
	found, _ := filepath.Glob(filepath.Join(runs, "*", "summary.json"))
	if len(found) != 1 {
		b.Fatalf("the run left %q", found)
	}
	data, err := os.ReadFile(found[0])
	if err == nil {
		err = json.Unmarshal(data, &summary)
	}
	if err == nil {
		err = os.RemoveAll(runs)
	}
	if err != nil {
		b.Fatal(err)
	}
	return summary
}

// withEveryMove writes scenario.toml beside a job list, without the line that keeps it to totals.
func withEveryMove(b *testing.B, jobs string) string {
	path := filepath.Join(filepath.Dir(jobs), "scenario.toml")
	text, err := os.ReadFile("scenario.toml")
	before, after, found := bytes.Cut(text, []byte(`detail = "totals"`))
	if err == nil {
		err = os.WriteFile(path, slices.Concat(before, after), 0o600)
	}
	if err != nil || !found {
		b.Fatalf("scenario.toml must set detail (%v)", err)
	}
	return path
}

// reportCommands compares the command with no flags to SimPy, and to the same command at its quickest.
// The ratios named x-… are of times, so less is better.
func (p program) reportCommands(b *testing.B, jobs string, theirs measured) {
	totals := []string{"--in-process", "--set", "detail=totals"}
	scenario := withEveryMove(b, jobs)
	typed := p.run(b, scenario)
	expectSame(b, typed, theirs)
	b.ReportMetric(typed.rate(), "no-flags/s")
	b.ReportMetric(typed.rate()/theirs.rate(), "no-flags/simpy")
	b.ReportMetric(typed.Seconds/p.run(b, scenario, totals...).Seconds, "no-flags-x-totals")

	ships := p.run(b, "ships.toml")
	b.ReportMetric(ships.rate(), "ships-no-flags/s")
	b.ReportMetric(ships.Seconds/p.run(b, "ships.toml", totals...).Seconds, "ships-no-flags-x-totals")

	calls, inside := p.run(b, "calls.toml"), p.run(b, "calls.toml", "--in-process")
	if calls.hash != inside.hash {
		b.Fatalf("with no flags the calls give %+v, and in-process %+v", calls, inside)
	}
	b.ReportMetric(calls.Seconds/inside.Seconds, "calls-no-flags-x-in-process")
}
