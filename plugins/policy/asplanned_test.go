package policy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const followThePlan = "policy.quay.use = \"as-planned\"\n"

// A plannedCall has its times in hours. It is in the plan if it has a berth.
type plannedCall struct {
	arrival, load       float64
	berth               string
	berthing, departure float64
	pinned              string
}

func plannedLog(calls []plannedCall) string {
	text := "id,eta,arrival,load,planned_berth,planned_berthing,planned_departure,pinned\n"
	for i, c := range calls {
		if c.berth == "" {
			text += fmt.Sprintf("%d,,%s,%g,,,,\n", i, twintest.At(c.arrival), c.load)
			continue
		}
		text += fmt.Sprintf("%d,%s,%s,%g,%s,%s,%s,%s\n", i, twintest.At(min(c.arrival, c.berthing)), twintest.At(c.arrival), c.load,
			c.berth, twintest.At(c.berthing), twintest.At(c.departure), c.pinned)
	}
	return text
}

// Each ship has one crane, which handles a load of 1 in an hour.
func TestAsPlannedRepairs(t *testing.T) {
	for name, c := range map[string]struct {
		berths int
		calls  []plannedCall
		want   string
	}{
		"waits for its time and stays to its end":  {2, []plannedCall{{0, 2, "2", 3, 9, ""}}, "2 3-9"},
		"keeps the order for a ship a little late": {1, []plannedCall{{1.5, 1, "1", 0, 1, ""}, {0, 4, "1", 1, 5, ""}}, "1 1.5-2.5, 1 2.5-6.5"},
		"gives up on a ship after two hours":       {1, []plannedCall{{20, 1, "1", 0, 1, ""}, {0, 4, "1", 1, 5, ""}}, "1 20-21, 1 2-6"},
		"moves to a free berth":                    {2, []plannedCall{{0, 8, "1", 0, 4, ""}, {0, 4, "1", 4, 8, ""}}, "1 0-8, 2 4-8"},
		"does not move a pinned ship":              {2, []plannedCall{{0, 8, "1", 0, 4, ""}, {0, 4, "1", 4, 8, "berth"}}, "1 0-8, 1 8-12"},
		"does not move into another's time": {
			2, []plannedCall{{0, 8, "1", 0, 4, ""}, {0, 4, "1", 4, 8, ""}, {6, 4, "2", 6, 10, ""}}, "1 0-8, 1 8-12, 2 6-10",
		},
		"keeps a pinned time free": {1, []plannedCall{{1, 4, "1", 0, 4, ""}, {4, 4, "1", 4, 8, "time"}}, "1 8-12, 1 4-8"},
		"fits other calls into gaps": {
			1, []plannedCall{{5, 4, "1", 5, 9, ""}, {arrival: 0, load: 6}, {arrival: 1, load: 3}}, "1 5-9, 1 9-15, 1 1-4",
		},
	} {
		settings := fmt.Sprintf("%sberth.count = %d\ncrane = {count = 2, rate_per_hour = 1, max_cranes = 1}", followThePlan, c.berths)
		var got []string
		for _, call := range twintest.Run(t, settings, plannedLog(c.calls)).Calls {
			got = append(got, fmt.Sprintf("%s %.4g-%.4g", call.Berth, twintest.Hour(call.Berthed), twintest.Hour(call.Departed)))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %s", name, got, c.want)
		}
	}
}

func TestAsPlannedWarnsWithoutAPlan(t *testing.T) {
	s := twintest.Load(t, followThePlan+"berth.count = 1\ncrane = {count = 1, rate_per_hour = 1}", plannedLog([]plannedCall{{load: 1}}))
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "no plan to follow") {
		t.Errorf("the warnings are %q", s.Warnings)
	}
	s.Document.ForShadow = true // whose plan comes from the field
	if live, err := twin.Load(t.Context(), s.Document); err != nil || len(live.Warnings) > 0 {
		t.Errorf("a shadow is warned too: %v", err)
	}
}

// What another policy has done is a feasible plan. It is a tight one, since its ships share cranes
// and leave the moment that they are done. With lighter loads it has slack, and with late ships it must still end.
func TestAsPlannedGivesAFeasiblePlanExactly(t *testing.T) {
	const cranes = "crane = {count = 6, rate_per_hour = 25, max_cranes = 4"
	terminals := []string{
		"berth.count = 3\n" + cranes + "}",
		`berth = {count = 3, mooring = "1h", unmooring = "30m", passage = "45m", changeover = "1h"}` + "\n" + cranes + "}",
		`berth = {use = "continuous", length_m = 800, gap_m = 20, passage = "30m", changeover = "1h"}` + "\n" + cranes + "}",
		`berth = {use = "continuous", length_m = 800, gap_m = 20, mooring = "1h"}` + "\n" + cranes + `, use = "rail"}`,
	}
	for seed := range uint64(40) {
		random, terminal := rand.New(rand.NewPCG(seed, 0)), "calls.notice = \"400h\"\n"+terminals[seed%4]
		log, arrival := "id,arrival,load,length\n", 0.0
		for i := range 12 {
			arrival += 6 * random.ExpFloat64()
			log += fmt.Sprintf("%d,%s,%d,%d\n", i, twintest.At(arrival), 200+random.IntN(1200), 120+random.IntN(200))
		}
		plan := twintest.Run(t, `policy.quay.use = "fcfs-dbqa"`+"\n"+terminal, log).Calls
		for _, share := range []float64{1, 0.7} {
			for i, got := range twintest.Run(t, followThePlan+terminal, logOfPlan(plan, share, func() float64 { return 0 })).Calls {
				want := plan[i]
				if got.Berth != want.Berth || want.Position != nil && math.Abs(*got.Position-*want.Position) > 1e-6 ||
					got.Berthed.Sub(want.Berthed).Abs() > time.Second || got.Departed.Sub(want.Departed).Abs() > time.Second {
					t.Errorf("seed %d, loads times %g: call %d has berth %s, and is %v and %v off", seed, share, i, got.Berth,
						got.Berthed.Sub(want.Berthed), got.Departed.Sub(want.Departed))
					break
				}
			}
		}
		twintest.Run(t, followThePlan+terminal, logOfPlan(plan, 1.2, func() float64 { return 8 * random.ExpFloat64() }))
	}
}

func logOfPlan(plan []results.Call, share float64, lateH func() float64) string {
	log := "id,eta,arrival,load,length,planned_berth,planned_position_m,planned_berthing,planned_departure\n"
	for _, c := range plan {
		position, arrival := "", c.Arrival.Add(time.Duration(lateH()*float64(time.Hour)))
		if c.Position != nil {
			position = fmt.Sprint(*c.Position)
		}
		log += fmt.Sprintf("%s,%s,%s,%.1f,%g,%s,%s,%s,%s\n", c.ID, c.Arrival.Format(time.RFC3339Nano), arrival.Format(time.RFC3339Nano),
			c.Load*share, c.Length, c.Berth, position, c.Berthed.Format(time.RFC3339Nano), c.Departed.Format(time.RFC3339Nano))
	}
	return log
}

func TestAShipThatWaitsForItsPlannedTimeIsNotPassedOver(t *testing.T) {
	calls := plannedLog([]plannedCall{{0, 2, "1", 100, 102, ""}, {1, 2, "1", 1, 3, ""}})
	if outcome := twintest.Run(t, followThePlan+"berth.count = 1\ncrane = {count = 1, rate_per_hour = 1}", calls); len(outcome.Warnings) > 0 {
		t.Errorf("got %q", outcome.Warnings)
	}
}
