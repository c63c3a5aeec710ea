package transport_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
	"github.com/quaytwin/quaytwin/sdk/transport"
)

const s = 1_000_000_000

// opening has two quay cranes and a stack crane, with a vehicle at the first quay crane and one at
// the stack. The first quay crane discharges two containers, and the second loads one.
var opening = []proto.Message{
	&pb.QuayCycles{Cycle: &pb.Cycle{Prepare: 60 * s, Transfer: 10 * s, Finish: 20 * s}, Ready: []int64{0, 5 * s}, Lookahead: 4},
	&pb.Yard{
		Cycle: &pb.Cycle{Prepare: 30 * s, Transfer: 10 * s}, Ready: []int64{0}, Capacity: 2, Vehicles: []*pb.Vehicle{{Place: 0}, {Place: 2}},
		Travel: []int64{0, 20 * s, 50 * s, 20 * s, 0, 70 * s, 50 * s, 70 * s, 0},
	},
	&pb.Job{Id: 0, Crane: 0}, &pb.Job{Id: 1, Crane: 0}, &pb.Job{Id: 2, Crane: 1, Loading: true},
}

func start(t *testing.T, decide func(*transport.Terminal)) *sdktest.Harness {
	return sdktest.Start(t, transport.Policy("test", "", nil, func(at *transport.Terminal) error { decide(at); return nil }), "{}")
}

// stops writes each Dispatch as its reason and its stops, such as "up 2 by 0" for vehicle 0's pickup of job 2.
func stops(out *core.Output) string {
	var words []string
	for _, order := range sdktest.Sent[*pb.Dispatch](out) {
		words = append(words, order.Reason+":")
		for _, stop := range order.Stops {
			words = append(words, fmt.Sprintf("%s %d by %d,", map[bool]string{false: "up", true: "off"}[stop.Dropoff], stop.Job, stop.Vehicle))
		}
	}
	return strings.Join(words, " ")
}

func TestAnOrderShowsInTheTimesAhead(t *testing.T) {
	start(t, func(at *transport.Terminal) {
		job, load := at.Jobs(0)[0], at.Jobs(1)[0]
		if got := maps.Collect(at.Candidates(job)); job.Prepared() != 60*s || !maps.Equal(got, map[int]core.Time{0: 0, 1: 50 * s}) {
			t.Errorf("prepared at %d, and the vehicles come at %v", job.Prepared(), got)
		}
		// The pickup ends at 70 s, the drive at 120 s and the dropoff at 130 s.
		at.Carry(job, 1, "")
		if got := at.Vehicle(1); got != (transport.Vehicle{Free: 130 * s, Place: 2}) || at.Crane(0).Ready != 90*s || load.Prepared() != 160*s {
			t.Errorf("the vehicle is %+v, the quay crane %+v, and the stack crane prepared at %d", got, at.Crane(0), load.Prepared())
		}
		if got := []int{at.QuayCranes(), at.Places(), at.Vehicles(), at.Capacity(), load.Pickup(), load.Dropoff()}; !slices.Equal(got, []int{2, 3, 2, 2, 2, 1}) {
			t.Errorf("the counts and places are %v", got)
		}
		if at.Travel(1, 2) != 70*time.Second || at.Crane(2).Prepare != 30*time.Second {
			t.Errorf("the drive takes %v, and the stack crane is %+v", at.Travel(1, 2), at.Crane(2))
		}
	}).Step(0, opening...)
}

func TestJobsComeAsTheirCranesAreReadyAndOneThatIsPassedOverWaits(t *testing.T) {
	h := start(t, func(at *transport.Terminal) {
		for job := range at.NextJobs() {
			if job.Loading && at.Now() < 9*s {
				at.WakeAt(9 * s)
				continue
			}
			at.Carry(job, 0, fmt.Sprint("crane ", job.Crane))
		}
	})
	if out := h.Step(0, opening...); stops(out) != "crane 0: up 0 by 0, off 0 by 0, up 1 by 0, off 1 by 0," || out.Next != 9*s {
		t.Errorf("it orders %q and wakes at %d", stops(out), out.Next)
	}
	if got := stops(h.Step(9 * s)); got != "crane 1: up 2 by 0, off 2 by 0," {
		t.Errorf("later it orders %q", got)
	}
}

