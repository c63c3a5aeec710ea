package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// longQuay lacks only the kind of its cranes.
const longQuay = `format = 1
note = "Generated calls at an invented terminal."
calls.file = "calls.csv"
berth = { use = "continuous", length_m = 4000, gap_m = 20, mooring = "45m", unmooring = "30m" }
policy.quay.use = "fcfs-dbqa"

[crane]
count = 40
rate_per_hour = 28
max_cranes = "ship.length / 50"
`

var craneKinds = map[string]string{
	"pool": "use = 'pool'\nmove_time = '3m'\n",
	"rail": "use = 'rail'\ngap_m = 35\nspeed_m_per_min = 30\n",
}

// yearOfCalls generates 4,000 calls that keep the long quay's cranes busy about two thirds of the time.
func yearOfCalls(byHold bool) string {
	random := rand.New(rand.NewPCG(1, 1))
	var log strings.Builder
	log.WriteString("arrival,length,load,holds\n")
	hour := 0.0
	for range 4000 {
		hour += 2.2 * random.ExpFloat64()
		length, load := 150+random.IntN(250), 0
		var holds []string
		for range length / 45 {
			inHold := 200 + random.IntN(200)
			if load += inHold; byHold {
				holds = append(holds, fmt.Sprint(inHold))
			}
		}
		fmt.Fprintf(&log, "%s,%d,%d,%s\n", twintest.At(hour), length, load, strings.Join(holds, " "))
	}
	return log.String()
}

// BenchmarkRailAgainstPool runs the whole command on a year of 40 cranes, on a rail and as a pool.
func BenchmarkRailAgainstPool(b *testing.B) {
	for _, year := range []struct {
		name, settings string
		byHold         bool
	}{
		{name: "plain"},
		{name: "breakdowns", settings: "time_between_breakdowns = '200h'\ntime_to_repair = '4h'\n"},
		{name: "holds", byHold: true},
	} {
		dir := b.TempDir()
		writeFile(b, dir, "calls.csv", yearOfCalls(year.byHold))
		for kind, settings := range craneKinds {
			writeFile(b, dir, kind+".toml", longQuay+settings+year.settings)
		}
		b.Run(year.name+"/no-flags", func(b *testing.B) { timeRailAndPool(b, dir) })
		b.Run(year.name+"/in-process", func(b *testing.B) { timeRailAndPool(b, dir, "--in-process") })
	}
}

func timeRailAndPool(b *testing.B, dir string, flags ...string) {
	seconds := map[string]float64{}
	for b.Loop() {
		for _, kind := range []string{"pool", "rail"} {
			began := time.Now()
			invoke(b, dir, append([]string{"run", kind + ".toml", "--out", "run"}, flags...)...).expect(b, 0)
			seconds[kind] += time.Since(began).Seconds()
			if err := os.RemoveAll(filepath.Join(dir, "run")); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(seconds["pool"]/float64(b.N), "s-pool")
	b.ReportMetric(seconds["rail"]/float64(b.N), "s-rail")
	b.ReportMetric(seconds["rail"]/seconds["pool"], "rail/pool")
}
