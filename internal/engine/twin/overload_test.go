package twin_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

var overloadedQuays = [][2]string{
	{"continuous", `{use = "continuous", length_m = 800, gap_m = 15}`},
	{"discrete", `{names = ["north", "middle", "south"], at.south.length_m = 260}`},
}

// Pairs of order and allow.
var overloadRules = [][2]string{
	{"-ship.waited_h", "true"},
	{"ship.work_h", `berth.name != "north" || ship.length <= 250`},
	{"ship.due_in_h", "true"},
	{"ship.load / (1 + ship.waited_h)", "true"},
	{"ship.waited_h > 100 ? -ship.waited_h ** 2 : max(ship.load - 10.0 * ship.waited_h, 300)", "ship.length < 300 or not (ship.waited_h <= 30)"},
}

// overload generates calls that bring about twice the work that the cranes can do.
func overload(count int) string {
	random := rand.New(rand.NewPCG(3, 12))
	var calls strings.Builder
	calls.WriteString("arrival,due,length,load\n")
	for hour := 0; count > 0; count, hour = count-1, hour+random.IntN(6) {
		length := 120 + 5*random.IntN(50)
		fmt.Fprintf(&calls, "%s,%s,%d,%d\n", twintest.At(float64(hour)), twintest.At(float64(hour+random.IntN(60)+1)), length, length*(2+random.IntN(3)))
	}
	return calls.String()
}

func overloaded(berth, policy string) string {
	return fmt.Sprintf("berth = %s\ncrane = {count = 6, rate_per_hour = 25}\npolicy.quay = {%s}", berth, policy)
}

func ruleKeys(order, allow string) string {
	return fmt.Sprintf("use = 'rules', order = '%s', allow = '%s'", order, allow)
}

// An order that reads waiting is evaluated for every ship at every decision.
func TestRulesDecideAsIfEveryShipWereEvaluated(t *testing.T) {
	calls := overload(120)
	for _, quay := range overloadedQuays {
		for _, rule := range append([][2]string{
			{"ship.load / (ship.due_in_h - 0.123)", "ship.due_in_h < 10"},
			{"let s = ship; s.load - 9 * s.waited_h", "true"},
			{"ship.waited_h - ship.waited_h", "true"},
		}, overloadRules...) {
			_, got := decisionsOf(t, overloaded(quay[1], ruleKeys(rule[0], rule[1])), calls)
			if _, want := decisionsOf(t, overloaded(quay[1], ruleKeys("("+rule[0]+") + 0 * waiting", rule[1])), calls); got != want {
				t.Errorf("%s, %q: the decisions differ", quay[0], rule)
			}
		}
		_, got := traceOf(t, overloaded(quay[1], "use = 'fcfs-dbqa'"), calls)
		if _, want := traceOf(t, overloaded(quay[1], ruleKeys("0 * waiting", "true")), calls); got != want {
			t.Errorf("%s: fcfs-dbqa does not take the first to come", quay[0])
		}
	}
}

// eachOverload visits each quay with each policy, at some number of calls and at ten times as many.
func eachOverload(t testing.TB, calls int, visit func(name string, few, many *scenario.Scenario)) {
	policies := []string{"use = 'fcfs-dbqa'"}
	for _, rule := range overloadRules {
		policies = append(policies, ruleKeys(rule[0], rule[1]))
	}
	for _, quay := range overloadedQuays {
		for i, policy := range policies {
			settings := overloaded(quay[1], policy)
			visit(fmt.Sprint(quay[0], "-", i), twintest.Load(t, settings, overload(calls)), twintest.Load(t, settings, overload(10*calls)))
		}
	}
}

func simulate(t testing.TB, s *scenario.Scenario) {
	if _, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{}); err != nil {
		t.Fatal(err)
	}
}

// Each evaluation of a rule and each search for room allocates, so allocations count the work.
func TestWorkUnderOverloadGrowsWithTheCalls(t *testing.T) {
	work := func(s *scenario.Scenario) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		simulate(t, s)
		runtime.ReadMemStats(&after)
		return float64(after.Mallocs - before.Mallocs)
	}
	eachOverload(t, 150, func(name string, few, many *scenario.Scenario) {
		if ratio := work(many) / work(few); ratio > 12 {
			t.Errorf("%s: ten times the calls take %.1f times the work", name, ratio)
		}
	})
}

func BenchmarkOverload(b *testing.B) {
	eachOverload(b, 400, func(name string, few, many *scenario.Scenario) {
		b.Run(name, func(b *testing.B) {
			var spent [2]time.Duration
			for b.Loop() {
				for i, s := range []*scenario.Scenario{few, many} {
					began := time.Now()
					simulate(b, s)
					spent[i] += time.Since(began)
				}
			}
			b.ReportMetric(spent[1].Seconds()/spent[0].Seconds(), "time-ratio")
		})
	})
}
