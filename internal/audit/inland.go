package audit

import (
	"errors"
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/internal/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
)

// inland checks that a network conserves its containers and trucks and keeps to its limits, and that
// its stack at the port agrees with the terminal's handovers.
type inland struct {
	*pb.Network
	state *pb.NetworkState
	// What must be in the network: by commodity, and by truck type.
	containers, trucks []float64
	// The stack: what handovers have brought and taken, and what the network has been told and done.
	stacked, reported, collected int64
	delivered, fetched           int64
}

func exceeds(amount, limit float64) bool { return !(amount <= limit+1e-6*(1+amount)) }

func (n *inland) begin(s *pb.NetworkState) error {
	if n.Network == nil {
		return errors.New("there is no Network")
	}
	containers, trucks := make([]float64, len(n.Commodities)), make([]float64, len(n.TruckTypes))
	for i, stock := range s.Stock {
		containers[i%len(containers)] += stock
	}
	for i, parked := range s.Parked {
		trucks[i%len(trucks)] += parked
	}
	for _, convoy := range s.Convoys {
		trucks[n.Roads[convoy.Road].TruckType] += convoy.Empty + hinterland.Sum(convoy.Loaded)
		for c, loaded := range convoy.Loaded {
			containers[c] += loaded
		}
	}
	if n.state == nil {
		n.containers, n.trucks = containers, trucks
	}
	err := errors.Join(balance("containers", n.Commodities, containers, n.containers), balance("trucks", n.TruckTypes, trucks, n.trucks), n.checkNodes(s))
	n.state = s
	return err
}

func balance(what string, names []string, found, due []float64) error {
	for i, name := range names {
		if !(math.Abs(found[i]-due[i]) <= 1e-4+1e-9*due[i]) {
			return fmt.Errorf("the network has %g %s of %q, and should have %g", found[i], what, name, due[i])
		}
	}
	return nil
}

func (n *inland) checkNodes(s *pb.NetworkState) error {
	for i, node := range n.Nodes {
		stock := hinterland.Row(s.Stock, i, len(n.Commodities))
		if n.state != nil && exceeds(hinterland.Sum(stock), hinterland.Storage(n.Network, n.state, i, int(n.state.Step))) {
			return fmt.Errorf("%s stores more than it can", node.Name)
		}
		for truckType, parked := range hinterland.Row(s.Parked, i, len(n.TruckTypes)) {
			if parked < 0 || exceeds(parked, node.Parking[truckType]) {
				return fmt.Errorf("%s has %g trucks parked", node.Name, parked)
			}
		}
	}
	return nil
}

func (n *inland) step(flows *pb.FlowOrder) error {
	step, width := int(n.state.Step), len(n.Commodities)
	_, cargo := hinterland.Arrivals(n.Network, n.state)
	for i, road := range n.Roads {
		loaded := hinterland.Row(flows.Loaded, i, width)
		if exceeds(flows.Empty[i]+hinterland.Sum(loaded), hinterland.At(road.Capacity, step)) {
			return fmt.Errorf("a road from %s takes more trucks than it can", n.Nodes[road.Origin].Name)
		}
		for c, trucks := range loaded {
			cargo[hinterland.Fleet(n.Network, road.Origin, road.TruckType)*width+c] -= trucks
		}
	}
	for i, node := range n.Nodes {
		moves := 0.0
		for _, handled := range hinterland.Row(cargo, i, width*len(n.TruckTypes)) {
			moves += math.Abs(handled)
		}
		if exceeds(moves, hinterland.At(node.Moves, step)) {
			return fmt.Errorf("%s makes more crane moves than it can", node.Name)
		}
	}
	for i, link := range n.Links {
		if exceeds(hinterland.Sum(hinterland.Row(flows.Linked, i, width)), hinterland.At(link.Rate, step)) {
			return fmt.Errorf("containers pass from %s to %s beyond the timetable", n.Nodes[link.Origin].Name, n.Nodes[link.Destination].Name)
		}
	}
	for i, outlet := range n.Outlets {
		served := flows.Served[i]
		if exceeds(served, n.state.Backlog[i]) {
			return fmt.Errorf("%s serves more than its demand", n.Nodes[outlet.Node].Name)
		}
		if !outlet.Supply {
			served = -served
		}
		n.containers[outlet.Commodity] += served
	}
	return nil
}

// checkStack holds that nothing leaves the stack that has not come into it.
func (n *inland) checkStack() error {
	if n.GetAtPort() && (n.collected > n.reported || n.reported > n.stacked || n.fetched > n.delivered) {
		return fmt.Errorf("the stack has given up %d imports of %d, and %d exports of %d", max(n.collected, n.reported), n.stacked, n.fetched, n.delivered)
	}
	return nil
}

// Close checks the end of a run whose network is joined to a port: every container that came off a
// ship has been collected and delivered inland, and every one that came from inland is on a ship.
func (a *Audit) Close() error {
	if left := len(a.yard.withdrawn); left > 0 && a.yard.boxes.Empty() && !a.byContainer {
		return fmt.Errorf("%w: %d containers were withdrawn and never announced again", ErrViolation, left)
	}
	n := &a.inland
	if !n.GetAtPort() {
		return nil
	}
	if underWay := hinterland.Sum(n.containers); n.collected != n.stacked || n.fetched != n.delivered || underWay > 0.5 {
		return fmt.Errorf("%w at the end: %d imports and %d exports are still in the stack, and %g containers on their way inland; "+
			"a policy that weighs costs leaves them there if hinterland.backlog_cost is low beside the cost of a trip",
			ErrViolation, n.stacked-n.collected, n.delivered-n.fetched, underWay)
	}
	return nil
}
