package yard_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestMovesTakeTheTimesWorkedByHand(t *testing.T) {
	const down = "breakdowns = [{ crane = 'Y1', from = 2025-03-01T00:30:00Z, duration = '%s' }]\n"
	for name, c := range map[string]struct{ settings, rows, want string }{
		// 10 bays and a move, and then 8 bays back and another.
		"travel and a queue": {"blocks = [{ bays = 12, rows = 1 }]", "a,11,1,1,2025-03-01 01:00\nb,3,1,1,2025-03-01 01:01",
			"a TO_LAND 1h1m40s; b TO_LAND 1h3m18s"},
		"digging": {"blocks = [{ bays = 1, rows = 2 }]", "a,1,1,1,2025-03-01 01:00\nb,1,1,2,2025-03-01 02:00",
			"b REHANDLE 1h1m0s; a TO_LAND 1h2m30s; b TO_LAND 2h1m30s"},
		"digging into the next bay": {"blocks = [{ bays = 2, rows = 1 }]", "a,1,1,1,2025-03-01 01:00\nb,1,1,2,2025-03-01 02:00",
			"b REHANDLE 1h1m1s; a TO_LAND 1h2m32s; b TO_LAND 2h1m31s"},
		"digging with nowhere to go": {"blocks = [{ bays = 1, rows = 1 }]", "a,1,1,1,2025-03-01 01:00\nb,1,1,2,2025-03-01 01:01",
			"b SET_ASIDE 1h1m0s; a TO_LAND 1h2m30s; b PUT_BACK 1h3m30s; b TO_LAND 1h5m0s"},
		"a repair": {fmt.Sprintf(down, "2h") + "blocks = [{ bays = 4, rows = 1 }]", "a,1,1,1,2025-03-01 01:00", "a TO_LAND 2h31m30s"},
		// Y2 takes over at 01:15, and comes from the third bay.
		"a stand-in": {fmt.Sprintf(down, "9h") + "recovery = '45m'\nblocks = [{ bays = 4, rows = 1, cranes = 2 }]", "a,1,1,1,2025-03-01 01:00",
			"a TO_LAND 1h16m32s"},
	} {
		r := simulate(t, alone+c.settings, "", "id,bay,row,tier,out\n"+c.rows)
		var got []string
		for _, m := range slices.DeleteFunc(r.moves, func(m move) bool { return m.Kind == start }) {
			got = append(got, m.String())
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got %s, want %s", name, strings.Join(got, "; "), c.want)
		}
	}
}

func TestVehiclesAndTrucksDelayEachOther(t *testing.T) {
	const settings = port + "speed_m_per_s = 1e9\nrehandle_time = '0s'\ncontainers_file = 'boxes.csv'\ndwell_days.import = 30\ndwell_days.export = 5\nblocks = [{ bays = 20 }]\n"
	trucksFrom := func(hour float64) *run {
		boxes := "id,in,dwell_days\n"
		for i := range 40 {
			boxes += fmt.Sprintf("T%d,%s,0.5\n", i, twintest.At(hour+float64(i)/20))
		}
		return simulate(t, settings, ships(1, 0, 100), boxes)
	}
	apart, together := trucksFrom(-30), trucksFrom(0)
	// The one crane is the bottleneck, so 40 trucks' moves of 90 s hold the ship up by an hour.
	if longer := together.Calls[0].Departed.Sub(apart.Calls[0].Departed).Hours(); longer < 0.9 || longer > 1.1 {
		t.Errorf("the trucks cost the ship %.2f h", longer)
	}
	if a, b := apart.figure("truck_turn_min_mean"), together.figure("truck_turn_min_mean"); b < a+2 {
		t.Errorf("a truck takes %.1f min beside the ship, and %.1f min without", b, a)
	}
}

// Travel takes no time here. It would favour the block with two zones, whose rehandles stay in half of its bays.
func TestABrokenCraneCostsAboutWhatOneFewerDoes(t *testing.T) {
	stay := func(cranes int, more string) float64 {
		settings := fmt.Sprintf("%sspeed_m_per_s = 1e9\ndwell_days.import = 30\nblocks = [{ bays = 24, cranes = %d }]\n%s", port, cranes, more)
		return simulate(t, strings.Replace(settings, "lowest", "random", 1), ships(1, 0, 400), "").stay()
	}
	one, two := stay(1, ""), stay(2, "")
	near(t, "the stay with one of two down", stay(2, "breakdowns = [{ crane = 'y2', from = 2025-02-01T00:00:00Z, duration = '90d' }]"), one, 0.05)
	if two > 0.8*one {
		t.Errorf("the stay is %.1f h with two cranes and %.1f h with one, so the cranes do not matter here", two, one)
	}
}
