package hinterland

import (
	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Reads and Writes are the topics of a policy that keeps a View.
var (
	Reads  = sdk.Topics(&pb.Network{}, &pb.NetworkState{})
	Writes = sdk.Topics(&pb.FlowOrder{})
)

// A View is the network as a policy knows it. The zero value is ready to use.
type View struct {
	Network *pb.Network
	State   *pb.NetworkState
}

// Update takes in a step's mail, and reports whether a new step of the network has begun.
func (v *View) Update(in core.Input) (begun bool) {
	for _, message := range in.Inbox {
		switch body := message.Body.(type) {
		case *pb.Network:
			v.Network = body
		case *pb.NetworkState:
			v.State, begun = body, true
		}
	}
	return begun
}

// Order sends the feasible order that is nearest to a wish, and returns it.
func (v *View) Order(out *core.Output, wish *pb.FlowOrder) *pb.FlowOrder {
	order := Repair(v.Network, v.State, wish)
	sdk.Send(out, order)
	return order
}
