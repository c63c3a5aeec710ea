package policy_test

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/plugins/policy"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

const second = 1_000_000_000

// yard has Q1, Q2 and S1. Vehicles 0, 1 and 2 stand at Q1, S1 and Q2, and can start at the given seconds.
// The drives take 20 s from Q1 to Q2, 50 s from Q1 to S1, and 70 s from Q2 to S1.
func yard(ready [3]int64, jobs ...proto.Message) []proto.Message {
	return append([]proto.Message{
		&pb.QuayCycles{Cycle: &pb.Cycle{Prepare: 60 * second, Transfer: 10 * second, Finish: 20 * second}, Ready: []int64{0, 5 * second}, Lookahead: 1000},
		&pb.Yard{
			Cycle: &pb.Cycle{Prepare: 30 * second, Transfer: 10 * second}, Ready: []int64{0}, Capacity: 1,
			Vehicles: []*pb.Vehicle{{Place: 0, Ready: ready[0] * second}, {Place: 2, Ready: ready[1] * second}, {Place: 1, Ready: ready[2] * second}},
			Travel:   []int64{0, 20 * second, 50 * second, 20 * second, 0, 70 * second, 50 * second, 70 * second, 0},
		},
	}, jobs...)
}

// expectDropoffs takes the job and the vehicle of each dropoff.
func expectDropoffs(t *testing.T, out *core.Output, want ...[2]int64) {
	t.Helper()
	var got [][2]int64
	for _, order := range sdktest.Sent[*pb.Dispatch](out) {
		for _, stop := range order.Stops {
			if stop.Dropoff {
				got = append(got, [2]int64{stop.Job, int64(stop.Vehicle)})
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("jobs and their vehicles are %v, want %v", got, want)
	}
}

// The defaults of rules are meant to decide as greedy does.
func TestGreedyAndTheDefaultRulesSendTheVehicleThatIsJustInTime(t *testing.T) {
	for _, name := range []string{"greedy", "rules"} {
		start := func() *sdktest.Harness { return sdktest.Start(t, named(t, policy.Transport(), name), "{}") }
		// Job 0: Q1 is prepared at 60 s, and the vehicles come at 0, 50 and 20 s.
		// Job 2: Q2 is ready before Q1 is again, and prepared at 65 s. They come at 20, 200 and 0 s.
		// Job 1: S1 is prepared at 200 s, after those two containers. They come at 170, 130 and 70 s.
		expectDropoffs(t, start().Step(0, yard([3]int64{}, &pb.Job{Id: 0}, &pb.Job{Id: 1, Loading: true}, &pb.Job{Id: 2, Crane: 1})...),
			[2]int64{0, 1}, [2]int64{2, 0}, [2]int64{1, 0})
		// All are late, at 100, 90 and 80 s.
		expectDropoffs(t, start().Step(0, yard([3]int64{100, 40, 60}, &pb.Job{Id: 0})...), [2]int64{0, 2})

		// With vehicle 1 down at 10 s, the others come at 10 and 30 s.
		h := start()
		h.Step(0, yard([3]int64{}, &pb.Job{Id: 0})...)
		expectDropoffs(t, h.Step(10*second, &pb.MachineStatus{Vehicle: proto.Int32(1), Down: true}))
		expectDropoffs(t, h.Step(10*second, &pb.Recalled{Jobs: []int64{0}}), [2]int64{0, 2})
	}
}

func TestGreedyLeavesContainersOnTheVehiclesThatAnotherPolicyChose(t *testing.T) {
	greedy := named(t, policy.Transport(), "greedy")
	h := sdktest.Start(t, greedy, "{}")
	watch(t, greedy, yard([3]int64{}, &pb.Job{Id: 0}, &pb.Job{Id: 1, Crane: 1, Loading: true}),
		&pb.Dispatch{Stops: []*pb.Stop{{Job: 0, Vehicle: 2}, {Job: 1, Vehicle: 0}}})
	expectDropoffs(t, h.Step(second), [2]int64{0, 2}, [2]int64{1, 0})
}

// It runs for each of millions of containers. Its lists come from blocks, so a few allocations serve many.
func TestGreedyDoesNotAllocateForEachContainer(t *testing.T) {
	const containers = 100
	greedy := named(t, policy.Transport(), "greedy")
	sdktest.Start(t, greedy, "{}").Step(0, yard([3]int64{})...)
	announced, done := make([]core.Message, containers), make([]core.Message, 2*containers)
	for i := range containers {
		announced[i].Body, done[2*i].Body, done[2*i+1].Body = &pb.Job{}, &pb.Handover{}, &pb.Handover{Place: 2, Dropoff: true}
	}
	var out core.Output
	step := func(mail []core.Message) {
		out.Reset()
		if err := greedy.Step(core.Input{Inbox: mail}, &out); err != nil {
			t.Fatal(err)
		}
	}
	allocations := testing.AllocsPerRun(20, func() {
		step(announced)
		for i, stop := range out.Messages[0].Body.(*pb.Dispatch).Stops {
			done[i].Body.(*pb.Handover).Vehicle = stop.Vehicle
		}
		step(done)
	})
	if allocations > containers/4 {
		t.Errorf("%v allocations for %d containers", allocations, containers)
	}
}
