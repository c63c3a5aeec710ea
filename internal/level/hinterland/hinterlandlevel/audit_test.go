package hinterlandlevel

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	pb "github.com/quaytwin/quaytwin/proto"
)

func play(bodies []any) error {
	var out core.Output
	for _, body := range bodies {
		out.Messages = append(out.Messages, core.Message{From: "model", Body: body})
	}
	return twin.NewAuditor(quaylevel.Level{}, transportlevel.Level{}, Level{}).Stepped(0, &out)
}

// Each case is what a model would send whose idea of storage, or of the trucks that arrive, is wrong.
// Three loaded trucks reach B, which holds 4 containers. Its storage is 10, but 2 in steps 5 to 7
// of every 10, and it has 3 crane moves, but 2 in step 21.
func TestFaultsInStorageAndArrivalsAreCaught(t *testing.T) {
	free := &pb.Varying{Usual: math.Inf(1)}
	network := &pb.Network{
		Commodities: []string{"boxes"}, TruckTypes: []string{"truck"},
		Nodes: []*pb.Node{{Name: "A", Storage: free, Moves: free, Parking: []float64{9}}, {
			Name: "B", Parking: []float64{9},
			Storage: &pb.Varying{Usual: 10, Spells: []*pb.Spell{{Start: 5, End: 8, Every: 10, Value: 2}}},
			Moves:   &pb.Varying{Usual: 3, Spells: []*pb.Spell{{Start: 21, End: 22, Value: 2}}},
		}},
		Roads: []*pb.Road{{Destination: 1, Capacity: free}, {Origin: 1, Destination: 1, Capacity: free}},
	}
	for name, c := range map[string]struct {
		step, arrives int32
		waiting       float64
		stock, parked []float64
		want          string
	}{
		"unloaded":                       {18, 18, 0, []float64{0, 7}, []float64{0, 3}, ""},
		"left waiting at a full store":   {17, 17, 3, []float64{0, 4}, []float64{0, 0}, ""},
		"a lowered limit is overlooked":  {5, 5, 0, []float64{0, 7}, []float64{0, 3}, "B stores more than it can"},
		"and when it comes round":        {17, 17, 2, []float64{0, 5}, []float64{0, 1}, "B stores more than it can"},
		"loads arrive at the wrong end":  {1, 1, 0, []float64{3, 4}, []float64{0, 3}, `A stores 3 containers of "boxes", and its flows leave 0`},
		"trucks arrive at the wrong end": {1, 1, 0, []float64{0, 7}, []float64{3, 0}, `A has 3 trucks of "truck" parked, and its flows leave 0`},
		"they arrive a step early":       {1, 2, 0, []float64{0, 7}, []float64{0, 3}, `B stores 7 containers of "boxes", and its flows leave 4`},
		"their moves are not counted":    {21, 21, 0, []float64{0, 7}, []float64{0, 3}, "B makes more crane moves"},
	} {
		err := play([]any{
			network,
			&pb.NetworkState{Step: c.step, Stock: []float64{0, 4}, Parked: []float64{0, 0}, Convoys: []*pb.Convoy{{Arrives: c.arrives, Loaded: []float64{3}}}},
			&pb.NetworkStep{Flows: &pb.FlowOrder{Empty: []float64{0, 0}, Loaded: []float64{0, c.waiting}}},
			&pb.NetworkState{Step: c.step + 1, Stock: c.stock, Parked: c.parked, Convoys: []*pb.Convoy{{Road: 1, Arrives: c.step + 1, Loaded: []float64{c.waiting}}}},
		})
		if (err == nil) != (c.want == "") || (err != nil && (!errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), c.want))) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}
