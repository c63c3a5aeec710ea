package truck

import (
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

func seconds(n int64) int64 { return n * int64(time.Second) }

// oneOfEach has a vehicle at a quay crane, and a stack crane 40 s away that needs 100 s to prepare and 30 s to transfer.
func oneOfEach(t *testing.T, more string) *sdktest.Harness {
	h := sdktest.Start(t, &terminal{}, `{"vehicles": 1, "stack_cranes": 1, "apron_m": 120`+more+`}`)
	h.Step(0, &pb.QuayCycles{Cycle: &pb.Cycle{}, Ready: []int64{0}})
	return h
}

// carry orders one container, for which the quay crane is prepared at 50 s and needs 20 s. It gives the
// second at which each transfer starts and ends.
func carry(h *sdktest.Harness, loading bool) (times []int64) {
	out := h.Step(0, &pb.Job{Loading: loading}, &pb.CraneReady{Prepared: seconds(50), Transfer: seconds(20)},
		&pb.Dispatch{Stops: []*pb.Stop{{}, {Dropoff: true}}})
	for out.Busy {
		now := out.Next
		out = h.Step(now)
		for _, handover := range sdktest.Sent[*pb.Handover](out) {
			times = append(times, handover.Started/seconds(1), int64(now)/seconds(1))
		}
	}
	return times
}

func TestATransferStartsWhenVehicleAndCraneAreBothReady(t *testing.T) {
	const stops = `, "breakdowns": [{"machine": "V1", "from": "1970-01-01T00:01:20", "duration": "60s"}]`
	for name, c := range map[string]struct {
		settings string
		loading  bool
		want     []int64
	}{
		"the vehicle waits at the quay, and the stack crane for it": {"", false, []int64{50, 70, 110, 140}},
		"the vehicle waits for a slow stack crane":                  {`, "prepare": "200s"`, false, []int64{50, 70, 200, 230}},
		"an export goes from the stack to the quay":                 {"", true, []int64{100, 130, 170, 190}},
		"a breakdown on the way adds its length":                    {stops, false, []int64{50, 70, 170, 200}},
	} {
		if got := carry(oneOfEach(t, c.settings), c.loading); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestDrivesFollowTheLanes(t *testing.T) {
	h := sdktest.Start(t, &terminal{}, `{"stack_cranes": 1, "crane_spacing_m": 60, "apron_m": 90}`)
	yard := sdktest.Sent[*pb.Yard](h.Step(0, &pb.QuayCycles{Cycle: &pb.Cycle{}, Ready: []int64{0, 0}}))[0]
	// At 3 m/s: 60 m between the quay cranes, and 30 m along and 90 m across to the stack crane.
	want := []int64{0, seconds(20), seconds(40), seconds(20), 0, seconds(40), seconds(40), seconds(40), 0}
	if !slices.Equal(yard.Travel, want) || len(yard.Vehicles) != 4 {
		t.Errorf("got drives %v and %d vehicles, want %v and 4", yard.Travel, len(yard.Vehicles), want)
	}
}

func TestImpossibleDispatchesAreRefused(t *testing.T) {
	for name, stops := range map[string][]*pb.Stop{
		"an unknown job":          {{Job: 9}},
		"an unknown vehicle":      {{Vehicle: 1}},
		"a dropoff before pickup": {{Dropoff: true}},
		"one pickup twice":        {{}, {}},
		"two containers at once":  {{}, {Job: 1}},
	} {
		mail := []proto.Message{&pb.Job{}, &pb.Job{Id: 1}, &pb.Dispatch{Stops: stops}}
		if _, err := oneOfEach(t, "").Try(core.Time(0), mail...); err == nil || !strings.HasPrefix(err.Error(), "refused an order from test") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
