package audit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	pb "github.com/quaytwin/quaytwin/proto"
)

// inland checks that a network conserves its containers and trucks and keeps to its limits, and that
// its stack at the port agrees with the terminal's handovers.
//
// It uses nothing of package hinterland, on which the model and the policies are built: a fault
// there would otherwise be made here too, and pass.
type inland struct {
	*pb.Network
	state *pb.NetworkState
	// What must be in the network: by commodity, and by truck type.
	containers, trucks []float64
	// What the last step's flows must have left: by node and commodity, and by node and truck type.
	stock, parked []float64
	// The stack: what handovers have brought and taken, and what the network has been told and done.
	stacked, reported, collected int64
	delivered, fetched           int64
}

func exceeds(amount, limit float64) bool { return !(amount <= limit+1e-6*(1+amount)) }

func differs(found, due float64) bool { return !(math.Abs(found-due) <= 1e-4+1e-9*due) }

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// entries gives the i-th run of so many values.
func entries(values []float64, i, width int) []float64 { return values[i*width:][:width] }

// valueAt is the value of the last spell that holds at a step, or else the usual one.
func valueAt(v *pb.Varying, step int) float64 {
	for _, spell := range slices.Backward(v.GetSpells()) {
		start, length, every := int(spell.Start), int(spell.End-spell.Start), int(spell.Every)
		if every > 0 && step > start {
			start += (step - start) / every * every
		}
		if start <= step && step < start+length {
			return spell.Value
		}
	}
	return v.GetUsual()
}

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
		trucks[n.Roads[convoy.Road].TruckType] += convoy.Empty + total(convoy.Loaded)
		for c, loaded := range convoy.Loaded {
			containers[c] += loaded
		}
	}
	if n.state == nil {
		n.containers, n.trucks = containers, trucks
	}
	err := errors.Join(balance("containers", n.Commodities, containers, n.containers), balance("trucks", n.TruckTypes, trucks, n.trucks), n.checkNodes(s), n.checkPlaces(s))
	n.state = s
	return err
}

func balance(what string, names []string, found, due []float64) error {
	for i, name := range names {
		if differs(found[i], due[i]) {
			return fmt.Errorf("the network has %g %s of %q, and should have %g", found[i], what, name, due[i])
		}
	}
	return nil
}

func (n *inland) checkNodes(s *pb.NetworkState) error {
	for i, node := range n.Nodes {
		if n.state != nil {
			// A node may stay above a limit that has dropped, but its stock may not grow there.
			before, after := total(entries(n.state.Stock, i, len(n.Commodities))), total(entries(s.Stock, i, len(n.Commodities)))
			if exceeds(after, before) && exceeds(after, valueAt(node.Storage, int(n.state.Step))) {
				return fmt.Errorf("%s stores more than it can", node.Name)
			}
		}
		for truckType, parked := range entries(s.Parked, i, len(n.TruckTypes)) {
			if parked < 0 || exceeds(parked, node.Parking[truckType]) {
				return fmt.Errorf("%s has %g trucks parked", node.Name, parked)
			}
		}
	}
	return nil
}

// checkPlaces holds that each node has the containers and trucks that the last step's flows left there.
func (n *inland) checkPlaces(s *pb.NetworkState) error {
	for i, due := range n.stock {
		if node, c := i/len(n.Commodities), i%len(n.Commodities); differs(s.Stock[i], due) {
			return fmt.Errorf("%s stores %g containers of %q, and its flows leave %g", n.Nodes[node].Name, s.Stock[i], n.Commodities[c], due)
		}
	}
	for i, due := range n.parked {
		if node, t := i/len(n.TruckTypes), i%len(n.TruckTypes); differs(s.Parked[i], due) {
			return fmt.Errorf("%s has %g trucks of %q parked, and its flows leave %g", n.Nodes[node].Name, s.Parked[i], n.TruckTypes[t], due)
		}
	}
	return nil
}

// followTrucks brings the trucks that arrive into their nodes, and takes out those that set off. It
// gives each node's crane moves: the loads that do not stay on a truck of the same type.
func (n *inland) followTrucks(flows *pb.FlowOrder) (moves []float64) {
	width, types := len(n.Commodities), len(n.TruckTypes)
	unloaded := make([]float64, len(n.Nodes)*types*width)
	add := func(node, truckType int32, sign, empty float64, loaded []float64) {
		fleet := int(node)*types + int(truckType)
		n.parked[fleet] += sign * (empty + total(loaded))
		for c, containers := range loaded {
			unloaded[fleet*width+c] += sign * containers
			n.stock[int(node)*width+c] += sign * containers
		}
	}
	for _, convoy := range n.state.Convoys {
		if road := n.Roads[convoy.Road]; convoy.Arrives <= n.state.Step {
			add(road.Destination, road.TruckType, 1, convoy.Empty, convoy.Loaded)
		}
	}
	for i, road := range n.Roads {
		add(road.Origin, road.TruckType, -1, flows.Empty[i], entries(flows.Loaded, i, width))
	}
	moves = make([]float64, len(n.Nodes))
	for i, containers := range unloaded {
		moves[i/(types*width)] += math.Abs(containers)
	}
	return moves
}

func (n *inland) step(flows *pb.FlowOrder) error {
	step, width := int(n.state.Step), len(n.Commodities)
	n.stock, n.parked = slices.Clone(n.state.Stock), slices.Clone(n.state.Parked)
	for i, road := range n.Roads {
		if exceeds(flows.Empty[i]+total(entries(flows.Loaded, i, width)), valueAt(road.Capacity, step)) {
			return fmt.Errorf("a road from %s takes more trucks than it can", n.Nodes[road.Origin].Name)
		}
	}
	for i, moves := range n.followTrucks(flows) {
		if exceeds(moves, valueAt(n.Nodes[i].Moves, step)) {
			return fmt.Errorf("%s makes more crane moves than it can", n.Nodes[i].Name)
		}
	}
	for i, link := range n.Links {
		if exceeds(total(entries(flows.Linked, i, width)), valueAt(link.Rate, step)) {
			return fmt.Errorf("containers pass from %s to %s beyond the timetable", n.Nodes[link.Origin].Name, n.Nodes[link.Destination].Name)
		}
		for c, containers := range entries(flows.Linked, i, width) {
			n.stock[int(link.Origin)*width+c] -= containers
			n.stock[int(link.Destination)*width+c] += containers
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
		n.stock[int(outlet.Node)*width+int(outlet.Commodity)] += served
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
	if underWay := total(n.containers); n.collected != n.stacked || n.fetched != n.delivered || underWay > 0.5 {
		return fmt.Errorf("%w at the end: %d imports and %d exports are still in the stack, and %g containers on their way inland; "+
			"a policy that weighs costs leaves them there if hinterland.backlog_cost is low beside the cost of a trip",
			ErrViolation, n.stacked-n.collected, n.delivered-n.fetched, underWay)
	}
	return nil
}
