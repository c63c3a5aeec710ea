package policy_test

import (
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/plugins/policy"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

// Five containers wait at the port, which has two trucks. The town is 5 steps away, or 3 by way of
// the depot, which has ten trucks. One truck is already on its way to the port.
func TestDirectTruckTakesTheQuickestRoadAndFetchesTheTrucksThatAreShort(t *testing.T) {
	const port, depot, town = 0, 1, 2
	plenty := &pb.Varying{Usual: 99}
	network := &pb.Network{Commodities: []string{"imports"}, TruckTypes: []string{"truck"}, Outlets: []*pb.Outlet{{Node: port, Supply: true}, {Node: town}}}
	for range 3 {
		network.Nodes = append(network.Nodes, &pb.Node{Storage: plenty, Moves: plenty, Parking: []float64{99}})
	}
	for _, road := range [][3]int32{{port, town, 5}, {port, depot, 2}, {depot, town, 1}, {depot, port, 2}, {port, port, 1}, {depot, depot, 1}, {town, town, 1}} {
		network.Roads = append(network.Roads, &pb.Road{Origin: road[0], Destination: road[1], Steps: &pb.Varying{Usual: float64(road[2])}, Capacity: plenty})
	}
	out := sdktest.Start(t, named(t, policy.Hinterland(), "direct-truck"), "{}").Step(0, network, &pb.NetworkState{
		Stock: []float64{0, 0, 0}, Parked: []float64{2, 10, 0}, Backlog: []float64{5, 0},
		Convoys: []*pb.Convoy{{Road: 3, Arrives: 1, Empty: 1, Loaded: []float64{0}}},
	})
	order := sdktest.Sent[*pb.FlowOrder](out)[0]
	if !slices.Equal(order.Loaded, []float64{0, 2, 0, 0, 0, 0, 0}) || !slices.Equal(order.Empty, []float64{0, 0, 0, 2, 0, 0, 0}) || order.Served[0] != 5 {
		t.Errorf("it orders %v, want 2 loaded trucks to the depot, 2 empty ones from it, and 5 containers collected", order)
	}
}
