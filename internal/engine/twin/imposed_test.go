package twin_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// railPolicies are those that work on a continuous quay with a rail, with little search.
var railPolicies = []string{
	`use = "fcfs-dbqa"`, `use = "shortest-work-first"`, `use = "planner", budget = 30`, `use = "rolling", effort = 10`, `use = "holds", effort = 20`,
}

// replay runs a scenario with its recorded berthings imposed.
func replay(t *testing.T, settings, calls string) *twin.Outcome {
	t.Helper()
	s := twintest.Load(t, settings, calls)
	s.Replay = true
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatalf("%v\nin %s\nwith\n%s", err, settings, calls)
	}
	return outcome
}

// Each ship has 4 hours of work for the one crane.
func TestHoldsServesShipsWhereTheFieldPutsThem(t *testing.T) {
	const settings = `
		policy.quay.use = "holds"
		berth = {use = "continuous", length_m = 300}
		crane = {use = "rail", count = 1, rate_per_hour = 10}`
	ship := func(id string, berthed float64, position int) string {
		return fmt.Sprintf("%s,%s,100,40,%s,%d\n", id, twintest.At(0), twintest.At(berthed), position)
	}
	for want, calls := range map[string]string{
		"a@0:0-4 b@0:1-8":    ship("a", 0, 0) + ship("b", 1, 0),
		"a@50:0-4 b@120:2-8": ship("a", 0, 50) + ship("b", 2, 120),
		"a@200:0-4":          ship("a", 0, 280),
	} {
		if got := places(replay(t, settings, "id,arrival,length,holds,berthed,position_m\n"+calls)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Most ships are recorded at random places and times, and the policy berths the rest around them.
func TestEveryPolicyServesContradictoryBerthings(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 12))
		policy := railPolicies[min(int(seed)%8, len(railPolicies)-1)]
		settings := fmt.Sprintf(`
			policy.quay = {%s}
			berth = {use = "continuous", length_m = 500, gap_m = 10, mooring = "%dm"}
			crane = {use = "rail", count = %d, gap_m = %d, rate_per_hour = 20, breakdowns = [{crane = 1, from = %s, duration = "5h"}]}`,
			policy, 30*random.IntN(2), 1+random.IntN(4), 30*random.IntN(3), twintest.At(float64(random.IntN(40))))
		calls, craneHours := "eta,arrival,length,holds,berthed,position_m\n", 0.0
		for range 2 + random.IntN(5) {
			arrival, holds, record := float64(2+random.IntN(10)), random.Perm(60)[:1+random.IntN(3)], ","
			if random.IntN(4) > 0 {
				record = fmt.Sprintf("%s,%d", twintest.At(arrival+float64(random.IntN(3))), random.IntN(600))
			}
			calls += fmt.Sprintf("%s,%s,%d,%s,%s\n", twintest.At(arrival+float64(random.IntN(5)-2)), twintest.At(arrival),
				100+20*random.IntN(10), strings.Trim(fmt.Sprint(holds), "[]"), record)
			for _, load := range holds {
				craneHours += float64(load) / 20
			}
		}
		// Even one crane would be done by then: the last berthing, the repair, all the work and every mooring.
		latest := 13 + 5 + craneHours + 3
		for _, call := range replay(t, settings, calls).Calls {
			if call.Departed.IsZero() || twintest.Hour(call.Departed) > latest {
				t.Errorf("seed %d, %s: call %s leaves at %v, want by hour %g", seed, policy, call.ID, call.Departed, latest)
			}
		}
	}
}
