package truck

import (
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

// withTables is a network with 3 trucks at A, and 2 containers there that are due at B, two steps away, at step 2.
type withTables struct{ network }

func (n *withTables) Start(setup core.Setup) error {
	setup.Files = map[string][]byte{
		"nodes_file":  []byte("node\nA\nB\n"),
		"roads_file":  []byte("from,to,steps\nA,B,2\n"),
		"trucks_file": []byte("node,trucks\nA,3\n"),
		"demand_file": []byte("step,from,to,containers,due\n0,A,B,2,2\n"),
	}
	return n.network.Start(setup)
}

func twoNodes(t *testing.T) (*sdktest.Harness, *pb.Network, *core.Output) {
	h := sdktest.Start(t, &withTables{}, `{"nodes_file": "n.csv", "roads_file": "r.csv", "trucks_file": "t.csv", "demand_file": "d.csv"}`)
	out := h.Step(0)
	return h, sdktest.Sent[*pb.Network](out)[0], out
}

// send takes up containers at A and sends them to B, each on a truck.
func send(n *pb.Network, loaded, empty float64) *pb.FlowOrder {
	order := hinterland.NewOrder(n)
	order.Loaded[0], order.Empty[0], order.Served[0] = loaded, empty, loaded
	return order
}

func TestContainersArriveAfterTheRoadsSteps(t *testing.T) {
	h, n, out := twoNodes(t)
	// Two trucks drive for two steps, at 3 a step.
	if step := sdktest.Sent[*pb.NetworkStep](h.Step(0, send(n, 2, 0)))[0]; step.Cost != 12 {
		t.Errorf("the first step costs %v, want 12", step.Cost)
	}
	h.Step(out.Next)
	now := 2 * out.Next
	state := sdktest.Sent[*pb.NetworkState](h.Step(now))[0]
	if state.Step != 2 || !slices.Equal(state.Backlog, []float64{0, 2}) || !slices.Equal(state.Parked, []float64{1, 0}) {
		t.Fatalf("got %v, want 2 containers due at B and one truck parked at A", state)
	}
	deliver := hinterland.NewOrder(n)
	deliver.Served[1] = 2
	if h.Step(now, deliver).Busy {
		t.Error("the network is busy with everything delivered")
	}
}

func TestABacklogCostsItsSquare(t *testing.T) {
	h, n, _ := twoNodes(t)
	if step := sdktest.Sent[*pb.NetworkStep](h.Step(0, send(n, 0, 0)))[0]; step.Cost != 30*2*2 {
		t.Errorf("leaving 2 containers costs %v, want 120", step.Cost)
	}
}

func TestFlowsBeyondTheTrucksOrTheContainersAreRefused(t *testing.T) {
	for _, flows := range [][2]float64{{2, 2}, {3, 0}} {
		h, n, _ := twoNodes(t)
		if _, err := h.Try(0, send(n, flows[0], flows[1])); err == nil || !strings.HasPrefix(err.Error(), "refused an order from test") {
			t.Errorf("%v loaded and %v empty: got %v", flows[0], flows[1], err)
		}
	}
}
