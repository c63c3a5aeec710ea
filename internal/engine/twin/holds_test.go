package twin_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// disturbedHolds generates a terminal at which little goes as the policy has planned it.
func disturbedHolds(seed uint64) (settings, calls string) {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	settings = fmt.Sprintf(`
		seed = %d
		calls.notice = %q
		policy.quay = {use = "holds", effort = 20, horizon = %d, period = %q, section_m = %s, lateness = %q, repair = %q}
		berth = {use = "continuous", length_m = %d, gap_m = %s, mooring = %q, unmooring = %q, spread = %s}
		[crane]
		use = "rail"
		count = %d
		gap_m = %s
		rate_per_hour = %s
		spread = %s
		breakdowns = [{crane = 1, from = %s, duration = "9h"}]
		%s
		%s`,
		seed, pick("48h", "2h", "0s"), 1+random.IntN(6), pick("1h", "20m"), pick("50", "35"), pick("signed", "late-only"), pick("0s", "4h"),
		300+50*random.IntN(6), pick("0", "15"), pick("0s", "40m"), pick("0s", "1h"), pick("0", "0.3"),
		1+random.IntN(5), pick("0", "30", "60"), pick("20", `"25 * cranes ** -0.2"`, `"15 + 3 * crane"`), pick("0", "0.4"),
		twintest.At(float64(random.IntN(20))), pick("", "speed_m_per_min = 2", "speed_m_per_min = 30"),
		pick("", "time_between_breakdowns = '12h'\ntime_to_repair = '2h'"))
	calls = "eta,arrival,length,max_cranes,due,holds\n"
	for range 1 + random.IntN(9) {
		eta, holds := float64(random.IntN(30)), make([]string, 1+random.IntN(5))
		for k := range holds {
			holds[k] = pick("0", "20", "40", "55", "100")
		}
		calls += fmt.Sprintf("%s,%s,%d,%d,%s,%s\n", twintest.At(eta), twintest.At(eta+float64(random.IntN(13)-4)/2),
			80+20*random.IntN(9), 1+random.IntN(4), twintest.At(eta+8), strings.Join(holds, " "))
	}
	return settings, calls
}

// The models refuse an impossible order and the audit watches, and either fails the run.
func TestHoldsServesEveryShipWhateverHappens(t *testing.T) {
	for seed := range uint64(200) {
		settings, calls := disturbedHolds(seed)
		outcome, hash := traceOf(t, settings, calls)
		for _, call := range outcome.Calls {
			if call.Departed.IsZero() {
				t.Errorf("seed %d: call %s is not served", seed, call.ID)
			}
		}
		if seed%10 != 0 {
			continue
		}
		if _, again := traceOf(t, settings, calls); again != hash {
			t.Errorf("seed %d: a second run gave another trace", seed)
		}
	}
}

const oneShipAtATime = `
	policy.quay.use = "holds"
	berth = {use = "continuous", length_m = 100}
	crane = {use = "rail", count = 1, rate_per_hour = 1}`

// A ship of 10 hours waits for one of 1 hour that is announced for hour 1.
func TestHoldsKnowsOnlyTheETA(t *testing.T) {
	for arrival, want := range map[float64]float64{
		1:   2,   // it comes as announced
		0.5: 1.5, // it comes early
		30:  1,   // the quay is kept for it until its ETA, and no longer
	} {
		calls := fmt.Sprintf("eta,arrival,length,holds\n%[1]s,%[1]s,100,10\n%s,%s,100,1\n", twintest.At(0), twintest.At(1), twintest.At(arrival))
		if got := twintest.Hour(twintest.Run(t, oneShipAtATime, calls).Calls[0].Berthed); got != want {
			t.Errorf("with the short ship at hour %g, the long one berths at %g, want %g", arrival, got, want)
		}
	}
}

// Crane 1 is the cheaper, but it is down, and blocks the first half of the quay.
func TestHoldsPlansRoundABrokenCrane(t *testing.T) {
	settings := fmt.Sprintf(`
		policy.quay = {use = "holds", crane_costs = [0, 2], repair = "24h"}
		berth = {use = "continuous", length_m = 100}
		crane = {use = "rail", count = 2, gap_m = 50, rate_per_hour = 1, breakdowns = [{crane = 1, from = %s, duration = "50h"}]}`, twintest.At(-1))
	calls := fmt.Sprintf("arrival,length,holds\n%s,50,3\n", twintest.At(0))
	if call := twintest.Run(t, settings, calls).Calls[0]; twintest.Hour(call.Departed) != 3 || *call.Position != 50 {
		t.Errorf("the ship lies at %g m until hour %g, want 50 m and 3", *call.Position, twintest.Hour(call.Departed))
	}
}