func TestAJobThatWasPassedOverCanBeOrderedWhileAnotherVehicleIsDown(t *testing.T) {
	h := start(t, func(at *transport.Terminal) {
		passed := slices.Collect(at.NextJobs())
		if again := slices.Collect(at.NextJobs()); len(passed) != 2 || len(again) != 0 || len(at.Jobs(0)) != 2 {
			t.Errorf("it is offered %d jobs and then %d, and the first crane has %d; want 2, 0 and 2", len(passed), len(again), len(at.Jobs(0)))
		}
		at.CarryTogether(passed, 0, "paired")
	})
	h.Step(0, append(slices.Clone(opening), &pb.MachineStatus{Vehicle: proto.Int32(1), Down: true})...)
	if got := stops(h.Step(0, &pb.Recalled{})); got != "paired: up 0 by 0, up 2 by 0, off 0 by 0, off 2 by 0," {
		t.Errorf("it orders %q", got)
	}
}

func TestTwoContainersGoTogetherAndEachReasonIsKept(t *testing.T) {
	out := start(t, func(at *transport.Terminal) {
		at.CarryTogether(at.Jobs(0), 0, "twins")
		at.Carry(at.Jobs(1)[0], 1, "alone")
	}).Step(0, opening...)
	if got := stops(out); got != "twins: up 0 by 0, up 1 by 0, off 0 by 0, off 1 by 0, alone: up 2 by 1, off 2 by 1," {
		t.Errorf("it orders %q", got)
	}
}

func TestABreakdownsJobsAreTakenBackAndOfferedAgain(t *testing.T) {
	h := start(t, func(at *transport.Terminal) {
		for job := range at.NextJobs() {
			at.Carry(job, slices.Min(slices.Collect(maps.Keys(maps.Collect(at.Candidates(job))))), "lowest")
		}
	})
	h.Step(0, opening[:3]...)
	out := h.Step(10*s, &pb.MachineStatus{Vehicle: proto.Int32(0), Down: true}, opening[4])
	if recalls := sdktest.Sent[*pb.Recall](out); len(out.Messages) != 1 || len(recalls) != 1 || !slices.Equal(recalls[0].Jobs, []int64{0}) {
		t.Fatalf("it sends %v, want only the recall of job 0", out.Messages)
	}
	if got := stops(h.Step(10*s, &pb.Recalled{Jobs: []int64{0}})); got != "lowest: up 0 by 1, off 0 by 1, up 2 by 1, off 2 by 1," {
		t.Errorf("it then orders %q", got)
	}
}

func TestAnImpossibleOrderEndsTheRun(t *testing.T) {
	mail := append(slices.Clone(opening), &pb.Job{Id: 3, Crane: 1}, &pb.MachineStatus{Vehicle: proto.Int32(1), Down: true})
	for want, order := range map[string]func(*transport.Terminal){
		"job 1 is not the next that needs a vehicle at quay crane 0": func(at *transport.Terminal) { at.Carry(at.Jobs(0)[1], 0, "") },
		"vehicle 1 is not among the candidates for job 0":            func(at *transport.Terminal) { at.Carry(at.Jobs(0)[0], 1, "") },
		"job 3 cannot be picked up before":                           func(at *transport.Terminal) { at.CarryTogether(at.Jobs(1), 0, "") },
		"at most 2 containers, not 3": func(at *transport.Terminal) {
			at.CarryTogether(append(at.Jobs(0), at.Jobs(1)[0]), 0, "")
		},
		"there is no vehicle 2": func(at *transport.Terminal) {
			for job := range at.NextJobs() {
				at.Carry(job, 2, "")
			}
		},
	} {
		h := start(t, order)
		h.Step(0, mail...)
		if _, err := h.Try(0, &pb.Recalled{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
