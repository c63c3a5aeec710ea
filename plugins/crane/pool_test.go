package crane

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

func TestImpossibleOrdersAreRefused(t *testing.T) {
	for want, shares := range map[string][]*pb.CraneShare{
		"takes 2 to 4 cranes, not 1":     {{Call: "a", Cranes: 1}},
		"takes 2 to 4 cranes, not 5":     {{Call: "a", Cranes: 5}},
		"takes 2 to 4 cranes, not -2":    {{Call: "a", Cranes: -2}},
		"6 cranes, and 5 are in service": {{Call: "a", Cranes: 3}, {Call: "b", Cranes: 3}},
		"is not at a berth":              {{Call: "c", Cranes: 2}},
		`no ship with id "z"`:            {{Call: "z", Cranes: 2}},
		"twice":                          {{Call: "a", Cranes: 2}, {Call: "a", Cranes: 2}},
	} {
		h := sdktest.Start(t, &pool{}, `{"count": 6, "rate_per_hour": 20, "min_cranes": 2, "max_cranes": 4,
			"breakdowns": [{"crane": 6, "from": "1970-01-01", "duration": "1h"}]}`)
		for _, id := range []string{"a", "b", "c"} {
			h.Step(0, &pb.Announced{Call: &pb.Call{Id: id, Load: 100}},
				&pb.BerthTerms{Call: id, Options: []*pb.BerthOption{{Berth: "n"}, {Berth: "s"}}})
		}
		_, err := h.Try(0, &pb.CraneOrder{Shares: shares}, &pb.Berthed{Call: "a", Berth: "n"}, &pb.Berthed{Call: "b", Berth: "s"})
		if err == nil || !strings.Contains(err.Error(), "refused an order from test") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal with %q", err, want)
		}
	}
}

// An alternating renewal process is down for repair / (between + repair) of the time.
func TestRandomBreakdownsHaveTheirMeans(t *testing.T) {
	o := breakdownSettings{Random: outage.Random{TimeBetweenBreakdowns: 9 * time.Hour, TimeToRepair: time.Hour}}.outagesOf(1, 7)
	var now core.Time
	var downFor time.Duration
	const breakdowns = 20_000
	for range 2 * breakdowns {
		down, next := o.At(now)
		if down {
			downFor += next.Sub(now)
		}
		now = next
	}
	share, mean := downFor.Hours()/now.Sub(0).Hours(), downFor.Hours()/breakdowns
	if math.Abs(share-0.1) > 0.003 || math.Abs(mean-1) > 0.03 {
		t.Errorf("down %.4f of the time for %.3f h each, want 0.1 and 1", share, mean)
	}
}
