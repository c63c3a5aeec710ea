package hinterlandlevel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	pb "github.com/quaytwin/quaytwin/proto"
)

// audit checks that a network conserves its containers and trucks and keeps to its limits, and that
// its stack at the port agrees with the terminal's handovers.
//
// It uses nothing of package hinterland, on which the model and the policies are built: a fault
// there would otherwise be made here too, and pass.
type audit struct {
	*pb.Network
	state *pb.NetworkState
	// What must be in the network: by commodity, and by truck type.
	containers, trucks []float64
	// What the last step's flows must have left: by node and commodity, and by node and truck type.
	stock, parked []float64
	// The stack: what handovers have brought and taken, and what the network has been told and done.
	yard                           *transportlevel.Audit
	reported, collected, delivered int64
	// inBlocks says that the stack is a yard, in which an export that has missed its ship stays.
	inBlocks bool
}

// Audit implements twin.Level.
func (Level) Audit(earlier []twin.Audit) twin.Audit {
	return &audit{yard: twin.Find[*transportlevel.Audit](earlier)}
}

// Check implements twin.Audit.
func (a *audit) Check(_ core.Time, body any) error {
	switch body := body.(type) {
	case *pb.Network:
		a.Network = body
	case *pb.YardPlan:
		a.inBlocks = true
	case *pb.NetworkState:
		return a.begin(body)
	case *pb.NetworkStep:
		return a.step(body.Flows)
	case *pb.Handover:
		return a.checkStack()
	case *pb.Stacked:
		a.reported += body.Imports
		return a.checkStack()
	case *pb.StackFlow:
		a.collected, a.delivered = a.collected+body.Collected, a.delivered+body.Delivered
		if min(body.CollectedOffRoad, body.DeliveredOffRoad, body.Collected-body.CollectedOffRoad, body.Delivered-body.DeliveredOffRoad) < 0 {
			return errors.New("it has fewer than no containers by road, or by barge and train")
		}
		return a.checkStack()
	}
	return nil
}

// Settled implements twin.Audit.
func (*audit) Settled(core.Time) error { return nil }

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

