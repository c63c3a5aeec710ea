package transportlevel

import (
	"math"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// The quay crane is prepared after 1 minute and waits 2 for the vehicle, which has driven empty for 3.
// The transfer takes 1. The vehicle then drives for 5, and the transfer at the stack takes 1.
func TestTheBooksOfOneContainer(t *testing.T) {
	const minute = int64(time.Minute)
	var moves []results.Move
	books := Level{}.Books(twin.Run{
		Scenario: &scenario.Scenario{Zone: time.UTC, Log: &calllog.Log{}},
		Watchers: twin.Watchers{Moves: func(m *results.Move) error { moves = append(moves, *m); return nil }},
	}, nil)
	for _, sent := range []struct {
		at   int64
		body any
	}{
		{0, &pb.QuayCycles{Ready: []int64{0}}},
		{0, &pb.Yard{Ready: []int64{0}, Vehicles: make([]*pb.Vehicle, 2)}},
		{0, &pb.Job{Ship: "a", Number: 1}},
		{4 * minute, &pb.Handover{Prepared: minute, Arrived: 3 * minute, Started: 3 * minute}},
		{10 * minute, &pb.Handover{Place: 1, Dropoff: true, Departed: 4 * minute, Arrived: 9 * minute, Started: 9 * minute}},
	} {
		if err := books.Stepped(core.Time(sent.at), &core.Output{Messages: []core.Message{{Body: sent.body}}}); err != nil {
			t.Fatal(err)
		}
	}
	kpis := map[string]float64{}
	books.AddKPIs(kpis)
	for key, want := range map[string]float64{
		"containers": 1, "moves_per_hour": 15, "crane_wait_h": 2.0 / 60, "crane_wait_share": 0.5,
		"empty_driving_share": 3.0 / 8, "vehicle_utilisation": 0.5, "makespan_h": 10.0 / 60,
	} {
		if got, has := kpis[key]; !has || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
	if len(moves) != 1 || moves[0].CraneWaitS != 120 || moves[0].AtStack.Sub(moves[0].AtQuay) != 6*time.Minute {
		t.Errorf("got %+v, want one move of 6 minutes for which the crane waited 2", moves)
	}
}
