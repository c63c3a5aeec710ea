package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// generatedCalls is a log that keeps tanjung-priok's cranes busy about 70% of the time.
func generatedCalls(calls int) string {
	random := rand.New(rand.NewPCG(1, 1))
	var log strings.Builder
	log.WriteString("name,arrival,load\n")
	hour := 0.0
	for i := range calls {
		hour += 6 * random.ExpFloat64()
		fmt.Fprintf(&log, "Generated %d,%s,%d\n", i, twintest.At(hour), 300+random.IntN(600))
	}
	return log.String()
}

// BenchmarkGrowth runs the whole command, report and all, on 5,000 calls and on 50,000.
func BenchmarkGrowth(b *testing.B) {
	for _, transport := range []string{"--in-process=false", "--in-process=true"} {
		b.Run(transport[2:], func(b *testing.B) {
			dir := b.TempDir()
			seconds := map[int]float64{}
			for b.Loop() {
				for _, calls := range []int{5_000, 50_000} {
					writeFile(b, dir, "calls.csv", generatedCalls(calls))
					began := time.Now()
					run := invoke(b, dir, "run", "tanjung-priok", "--set", "calls.file=calls.csv", "--out", "run", transport).expect(b, 0)
					seconds[calls] += time.Since(began).Seconds()
					b.ReportMetric(float64(run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, fmt.Sprintf("peak-MB@%d", calls))
					if info, err := os.Stat(filepath.Join(dir, "run", "trajectories.lp")); err == nil {
						b.ReportMetric(float64(info.Size())/(1<<20), fmt.Sprintf("trajectory-MB@%d", calls))
					}
					if err := os.RemoveAll(filepath.Join(dir, "run")); err != nil {
						b.Fatal(err)
					}
				}
			}
			b.ReportMetric(seconds[50_000]/float64(b.N), "s@50000")
			b.ReportMetric(seconds[50_000]/seconds[5_000], "time-ratio")
		})
	}
}

// BenchmarkTerminalYear runs the whole command on a quarter of the example and on all of it. The peak is
// that of its largest process.
func BenchmarkTerminalYear(b *testing.B) {
	for _, weeks := range []int{13, 52} {
		b.Run(fmt.Sprint(weeks, "-weeks"), func(b *testing.B) {
			for b.Loop() {
				began := time.Now()
				run := invoke(b, b.TempDir(), "run", "terminal-year", "--set", fmt.Sprint("calls.generate.weeks=", weeks), "--json").expect(b, 0)
				var summary struct{ KPIs map[string]float64 }
				if err := json.Unmarshal(run.stdout.Bytes(), &summary); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(summary.KPIs["containers"]/time.Since(began).Seconds(), "containers/s")
				b.ReportMetric((run.ProcessState.UserTime() + run.ProcessState.SystemTime()).Seconds(), "CPU-s")
				b.ReportMetric(float64(run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MB")
			}
		})
	}
}
