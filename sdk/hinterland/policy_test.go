package hinterland_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/hinterland"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

func steady(value float64) *pb.Varying { return &pb.Varying{Usual: value} }

// opening is a port whose cranes load 3 trucks in a step, and a town. In step 4 the port has 2 containers
// in stock and 6 to be collected. 4 trucks are parked there, and 2 arrive, one of them with a container.
var opening = []proto.Message{
	&pb.Network{
		Commodities: []string{"imports"}, TruckTypes: []string{"truck"}, Whole: true,
		Nodes: []*pb.Node{
			{Name: "port", Storage: steady(99), Moves: steady(3), Parking: []float64{9}},
			{Name: "town", Storage: steady(99), Moves: steady(9), Parking: []float64{9}},
		},
		Roads: []*pb.Road{
			{Origin: 0, Destination: 1, Steps: steady(2), Capacity: steady(99)}, {Origin: 1, Destination: 0, Steps: steady(2), Capacity: steady(99)},
			{Origin: 0, Destination: 0, Steps: steady(1), Capacity: steady(99)}, {Origin: 1, Destination: 1, Steps: steady(1), Capacity: steady(99)},
		},
		Outlets: []*pb.Outlet{{Node: 0, Supply: true}, {Node: 1}},
	},
	&pb.NetworkState{
		Step: 4, Stock: []float64{2, 0}, Parked: []float64{4, 0}, Backlog: []float64{6, 1},
		Convoys: []*pb.Convoy{{Road: 1, Arrives: 4, Empty: 1, Loaded: []float64{1}}, {Road: 1, Arrives: 5, Empty: 7, Loaded: []float64{0}}},
		Ahead:   []*pb.Demand{{Step: 8, Outlet: 1, Containers: 5}},
	},
}

func start(t *testing.T, decide func(*hinterland.Network)) *sdktest.Harness {
	return sdktest.Start(t, hinterland.Policy("test", "", nil, func(n *hinterland.Network) error { decide(n); return nil }), "{}")
}

func TestAWishIsCutDownToWhatIsPossible(t *testing.T) {
	out := start(t, func(n *hinterland.Network) {
		got := []float64{n.Stock(0, 0), n.Containers(0, 0), n.Containers(1, 0), n.Trucks(0, 0), n.Convoys()[1].Trucks, n.DemandAhead()[0].Containers}
		if want := []float64{2, 9, 0, 6, 7, 5}; !slices.Equal(got, want) || n.StepNumber() != 4 {
			t.Errorf("in step %d it sees %v, want %v", n.StepNumber(), got, want)
		}
		n.Serve(0, 6)
		n.Serve(1, 1)
		n.Send(0, 0, 9.5)
		wished := n.Sent(0)
		// The truck that arrives loaded drives on, and the cranes load 3 more. That leaves 2 trucks.
		if n.Trim(); wished != 9 || n.Sent(0) != 4 {
			t.Errorf("%v are wished and %v sent, want 9 and 4", wished, n.Sent(0))
		}
		n.SendEmpty(0, 5)
		n.Explain("all to town")
	}).Step(0, opening...)
	want := &pb.FlowOrder{Empty: []float64{2, 0, 0, 0}, Loaded: []float64{4, 0, 0, 0}, Served: []float64{6, 0}, Reason: "all to town"}
	if got := sdktest.Sent[*pb.FlowOrder](out); len(got) != 1 || !proto.Equal(got[0], want) {
		t.Errorf("it orders %v, want %v", got, want)
	}
}

func TestAnOrderThatMakesNoSenseEndsTheRun(t *testing.T) {
	for want, order := range map[string]func(*hinterland.Network){
		"there is no road 4":            func(n *hinterland.Network) { n.SendEmpty(4, 1) },
		"there is no commodity 1":       func(n *hinterland.Network) { n.Send(0, 1, 1) },
		"there is no link 0":            func(n *hinterland.Network) { n.Transfer(0, 0, 1) },
		"the amount for outlet 1 is -1": func(n *hinterland.Network) { n.Serve(1, -1) },
		"the amount for road 0 is NaN":  func(n *hinterland.Network) { n.Send(0, 0, math.NaN()) },
	} {
		if _, err := start(t, order).Try(0, opening...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
