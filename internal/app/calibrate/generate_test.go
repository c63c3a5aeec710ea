package calibrate

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

var update = flag.Bool("update", false, "rewrite the call log of the validation example")

// truth is the terminal that generated logs come from.
const truth = `
[berth]
names = ["east", "middle", "west"]
mooring = "90m"
unmooring = "90m"
spread = 0.15
[crane]
count = 7
max_cranes = 4
rate_per_hour = '{"Atlantic": 30, "Coastal": 18, "Orient": 24}[ship.service] * cranes ** -0.2'
spread = 0.08
`

// generateLog runs a terminal on random traffic for the first half of 2025, and writes down what
// happened as its own system would.
func generateLog(t testing.TB, terminal string, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	traffic := "name,service,arrival,load\n"
	for n, hour := 1, -59*24.0; hour < 121*24; n, hour = n+1, hour+12*random.ExpFloat64() {
		service := random.IntN(3)
		load := []int{300, 80, 200}[service] + random.IntN([]int{1500, 500, 1100}[service])
		traffic += fmt.Sprintf("Generated %d,%s,%s,%d\n", n, []string{"Atlantic", "Coastal", "Orient"}[service], twintest.At(hour), load)
	}
	const minute = "2006-01-02 15:04"
	var log strings.Builder
	log.WriteString("name,service,arrival,load,berth,berthed,departed\n")
	for _, c := range twintest.Run(t, fmt.Sprintf("seed = %d\n%s", seed, terminal), traffic).Calls {
		fmt.Fprintf(&log, "%s,%s,%s,%v,%s,%s,%s\n", c.Name, c.Service, c.Arrival.Format(minute), c.Load,
			c.Berth, c.Berthed.Format(minute), c.Departed.Format(minute))
	}
	return log.String()
}

func TestTheExampleLogIsGeneratedFromTheTruth(t *testing.T) {
	const path = "../../../scenarios/validation/generated-calls.csv"
	want := generateLog(t, truth, 1)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
		t.Errorf("%s is out of date (%v); rewrite it with -update", path, err)
	}
}