func (a *audit) begin(s *pb.NetworkState) error {
	if a.Network == nil {
		return errors.New("there is no Network")
	}
	containers, trucks := make([]float64, len(a.Commodities)), make([]float64, len(a.TruckTypes))
	for i, stock := range s.Stock {
		containers[i%len(containers)] += stock
	}
	for i, parked := range s.Parked {
		trucks[i%len(trucks)] += parked
	}
	for _, convoy := range s.Convoys {
		trucks[a.Roads[convoy.Road].TruckType] += convoy.Empty + total(convoy.Loaded)
		for c, loaded := range convoy.Loaded {
			containers[c] += loaded
		}
	}
	if a.state == nil {
		a.containers, a.trucks = containers, trucks
	}
	err := errors.Join(balance("containers", a.Commodities, containers, a.containers), balance("trucks", a.TruckTypes, trucks, a.trucks), a.checkNodes(s), a.checkPlaces(s))
	a.state = s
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

func (a *audit) checkNodes(s *pb.NetworkState) error {
	for i, node := range a.Nodes {
		if a.state != nil {
			// A node may stay above a limit that has dropped, but its stock may not grow there.
			before, after := total(entries(a.state.Stock, i, len(a.Commodities))), total(entries(s.Stock, i, len(a.Commodities)))
			if exceeds(after, before) && exceeds(after, valueAt(node.Storage, int(a.state.Step))) {
				return fmt.Errorf("%s stores more than it can", node.Name)
			}
		}
		for truckType, parked := range entries(s.Parked, i, len(a.TruckTypes)) {
			if parked < 0 || exceeds(parked, node.Parking[truckType]) {
				return fmt.Errorf("%s has %g trucks parked", node.Name, parked)
			}
		}
	}
	return nil
}

// checkPlaces holds that each node has the containers and trucks that the last step's flows left there.
func (a *audit) checkPlaces(s *pb.NetworkState) error {
	for i, due := range a.stock {
		if node, c := i/len(a.Commodities), i%len(a.Commodities); differs(s.Stock[i], due) {
			return fmt.Errorf("%s stores %g containers of %q, and its flows leave %g", a.Nodes[node].Name, s.Stock[i], a.Commodities[c], due)
		}
	}
	for i, due := range a.parked {
		if node, t := i/len(a.TruckTypes), i%len(a.TruckTypes); differs(s.Parked[i], due) {
			return fmt.Errorf("%s has %g trucks of %q parked, and its flows leave %g", a.Nodes[node].Name, s.Parked[i], a.TruckTypes[t], due)
		}
	}
	return nil
}

// followTrucks brings the trucks that arrive into their nodes, and takes out those that set off. It
// gives each node's crane moves: the loads that do not stay on a truck of the same type.
func (a *audit) followTrucks(flows *pb.FlowOrder) (moves []float64) {
	width, types := len(a.Commodities), len(a.TruckTypes)
	unloaded := make([]float64, len(a.Nodes)*types*width)
	add := func(node, truckType int32, sign, empty float64, loaded []float64) {
		fleet := int(node)*types + int(truckType)
		a.parked[fleet] += sign * (empty + total(loaded))
		for c, containers := range loaded {
			unloaded[fleet*width+c] += sign * containers
			a.stock[int(node)*width+c] += sign * containers
		}
	}
	for _, convoy := range a.state.Convoys {
		if road := a.Roads[convoy.Road]; convoy.Arrives <= a.state.Step {
			add(road.Destination, road.TruckType, 1, convoy.Empty, convoy.Loaded)
		}
	}
	for i, road := range a.Roads {
		add(road.Origin, road.TruckType, -1, flows.Empty[i], entries(flows.Loaded, i, width))
	}
	moves = make([]float64, len(a.Nodes))
	for i, containers := range unloaded {
		moves[i/(types*width)] += math.Abs(containers)
	}
	return moves
}

func (a *audit) step(flows *pb.FlowOrder) error {
	step, width := int(a.state.Step), len(a.Commodities)
	a.stock, a.parked = slices.Clone(a.state.Stock), slices.Clone(a.state.Parked)
	for i, road := range a.Roads {
		if exceeds(flows.Empty[i]+total(entries(flows.Loaded, i, width)), valueAt(road.Capacity, step)) {
			return fmt.Errorf("a road from %s takes more trucks than it can", a.Nodes[road.Origin].Name)
		}
	}
	for i, moves := range a.followTrucks(flows) {
		if exceeds(moves, valueAt(a.Nodes[i].Moves, step)) {
			return fmt.Errorf("%s makes more crane moves than it can", a.Nodes[i].Name)
		}
	}
	for i, link := range a.Links {
		if exceeds(total(entries(flows.Linked, i, width)), valueAt(link.Rate, step)) {
			return fmt.Errorf("containers pass from %s to %s beyond the timetable", a.Nodes[link.Origin].Name, a.Nodes[link.Destination].Name)
		}
		for c, containers := range entries(flows.Linked, i, width) {
			a.stock[int(link.Origin)*width+c] -= containers
			a.stock[int(link.Destination)*width+c] += containers
		}
	}
	for i, outlet := range a.Outlets {
		served := flows.Served[i]
		if exceeds(served, a.state.Backlog[i]) {
			return fmt.Errorf("%s serves more than its demand", a.Nodes[outlet.Node].Name)
		}
		if !outlet.Supply {
			served = -served
		}
		a.containers[outlet.Commodity] += served
		a.stock[int(outlet.Node)*width+int(outlet.Commodity)] += served
	}
	return nil
}

// checkStack holds that nothing leaves the stack that has not come into it.
func (a *audit) checkStack() error {
	if a.GetAtPort() && (a.collected > a.reported || a.reported > a.yard.Stacked || a.yard.Fetched > a.delivered) {
		return fmt.Errorf("the stack has given up %d imports of %d, and %d exports of %d", max(a.collected, a.reported), a.yard.Stacked, a.yard.Fetched, a.delivered)
	}
	return nil
}

// Close checks the end of a run whose network is joined to a port: every container that came off a
// ship has been collected and delivered inland, and every one that came from inland is on a ship
// or, having missed it, in a yard.
func (a *audit) Close() error {
	if !a.GetAtPort() {
		return nil
	}
	if underWay := total(a.containers); a.collected != a.yard.Stacked || a.yard.Fetched != a.delivered && !a.inBlocks || underWay > 0.5 {
		return fmt.Errorf("%d imports and %d exports are still in the stack, and %g containers on their way inland; "+
			"a policy that weighs costs leaves them there if hinterland.backlog_cost is low beside the cost of a trip",
			a.yard.Stacked-a.collected, a.delivered-a.yard.Fetched, underWay)
	}
	return nil
}
