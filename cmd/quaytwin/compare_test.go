package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
)

func TestAKilledStudyIsFoundAndResumed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := []string{
		"compare", "tanjung-priok", "--set", `policies.slow.command=["faulty-plugin","pause"]`,
		"--policy", "fcfs-dbqa", "--policy", "slow", "--replications", "2", "--workers", "1",
	}
	killed := invoke(t, dir, args...)
	must(killed.Start())
	eventually(t, "the second policy pauses", func() bool { return exists(filepath.Join(dir, "paused")) })
	must(killed.Process.Kill())
	if killed.Wait() == nil {
		t.Fatal("the study ended by itself")
	}
	writeFile(t, dir, "resume", "")
	resumed := invoke(t, dir, append(args, "--resume")...).expect(t, 0)
	folders, _ := filepath.Glob(filepath.Join(dir, "runs", "*"))
	if len(folders) != 1 || !strings.Contains(resumed.stderr.String(), "resuming, with 2 of 4 runs done") {
		t.Errorf("there are the folders %q, and it says\n%s", folders, &resumed.stderr)
	}
}

func TestAStudyReachesInfluxDBOnce(t *testing.T) {
	t.Parallel()
	server, dir := influxtest.New(t), t.TempDir()
	const policy = `rules:order=ship.name == "a b" ? 0 : 1,cranes=1`
	invoke(t, dir, "compare", "tanjung-priok", "--policy", "fcfs-dbqa", "--policy", policy, "--vary", "crane.count=5,7",
		"--replications", "3", "--out", "study", "--influx", server.URL).expect(t, 0)
	invoke(t, dir, "push", "study", "--influx", server.URL).expect(t, 0)
	for query, want := range map[string]int{
		`SELECT cost_total FROM "replication"`:                                                       12,
		`SELECT cost_total FROM "replication" WHERE "policy" = '` + policy + `'`:                     6,
		`SELECT percent_mean FROM comparison WHERE kpi = 'cost_total' AND setting = 'crane.count=5'`: 1,
	} {
		if series := server.Query(influxtest.Bucket, query); len(series) != 1 || len(series[0].Values) != want {
			t.Errorf("%s gives %v, want %d points", query, series, want)
		}
	}
}

// BenchmarkTwoCores runs a study as a user with one core would, and as one with two. Under
// --workers 1 alone, the garbage collector would still have the second core.
func BenchmarkTwoCores(b *testing.B) {
	seconds := map[int]float64{}
	for b.Loop() {
		for cores := 1; cores <= 2; cores++ {
			study := invoke(b, b.TempDir(), "compare", "study-paper", "--policy", "fcfs-dbqa", "--policy", "shortest-work-first")
			began := time.Now()
			study.with(fmt.Sprint("GOMAXPROCS=", cores)).expect(b, 0)
			seconds[cores] += time.Since(began).Seconds()
		}
	}
	b.ReportMetric(seconds[1]/float64(b.N), "s@1")
	b.ReportMetric(seconds[2]/float64(b.N), "s@2")
	b.ReportMetric(seconds[1]/seconds[2], "speed-up")
}
