package twin_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// randomTerminal generates a scenario that uses every setting of the models. Times fall on whole
// hours, so that many things happen at one instant.
func randomTerminal(seed uint64) (settings, calls string) {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	cranes := 1 + random.IntN(8)
	least := 1 + random.IntN(min(cranes, 2))
	settings = fmt.Sprintf(`
		seed = %d
		cost = {crane_hour = 1250, ship_hour = 7500}
		[berth]
		count = %d
		mooring = %q
		unmooring = %q
		at.1.length_m = 250
		at.1.closed = [{from = %s, until = %s}]
		[crane]
		count = %d
		min_cranes = %d
		rate_per_hour = %s
		move_time = %q
		breakdowns = [{crane = 1, from = %s, duration = "5h"}]
		%s`,
		seed, 2+random.IntN(3), pick("0s", "1h"), pick("0s", "30m"), twintest.At(10), twintest.At(float64(11+random.IntN(30))),
		cranes, least, pick("20", `"25 * cranes ** -0.2"`, `'berth.name == "2" ? 10 : 10 + ship.length / 20 + cranes'`),
		pick("0s", "1h"), twintest.At(float64(random.IntN(40))), pick("", "time_between_breakdowns = '30h'\ntime_to_repair = '3h'"))
	calls = "eta,arrival,load,length,max_cranes,due\n"
	for range 1 + random.IntN(14) {
		eta := float64(random.IntN(60))
		calls += fmt.Sprintf("%s,%s,%d,%d,%d,%s\n", twintest.At(eta), twintest.At(eta+float64(random.IntN(7)-2)),
			20*random.IntN(30), 100+50*random.IntN(6), least+random.IntN(5), twintest.At(eta+20))
	}
	return settings, calls
}

func traceOf(t *testing.T, settings, calls string) (*twin.Outcome, string) {
	t.Helper()
	recorder := tsdb.NewRecorder(io.Discard, "test", "twin")
	outcome, err := twin.Simulate(t.Context(), twintest.Load(t, settings, calls), twin.InProcess, twin.Watchers{Trajectories: recorder})
	if err != nil {
		t.Fatalf("%v\nin %s\nwith\n%s", err, settings, calls)
	}
	return outcome, recorder.Hash()
}

var quayPolicies = catalog.BuiltIn.Names("policy.quay")

// berthPolicies are those that work at separate berths.
func berthPolicies() []string {
	return slices.DeleteFunc(slices.Clone(quayPolicies), func(name string) bool { return name == "holds" || name == "rolling" })
}

// The audit watches each of these runs. The rows are checked too, apart from it.
func TestRandomTerminals(t *testing.T) {
	policies := berthPolicies()
	for seed := range uint64(need.Sweep(60, 400)) {
		settings, calls := randomTerminal(seed)
		settings += fmt.Sprintf("\n[policy.quay]\nuse = %q", policies[int(seed)%len(policies)])
		outcome, hash := traceOf(t, settings, calls)
		if _, again := traceOf(t, settings, calls); again != hash {
			t.Errorf("seed %d: a second run gave another trace", seed)
		}
		if kpis := outcome.KPIs; kpis["cost_bound"] > kpis["cost_total"]*(1+1e-9) || kpis["crane_utilisation"] > 1+1e-9 {
			t.Errorf("seed %d: impossible figures %v", seed, kpis)
		}
		for _, a := range outcome.Calls {
			overlaps := func(b results.Call) bool {
				return a.ID != b.ID && a.Berth == b.Berth && a.Berthed.Before(b.Departed) && b.Berthed.Before(a.Departed)
			}
			if a.Berthed.Before(a.Arrival) || a.Departed.Before(a.Berthed) || slices.ContainsFunc(outcome.Calls, overlaps) {
				t.Errorf("seed %d: call %s is impossible in %s", seed, a.ID, stays(outcome))
			}
		}
	}
}

func TestTheDefaultRulesAreFCFS(t *testing.T) {
	for seed := range uint64(60) {
		settings, calls := randomTerminal(seed)
		_, fcfs := traceOf(t, settings, calls)
		if _, rules := traceOf(t, settings+"\n[policy.quay]\nuse = 'rules'", calls); rules != fcfs {
			t.Errorf("seed %d: the traces differ in\n%s", seed, strings.TrimSpace(settings))
		}
	}
}
