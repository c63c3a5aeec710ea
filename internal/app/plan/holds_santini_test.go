package plan_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A sectionedQuay is an instance from github.com/alberto-santini/berth-allocation-problems.
type sectionedQuay struct {
	// BestKnown is a sum of completion times.
	BestKnown int   `json:"bks"`
	Sections  int   `json:"n_berths"`
	Arrivals  []int `json:"arrival_time"`
	Handling  []int `json:"handling_time"`
	Lengths   []int `json:"ship_len"`
}

const sectionM = 50

func hour(n int) time.Time { return time.Date(2024, 1, 1, n, 0, 0, 0, time.UTC) }

// scenario gives each ship one hold, and the quay a crane for each of the ships that it can take at once.
func (q sectionedQuay) scenario(t *testing.T) *scenario.Scenario {
	t.Helper()
	calls, shortest := "id,arrival,length,holds\n", q.Sections
	for i, arrival := range q.Arrivals {
		calls += fmt.Sprintf("%d,%s,%d,%d\n", i, hour(arrival).Format(time.DateTime), sectionM*q.Lengths[i], q.Handling[i])
		shortest = min(shortest, q.Lengths[i])
	}
	settings := fmt.Sprintf(`calls.file = "calls.csv"
berth = { use = "continuous", length_m = %d }
crane = { use = "rail", count = %d, rate_per_hour = 1 }
plan = { use = "holds", section_m = %d }
`, sectionM*q.Sections, q.Sections/shortest, sectionM)
	dir := t.TempDir()
	for name, text := range map[string]string{"calls.csv": calls, "quay.toml": settings} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	document, err := catalog.BuiltIn.Open(filepath.Join(dir, "quay.toml"))
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// hoursInPort checks a plan by marking each section in each hour, and adds up the ships' time in port.
func (q sectionedQuay) hoursInPort(t *testing.T, ships []results.HoldsShip) (total int) {
	t.Helper()
	byID, taken := map[string]results.HoldsShip{}, map[[2]int]bool{}
	for _, ship := range ships {
		byID[ship.ID] = ship
	}
	for i, arrival := range q.Arrivals {
		ship := byID[fmt.Sprint(i)]
		berths, departs, first := int(ship.Berthed.Sub(hour(0)).Hours()), int(ship.Departed.Sub(hour(0)).Hours()), int(ship.PositionM/sectionM)
		if berths < arrival || departs < berths+q.Handling[i] || first < 0 || first+q.Lengths[i] > q.Sections || float64(first*sectionM) != ship.PositionM {
			t.Fatalf("ship %d has the stay %+v", i, ship)
		}
		for h := berths; h < departs; h++ {
			for section := first; section < first+q.Lengths[i]; section++ {
				if taken[[2]int{h, section}] {
					t.Fatalf("ship %d shares section %d in hour %d", i, section, h)
				}
				taken[[2]int{h, section}] = true
			}
		}
		total += departs - arrival
	}
	return total
}

func TestSantinisInstancesComeWithinAPercentOfTheBestKnown(t *testing.T) {
	need.Slow(t)
	var quays map[string]sectionedQuay
	text, err := os.ReadFile(need.Shared(t, "data/berth-benchmarks/santini.json"))
	if err == nil {
		err = json.Unmarshal(text, &quays)
	}
	if err != nil || len(quays) != 4 {
		t.Fatalf("%d instances; %v", len(quays), err)
	}
	for name, q := range quays {
		t.Run(name, func(t *testing.T) {
			best := q.BestKnown
			for _, arrival := range q.Arrivals {
				best -= arrival
			}
			got := q.hoursInPort(t, planHolds(t, q.scenario(t)).Ships)
			if t.Logf("%d h in port, and the best known is %d h", got, best); 100*got > 101*best {
				t.Error("that is more than 1% above")
			}
		})
	}
}
