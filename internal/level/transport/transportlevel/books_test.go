package transportlevel

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

const minute = int64(time.Minute)

type sent struct {
	at   int64
	body any
}

// keepBooks shows messages to the books of a run in which a crane costs 60 an hour, and a ship 600.
func keepBooks(t *testing.T, messages []sent) (books twin.Books, moves []results.Move) {
	t.Helper()
	s := &scenario.Scenario{Zone: time.UTC, Log: &calllog.Log{}}
	s.Cost.CraneHour, s.Cost.ShipHour = 60, 600
	books = Level{}.Books(twin.Run{
		Scenario: s,
		Watchers: twin.Watchers{Moves: func(m *results.Move) error { moves = append(moves, *m); return nil }},
	}, nil)
	for _, m := range messages {
		if err := books.Stepped(core.Time(m.at), &core.Output{Messages: []core.Message{{Body: m.body}}}); err != nil {
			t.Fatal(err)
		}
	}
	return books, moves
}

func expectKPIs(t *testing.T, books twin.Books, wanted map[string]float64) {
	t.Helper()
	kpis := map[string]float64{}
	books.AddKPIs(kpis)
	for key, want := range wanted {
		if got, has := kpis[key]; !has || !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

// The quay crane is prepared after 1 minute and waits 2 for the vehicle, which has driven empty for 3.
// The transfer takes 1. The vehicle then drives for 5, and the transfer at the stack takes 1.
func TestTheBooksOfOneContainer(t *testing.T) {
	books, moves := keepBooks(t, []sent{
		{0, &pb.QuayCycles{Ready: []int64{0}}},
		{0, &pb.Yard{Ready: []int64{0}, Vehicles: make([]*pb.Vehicle, 2)}},
		{0, &pb.Job{Ship: "a", Number: 1}},
		{4 * minute, &pb.Handover{Prepared: minute, Arrived: 3 * minute, Started: 3 * minute}},
		{10 * minute, &pb.Handover{Place: 1, Dropoff: true, Departed: 4 * minute, Arrived: 9 * minute, Started: 9 * minute}},
	})
	expectKPIs(t, books, map[string]float64{
		"containers": 1, "moves_per_hour": 15, "crane_wait_h": 2.0 / 60, "crane_wait_share": 0.5,
		"empty_driving_share": 3.0 / 8, "vehicle_utilisation": 0.5, "makespan_h": 10.0 / 60,
	})
	if len(moves) != 1 || moves[0].CraneWaitS != 120 || moves[0].AtStack.Sub(moves[0].AtQuay) != 6*time.Minute {
		t.Errorf("got %+v, want one move of 6 minutes for which the crane waited 2", moves)
	}
}

// The vehicle drives empty for 2 minutes and is loaded in 1. Of its next 7 it is down for 3. The quay crane
// is down for 2 minutes, prepared at 6 and waits until 10. It transfers for 1 and finishes for 1, at 12.
func TestTimeThatAMachineIsDownIsNotWork(t *testing.T) {
	books, moves := keepBooks(t, []sent{
		{0, &pb.QuayCycles{Ready: []int64{0}, Cycle: &pb.Cycle{Finish: minute}}},
		{0, &pb.Yard{Ready: []int64{0}, Vehicles: make([]*pb.Vehicle, 1)}},
		{0, &pb.Job{Ship: "a", Number: 1, Loading: true}},
		{3 * minute, &pb.Handover{Place: 1, Arrived: 2 * minute, Started: 2 * minute}},
		{11 * minute, &pb.Handover{
			Dropoff: true, Departed: 3 * minute, Arrived: 10 * minute, VehicleDown: 3 * minute,
			CraneDown: 2 * minute, Prepared: 6 * minute, Started: 10 * minute,
		}},
	})
	expectKPIs(t, books, map[string]float64{
		"crane_hours": 10.0 / 60, "crane_wait_share": 4.0 / 10, "empty_driving_share": 2.0 / 6, "vehicle_utilisation": 8.0 / 11,
		"turnaround_h_total": 12.0 / 60, "cost_total": 10 + 120,
	})
	if len(moves) != 1 || moves[0].Kind != "load" || moves[0].AtQuay.Sub(moves[0].AtStack) != 8*time.Minute {
		t.Errorf("got %+v, want one load that takes 8 minutes from the stack to the quay", moves)
	}
}

// Of four containers, one is recovered to the stack, one is withdrawn, and two are left.
func TestContainersThatAreLeftEndARunWithAnError(t *testing.T) {
	books, moves := keepBooks(t, []sent{
		{0, &pb.QuayCycles{Ready: []int64{0}}},
		{0, &pb.Yard{Ready: []int64{0}, Vehicles: make([]*pb.Vehicle, 1)}},
		{0, &pb.Job{Id: 0}}, {0, &pb.Job{Id: 1}}, {0, &pb.Job{Id: 2}}, {0, &pb.Job{Id: 3}},
		{minute, &pb.Handover{Job: 0}},
		{5 * minute, &pb.Recovered{Job: 0}},
		{5 * minute, &pb.Withdrawn{Job: 1}},
	})
	if err := books.Close(nil, true); err == nil || !strings.Contains(err.Error(), "with 2 announced containers") || len(moves) != 1 {
		t.Errorf("got %v after %d moves, want 2 containers left after 1", err, len(moves))
	}
	if err := books.Close(nil, false); err != nil {
		t.Errorf("a run that was cut short gives %v", err)
	}
}
