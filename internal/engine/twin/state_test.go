package twin_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// At 10:00 ship a is half done, b has waited since 04:00, c is due at 30:00 and z has left.
var underwayCalls = "id,arrival,load,length,berthed,departed\n" +
	"z," + twintest.At(0) + ",10,200," + twintest.At(0) + "," + twintest.At(1) + "\n" +
	"a," + twintest.At(2) + ",400,200,,\nb," + twintest.At(4) + ",200,200,,\nc," + twintest.At(30) + ",40,200,,\n"

func underway(berth, crane, lies string) string {
	return fmt.Sprintf(`berth = {%s, mooring = "2h", unmooring = "1h"}
crane = {%s, count = 2, rate_per_hour = 20}
cost = {crane_hour = 1, ship_hour = 100}
[state]
at = %q
alongside = [{%s}]`, berth, crane, twintest.At(10), lies)
}

func TestARunGoesOnFromItsState(t *testing.T) {
	at := func(hour float64) string { return `"` + twintest.At(hour) + `"` }
	for lies, leaves := range map[string]float64{
		"berthed = " + at(3) + ", done = 200":              16, // 5 h of work, and unmooring
		"berthed = " + at(9):                               22, // an hour of mooring is left
		"berthed = " + at(9) + ", done = 40":               20, // it has been worked, so it is moored
		"berthed = " + at(3) + ", work_ended = " + at(9.5): 10.5,
		"berthed = " + at(3) + ", work_ended = " + at(5):   10, // it is overdue
	} {
		for berth, crane := range map[string]string{"count = 1": `use = "pool"`, `use = "continuous", length_m = 300`: `use = "rail"`} {
			for _, policy := range []string{"fcfs-dbqa", "rules", "planner"} {
				calls := twintest.Run(t, underway(berth, crane, `id = "a", `+lies)+"\n[policy.quay]\nuse = \""+policy+`"`, underwayCalls).Calls
				got := [...]float64{twintest.Hour(calls[0].Arrival), twintest.Hour(calls[0].Departed), twintest.Hour(calls[1].Arrival), twintest.Hour(calls[1].Departed)}
				if want := [...]float64{2, leaves, 4, leaves + 8}; len(calls) != 3 || got != want {
					t.Errorf("%s, %s, %s: %d calls; a and b arrive and leave at %v, want %v", lies, crane, policy, len(calls), got, want)
				}
			}
		}
	}
}

func TestTheCostFromAStateCountsShipsFromArrivalAndCranesFromThen(t *testing.T) {
	lies := fmt.Sprintf(`id = "a", berthed = %q, done = 200`, twintest.At(3))
	kpis := twintest.Run(t, underway("count = 1", `use = "pool"`, lies), underwayCalls).KPIs
	const want = 100*(14+20+4) + (10 + 10 + 2)
	if math.Abs(kpis["cost_total"]-want) > 1e-6 || kpis["cost_bound"] > want || kpis["wait_h_max"] != 12 {
		t.Errorf("got %v, want a cost of %v and a longest wait of 12 h", kpis, want)
	}
}

func TestEveryPolicyFinishesAShipWithHoldsFromAState(t *testing.T) {
	calls := "id,arrival,load,length,holds\na," + twintest.At(2) + ",400,200,100 300\nb," + twintest.At(4) + ",200,200,100 100\n"
	lies := fmt.Sprintf(`id = "a", berthed = %q, done = 200, position_m = 50`, twintest.At(3))
	for _, policy := range []string{"fcfs-dbqa", "planner", "rolling", "holds"} {
		a := twintest.Run(t, underway(`use = "continuous", length_m = 300`, `use = "rail"`, lies)+"\n[policy.quay]\nuse = \""+policy+`"`, calls).Calls[0]
		if math.Abs(a.CraneHours-10) > 1e-6 || *a.Position != 50 || twintest.Hour(a.Berthed) != 3 {
			t.Errorf("%s: %+v, want the 10 crane-hours that are left, at 50 m since 03:00", policy, a)
		}
	}
}

func TestMistakesInAState(t *testing.T) {
	berthed := fmt.Sprintf("berthed = %q", twintest.At(3))
	for lies, want := range map[string]string{
		`id = "z", ` + berthed:                              `port.toml:6: state.alongside.0.id: the log has no call "z"`,
		`id = "b", ` + berthed:                              "berthed: must be between the ship's arrival",
		`id = "a", done = 401, ` + berthed:                  "done: is 401, and the ship's load is 400",
		`id = "a", berth = "north", ` + berthed:             `berth: there is no berth "north"`,
		`id = "a"`:                                          "berthed: is missing",
		`id = "a", ` + berthed + `}, {id = "a", ` + berthed: "listed twice",
	} {
		_, err := twin.Load(context.Background(), twintest.Open(t, underway("count = 1", `use = "pool"`, lies), underwayCalls))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", lies, err, want)
		}
	}
}
