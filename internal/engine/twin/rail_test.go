package twin_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	longQuay = "berth = {use = 'continuous', length_m = 500, gap_m = 20}\n"
	// The cranes stand at 50, 150, 250, 350 and 450 m.
	fiveCranes = "[crane]\nuse = 'rail'\ncount = 5\ngap_m = 40\nrate_per_hour = 10\n"
)

func places(outcome *twin.Outcome) string {
	var all []string
	for _, c := range outcome.Calls {
		all = append(all, fmt.Sprintf("%s@%v:%.6g-%.6g", c.ID, *c.Position, twintest.Hour(c.Berthed), twintest.Hour(c.Departed)))
	}
	return strings.Join(all, " ")
}

// Every case is worked out by hand.
func TestContinuousQuay(t *testing.T) {
	const header = "id,arrival,length,load,max_cranes,holds,preferred_m\n"
	ship := func(id string, hour float64, rest string) string {
		return id + "," + twintest.At(hour) + "," + rest + "\n"
	}
	for _, c := range []struct{ name, cranes, calls, want string }{
		{
			"ships keep the gap, and one that does not fit is passed", "crane = {count = 6, rate_per_hour = 10}",
			ship("a", 0, "200,40,1,,") + ship("b", 0, "290,10,1,,") + ship("c", 1, "280,10,1,,"), "a@0:0-4 b@0:4-5 c@220:1-2",
		},
		{"a preferred position", fiveCranes, ship("a", 0, "100,10,1,,300") + ship("b", 0, "100,10,1,,280"), "a@300:0-1 b@180:0-1"},
		{"three cranes fit on 100 m", fiveCranes, ship("a", 0, "100,60,,,"), "a@0:0-2"},
		{"cranes have their own rates", strings.Replace(fiveCranes, "= 10", "= '10 * crane'", 1), ship("a", 0, "100,60,,,"), "a@0:0-1"},
		{
			"the second crane takes 48 minutes to come within 40 m of the first", fiveCranes + "speed_m_per_min = 1.25",
			ship("a", 0, "100,30,2,,"), "a@0:0-1.9",
		},
		{
			"a broken crane shuts the others out", fiveCranes + "breakdowns = [{crane = 2, from = 2025-02-01, duration = '60d'}]",
			ship("b", 0, "330,70,1,,170") + ship("a", 0, "100,60,,,"), "b@170:0-7 a@0:0-6",
		},
		{
			"a ship lies where three cranes reach it, if there is room", fiveCranes + "breakdowns = [{crane = 2, from = 2025-02-01, duration = '60d'}]",
			ship("a", 0, "100,60,,,"), "a@170:0-2",
		},
		{
			"a ship lies clear of the quay behind a broken crane", fiveCranes + "breakdowns = [{crane = 1, from = 2025-02-01, duration = '60d'}]",
			ship("a", 0, "60,10,1,,"), "a@70:0-1",
		},
		{"the fullest hold decides", fiveCranes, ship("a", 0, "200,,,50 10 0 10,"), "a@0:0-5"},
		{"holds closer than the gap take turns", fiveCranes, ship("a", 0, "60,,,10 10,"), "a@0:0-2"},
		{
			"a hold waits for its own crane", fiveCranes + "breakdowns = [{crane = 1, from = 2025-03-01T01:00:00, duration = '3h'}]",
			ship("a", 0, "60,,,20,"), "a@0:0-5",
		},
		{
			"a hold that is begun keeps its crane from another ship", "[crane]\nuse = 'rail'\ncount = 2\nrate_per_hour = 10",
			ship("a", 0, "200,,,30 30,") + ship("b", 1, "200,,,10,"), "a@0:0-3 b@220:1-4",
		},
	} {
		if got := places(twintest.Run(t, longQuay+c.cranes, header+c.calls)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func randomRail(seed uint64) (settings, calls string) {
	random := rand.New(rand.NewPCG(seed, 5))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	cranes := 2 + random.IntN(6)
	settings = fmt.Sprintf(`
		seed = %d
		cost = {crane_hour = 1250, ship_hour = 7500}
		berth = {use = "continuous", length_m = %d, gap_m = 15, mooring = %q, unmooring = %q}
		[crane]
		use = "rail"
		count = %d
		gap_m = %s
		min_cranes = %s
		rate_per_hour = %s
		spread = %s
		%s
		%s`,
		seed, 400+100*random.IntN(6), pick("0s", "1h"), pick("0s", "30m"), cranes, pick("0", "25", "50"), pick("1", "1", "2"),
		pick("20", `"(15 + 3 * crane) * cranes ** -0.1"`), pick("0", "0.2"), pick("", "speed_m_per_min = 30", "speed_m_per_min = 1"),
		pick("", "time_between_breakdowns = '20h'\ntime_to_repair = '3h'"))
	calls = "eta,arrival,length,load,holds\n"
	for range 1 + random.IntN(12) {
		eta := float64(random.IntN(60))
		work := fmt.Sprintf("%d,", 20*random.IntN(30))
		if random.IntN(2) == 0 {
			work = "," + strings.Trim(fmt.Sprint(random.Perm(200)[:1+random.IntN(5)]), "[]") + pick("", " 0")
		}
		calls += fmt.Sprintf("%s,%s,%d,%s\n", twintest.At(eta), twintest.At(eta+float64(random.IntN(5))), 100+10*random.IntN(28), work)
	}
	return settings, calls
}

// The audit watches each of these runs.
func TestRandomRails(t *testing.T) {
	for seed := range uint64(need.Sweep(45, 300)) {
		settings, calls := randomRail(seed)
		policy := []string{"fcfs-dbqa", "shortest-work-first", "planner"}[seed%3]
		outcome, _ := traceOf(t, settings+"\n[policy.quay]\nuse = '"+policy+"'", calls)
		if kpis := outcome.KPIs; kpis["cost_bound"] > kpis["cost_total"]*(1+1e-9) || kpis["berth_occupancy"] > 1 {
			t.Errorf("seed %d: impossible figures %v", seed, kpis)
		}
	}
}

func TestTheAuditCatchesABrokenRail(t *testing.T) {
	calls := "id,arrival,length,holds\na,2025-03-01 00:00,200,30 30\nb,2025-03-01 01:00,200,10 10 10\n"
	for _, c := range []struct {
		model string
		spoil func(any)
		want  string
	}{
		{"berth", spoiling(func(m *pb.Berthed) { *m.PositionM *= 0.95 }), "in the same place"},
		{"berth", spoiling(func(m *pb.Berthed) { *m.PositionM *= 2 }), "not within the quay"},
		{"crane", spoiling(func(m *pb.CraneMoved) { m.ToM = 500 - m.ToM }), "out of order or too close"},
		{"crane", spoiling(func(m *pb.CraneMoved) { m.FromM++ }), "sets off from"},
		{"crane", spoiling(func(m *pb.Cranes) { m.Rail.MetresPerHour = 1 }), "faster than it can"},
		{"crane", spoiling(func(m *pb.Progress) { m.Working[0], m.Working[1] = m.Working[1], m.Working[0] }), "without standing there"},
		{"crane", spoiling(func(m *pb.HoldDone) { m.Hold = 9 }), "is broken off"},
	} {
		settings := longQuay + fiveCranes + "max_cranes = 2"
		if _, err := runSpoilt(t, settings, calls, c.model, c.spoil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want the audit to say %q", err, c.want)
		}
	}
}

func TestRailMistakes(t *testing.T) {
	for want, c := range map[string][2]string{
		"is 600 m long, and there is room for at most 500 m": {longQuay + fiveCranes, "600"},
		"has no length":                  {longQuay + fiveCranes, ""},
		"a rail needs a continuous quay": {"berth.count = 2\n" + fiveCranes, "100"},
		"cannot reach all of a quay":     {longQuay + strings.Replace(fiveCranes, "40", "110", 1), "100"},
		"plans separate berths":          {"policy.quay.use = 'ga'\n" + longQuay + fiveCranes, "100"},
	} {
		_, err := twin.Load(t.Context(), twintest.Open(t, c[0], "arrival,load,length\n2025-03-01 00:00,10,"+c[1]+"\n"))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "port.toml:") {
			t.Errorf("got %v, want %q with its place", err, want)
		}
	}
}
