package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

const rollingQuay = `
	berth = {use = "continuous", length_m = 600}
	crane = {use = "rail", count = 4, gap_m = 30, rate_per_hour = 25}
	policy.quay.use = "rolling"`

// rollingCalls takes rows of arrival and due hour, load, length, most cranes and preferred position.
func rollingCalls(rows ...[6]float64) string {
	calls := "arrival,due,load,length,max_cranes,preferred_m\n"
	for _, r := range rows {
		calls += fmt.Sprintf("%s,%s,%g,%g,%g,%g\n", twintest.At(r[0]), twintest.At(r[1]), r[2], r[3], r[4], r[5])
	}
	return calls
}

// Each case is small enough to be worked out on paper.
func TestRollingOnSmallQuays(t *testing.T) {
	for _, c := range []struct {
		name, calls string
		want        [][3]float64 // position, berthed, departed
	}{
		{"a ship berths when it comes, where it prefers", rollingCalls([6]float64{0.3, 20, 210, 200, 4, 330}),
			[][3]float64{{330, 0.3, 2.4}}},
		{"a short ship gives way to a long one that is announced", rollingCalls([6]float64{0, 20, 250, 200, 2, 200}, [6]float64{1, 20, 250, 300, 2, 300}),
			[][3]float64{{100, 0, 5}, {300, 1, 6}}},
		{"a ship that does not fit follows at once", rollingCalls([6]float64{0, 9, 150, 400, 4, 0}, [6]float64{1, 20, 100, 400, 4, 50}),
			[][3]float64{{0, 0, 1.5}, {50, 1.5, 2.5}}},
		{"the quay is kept for a ship that is due sooner", rollingCalls([6]float64{0, 40, 900, 400, 4, 0}, [6]float64{1, 3, 100, 400, 4, 0}),
			[][3]float64{{0, 2, 11}, {0, 1, 2}}},
	} {
		for i, call := range twintest.Run(t, rollingQuay, c.calls).Calls {
			got := [3]float64{*call.Position, twintest.Hour(call.Berthed), twintest.Hour(call.Departed)}
			for k := range got {
				if math.Abs(got[k]-c.want[i][k]) > 1e-6 {
					t.Errorf("%s: call %s has %v, want %v", c.name, call.ID, got, c.want[i])
					break
				}
			}
		}
	}
}

// 590 moves take four cranes 5.9 hours, unless one of them stands idle on the way.
func TestRollingMovesFreeCranesWithoutWaitingForTheHour(t *testing.T) {
	outcome := twintest.Run(t, rollingQuay, rollingCalls([6]float64{0, 2, 70, 200, 2, 0}, [6]float64{0, 20, 520, 300, 4, 300}))
	if left := twintest.Hour(outcome.Calls[1].Departed); math.Abs(left-5.9) > 1e-6 {
		t.Errorf("the last ship left at %g h", left)
	}
}

func TestRollingMistakes(t *testing.T) {
	const needs = "rolling needs a continuous quay and cranes on a rail"
	for settings, want := range map[string]string{
		"berth.count = 2\ncrane = {count = 2, rate_per_hour = 25}\npolicy.quay.use = 'rolling'": needs,
		strings.Replace(rollingQuay, `use = "rail", count = 4, gap_m = 30`, "count = 4", 1):     needs,
		rollingQuay + "\npolicy.quay.every = '0s'":                                              "policy.quay.every",
		rollingQuay + "\npolicy.quay.every = '1m'":                                              "960 periods",
		rollingQuay + "\npolicy.quay.crane_horizon = '49h'":                                     "no longer than position_horizon",
	} {
		_, err := twin.Load(t.Context(), twintest.Open(t, settings, rollingCalls([6]float64{0, 9, 100, 200, 2, 0})))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q, in %s", err, want, settings)
		}
	}
}

// crowdedRail generates a quay that is often too short for its ships, with every friction.
func crowdedRail(seed uint64) (settings, calls string) {
	random := rand.New(rand.NewPCG(seed, 4))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	cranes := 1 + random.IntN(7)
	least := 1 + random.IntN(min(cranes, 2))
	settings = fmt.Sprintf(`
		seed = %d
		calls.notice = %q
		berth = {use = "continuous", length_m = %d, gap_m = %s, mooring = %q, unmooring = %q, spread = %s}
		policy.quay = {use = "rolling", effort = %s, %s}
		[crane]
		use = "rail"
		count = %d
		min_cranes = %d
		gap_m = %s
		rate_per_hour = %s
		breakdowns = [{crane = %d, from = %s, duration = "7h"}]
		%s
		%s`,
		seed, pick("0s", "5h", "72h"), 350+50*random.IntN(12), pick("0", "12.5"), pick("0s", "1h"), pick("0s", "30m"), pick("0", "0.3"),
		pick("1", "40"), pick("every = '1h'", "every = '45m', crane_horizon = '3h', position_horizon = '3h'", "every = '6h'"),
		cranes, least, pick("0", "25", "50"), pick("20", `"25 * cranes ** -0.2"`, `"15 + 3 * crane"`),
		1+random.IntN(cranes), twintest.At(float64(random.IntN(30))),
		pick("", "speed_m_per_min = 4"), pick("", "time_between_breakdowns = '30h'\ntime_to_repair = '3h'"))
	calls = "eta,arrival,load,holds,length,max_cranes,due,preferred_m\n"
	withHolds := random.IntN(3) == 0
	for range 1 + random.IntN(10) {
		eta, load := float64(random.IntN(40)), fmt.Sprintf("%d,", 20*random.IntN(20))
		if withHolds && random.IntN(3) > 0 {
			load = fmt.Sprintf(",%d 60 0 %d %d", 20*random.IntN(4), 20*random.IntN(4), 20*random.IntN(4))
		}
		calls += fmt.Sprintf("%s,%s,%s,%d,%d,%s,%s\n", twintest.At(eta), twintest.At(eta+float64(random.IntN(9)-3)), load,
			100+50*random.IntN(6), least+random.IntN(4), pick("", twintest.At(eta+15)), pick("", "0", "133.3", "2000"))
	}
	return settings, calls
}

// The models refuse an impossible order, the audit watches, and a run that leaves a ship unserved fails.
func TestRollingServesEveryShipOnRandomRails(t *testing.T) {
	for seed := range uint64(150) {
		settings, calls := crowdedRail(seed)
		_, hash := traceOf(t, settings, calls)
		if seed%10 != 0 {
			continue
		}
		if _, again := traceOf(t, settings, calls); again != hash {
			t.Errorf("seed %d: a second run gave another trace", seed)
		}
	}
}
