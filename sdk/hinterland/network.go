package hinterland

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Network is the map, which may not be changed, and its state at the start of a step. It takes the
// orders for that step, which do not show in that state. The slices that it gives are the caller's own.
type Network struct {
	*pb.Network
	state *pb.NetworkState
	now   core.Time
	seed  uint64
	// arriving has the loaded trucks that arrive in this step, by node, truck type and commodity.
	arriving []float64
	wish     *pb.FlowOrder
	refusal  error
}

// A Convoy is the trucks on a road that arrive together.
type Convoy struct {
	Road int
	// Arrives is the step in which it is expected.
	Arrives int
	// Trucks counts them all, and Loaded those with a container, by commodity.
	Trucks float64
	Loaded []float64
}

// Demand is containers that will be supplied or needed at an outlet in a later step.
type Demand struct {
	Step, Outlet int
	Containers   float64
}

// At gives the value in a step of something that varies, such as a road's Steps or a link's Rate.
func At(value *pb.Varying, step int) float64 { return hinterland.At(value, step) }

// Now is the simulated time.
func (n *Network) Now() core.Time { return n.now }

// Seed is the run's seed, for [core.Stream].
func (n *Network) Seed() uint64 { return n.seed }

// StepNumber counts the steps before this one.
func (n *Network) StepNumber() int { return int(n.state.Step) }

// Stock is the containers that are stored at a node.
func (n *Network) Stock(node, commodity int) float64 {
	return hinterland.Row(n.state.Stock, node, len(n.Commodities))[commodity]
}

// Containers is all that could leave a node in this step: its Stock, what arrives there by truck, and
// what waits to be collected at its outlet.
func (n *Network) Containers(node, commodity int) float64 {
	containers := n.Stock(node, commodity)
	for truckType := range n.TruckTypes {
		containers += hinterland.Row(n.arriving, node*len(n.TruckTypes)+truckType, len(n.Commodities))[commodity]
	}
	for i, outlet := range n.Outlets {
		if outlet.Supply && int(outlet.Node) == node && int(outlet.Commodity) == commodity {
			containers += n.Backlog(i)
		}
	}
	return containers
}

// Trucks counts those that are parked at a node or arrive there in this step, loaded or not.
func (n *Network) Trucks(node, truckType int) float64 {
	trucks := hinterland.Row(n.state.Parked, node, len(n.TruckTypes))[truckType]
	for _, convoy := range n.state.Convoys {
		if road := n.Roads[convoy.Road]; convoy.Arrives == n.state.Step && int(road.Destination) == node && int(road.TruckType) == truckType {
			trucks += convoy.Empty + hinterland.Sum(convoy.Loaded)
		}
	}
	return trucks
}

// Convoys gives the trucks on the roads, with those that arrive in this step.
func (n *Network) Convoys() []Convoy {
	convoys := make([]Convoy, len(n.state.Convoys))
	for i, c := range n.state.Convoys {
		convoys[i] = Convoy{Road: int(c.Road), Arrives: int(c.Arrives), Trucks: c.Empty + hinterland.Sum(c.Loaded), Loaded: slices.Clone(c.Loaded)}
	}
	return convoys
}

// Backlog is the containers that wait to be collected at an outlet that supplies them, or are due at
// one that needs them.
func (n *Network) Backlog(outlet int) float64 { return n.state.Backlog[outlet] }

// DemandAhead gives the later demand that is known.
func (n *Network) DemandAhead() []Demand {
	ahead := make([]Demand, len(n.state.Ahead))
	for i, d := range n.state.Ahead {
		ahead[i] = Demand{Step: int(d.Step), Outlet: int(d.Outlet), Containers: d.Containers}
	}
	return ahead
}
