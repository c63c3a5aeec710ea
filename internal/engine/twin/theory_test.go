package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// The figures are from an independent calculation in exact fractions.
func TestTanjungPriok(t *testing.T) {
	document, err := catalog.BuiltIn.OpenExample("tanjung-priok")
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	kpis := outcome.KPIs
	got := fmt.Sprintf("%.2f %.3f %.2f %.2f", kpis["cost_total"], kpis["turnaround_h_total"], kpis["crane_hours"], kpis["cost_bound"])
	if want := "984398.21 82.928 289.95 850508.93"; got != want {
		t.Errorf("cost, turnaround, crane-hours and bound are %s, want %s", got, want)
	}
}

const oneMachine = "berth.count = 1\ncrane = {count = 1, rate_per_hour = 20}"

// poisson generates ships that arrive every gapH hours and take one crane an hour, on average.
func poisson(ships int, gapH float64) string {
	random := rand.New(rand.NewPCG(1, 2))
	var calls strings.Builder
	calls.WriteString("arrival,load\n")
	hour := 0.0
	for range ships {
		hour += random.ExpFloat64() * gapH
		fmt.Fprintf(&calls, "%s,%.5f\n", twintest.At(hour), 20*random.ExpFloat64())
	}
	return calls.String()
}

// Cahyono et al., equation (4): x(k) = max(arrival(k), x(k-1)) + operations time(k).
func TestOneBerthFollowsEquation4(t *testing.T) {
	finish := 0.0
	for _, call := range twintest.Run(t, oneMachine, poisson(300, 1.1)).Calls {
		finish = max(twintest.Hour(call.Arrival), finish) + call.Load/20
		if got := twintest.Hour(call.Departed); math.Abs(got-finish) > 1e-9 {
			t.Fatalf("call %s left at hour %v, want %v", call.ID, got, finish)
		}
	}
}

// With service rate 1 and load rho, M/M/1 waits rho/(1-rho) and stays 1/(1-rho) on average.
func TestOneBerthAgreesWithMM1(t *testing.T) {
	const ships, rho = 60_000, 0.6
	kpis := twintest.Run(t, oneMachine, poisson(ships, 1/rho)).KPIs
	for _, c := range []struct {
		name                 string
		got, want, tolerance float64 // about three standard errors
	}{
		{"mean wait", kpis["wait_h_mean"], rho / (1 - rho), 0.11},
		{"mean turnaround", kpis["turnaround_h_total"] / ships, 1 / (1 - rho), 0.12},
		{"occupancy", kpis["berth_occupancy"], rho, 0.011},
	} {
		t.Logf("%s: %.4f, and %.4f in theory", c.name, c.got, c.want)
		if math.Abs(c.got-c.want) > c.tolerance {
			t.Errorf("%s is off by more than %v", c.name, c.tolerance)
		}
	}
}
