package gatelevel_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func run(t *testing.T, settings string) *twin.Outcome {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, nil))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// erlangC is the chance of waiting for one of so many servers, at an offered load.
func erlangC(servers int, load float64) float64 {
	blocked := 1.0
	for n := 1; n <= servers; n++ {
		blocked = load * blocked / (float64(n) + load*blocked)
	}
	return blocked / (1 - load/float64(servers)*(1-blocked))
}

func TestTheGateAloneAgreesWithMMc(t *testing.T) {
	const checkMin, trucks = 2.0, 400000
	for i, c := range []struct {
		lanes int
		use   float64
	}{{4, 0.8}, {1, 0.5}, {1, 0.8}, {2, 0.7}, {10, 0.8}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			if i > 0 {
				need.Slow(t)
			}
			perHour := c.use * float64(c.lanes) * 60 / checkMin
			kpis := run(t, fmt.Sprintf(`detail = "totals"
gate = {lanes_in = %d, check_in_min = "exponential(2)", check_out_min = 0, profile = "flat", trucks = {per_hour = %v, duration = "%.0fh", inside_min = 0}}`,
				c.lanes, perHour, trucks/perHour)).KPIs
			waits := erlangC(c.lanes, c.use*float64(c.lanes))
			wait := waits * checkMin / float64(c.lanes) / (1 - c.use)
			wants := map[string]float64{"gate_waited_share": waits, "gate_wait_in_min_mean": wait, "truck_turn_min_mean": wait + checkMin, "gate_lane_in_use": c.use}
			if c.lanes == 1 { // the time in the system is then exponential
				wants["truck_turn_min_p90"] = math.Ln10 * (wait + checkMin)
			}
			for key, want := range wants {
				t.Logf("%+v: %s is %.4f against %.4f, %+.1f%%", c, key, kpis[key], want, 100*(kpis[key]/want-1))
				if math.Abs(kpis[key]/want-1) > 0.05 {
					t.Errorf("%+v: %s is more than 5%% off", c, key)
				}
			}
		})
	}
}

// busy has two lanes for 60 trucks an hour, and about 80 at the peak of each weekday.
const busy = `detail = "totals"
[gate]
lanes_in = 2
trucks.per_hour = 30
`

func TestAppointmentsCutTheLongTurnTimesOfABusyGateAtAPrice(t *testing.T) {
	walkIn, booked := run(t, busy), run(t, busy+"appointments.quota = 54")
	before, after, moved := walkIn.KPIs["truck_turn_min_p90"], booked.KPIs["truck_turn_min_p90"], booked.KPIs["appointment_moved_min_mean"]
	t.Logf("the 90th percentile goes from %.1f to %.1f min, and trucks are moved by %.1f min", before, after, moved)
	if after > before/2 || moved < 10 || walkIn.KPIs["truck_visits"] != booked.KPIs["truck_visits"] || len(booked.Warnings) > 0 {
		t.Errorf("walking in: %v\nbooked: %v %v", walkIn.KPIs, booked.KPIs, booked.Warnings)
	}
}

func TestAGateThatCannotCopeSaysSo(t *testing.T) {
	for setting, want := range map[string]string{"appointments.quota = 2": "quota is too small", "check_in_min = 10": "outside the gate"} {
		if got := run(t, busy+setting).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: the warnings are %q", setting, got)
		}
	}
}
