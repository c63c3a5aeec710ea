// Package hinterland is what the model and the policies of the hinterland level have in common: the
// arithmetic of one step of the network, and the repair of an order so that it is feasible.
package hinterland

import (
	"math"

	pb "github.com/quaytwin/quaytwin/proto"
)

// LeastBacklog is the smallest backlog that counts as a container left undelivered.
const LeastBacklog = 0.5

// At is the value at a step.
func At(v *pb.Varying, step int) float64 {
	value := v.GetUsual()
	for _, spell := range v.GetSpells() {
		if Holds(spell, step) {
			value = spell.Value
		}
	}
	return value
}

// Holds reports whether a spell covers a step.
func Holds(spell *pb.Spell, step int) bool {
	since := step - int(spell.Start)
	if spell.Every > 0 && since >= 0 {
		since %= int(spell.Every)
	}
	return since >= 0 && since < int(spell.End-spell.Start)
}

// StepsOn is how long a drive that starts at a step takes.
func StepsOn(road *pb.Road, step int) int { return int(At(road.Steps, step)) }

// IsWait reports whether a road is the one from a node to itself.
func IsWait(road *pb.Road) bool { return road.Origin == road.Destination }

// NewOrder is an order in which nothing moves.
func NewOrder(n *pb.Network) *pb.FlowOrder {
	commodities := len(n.Commodities)
	return &pb.FlowOrder{
		Empty: make([]float64, len(n.Roads)), Loaded: make([]float64, len(n.Roads)*commodities),
		Linked: make([]float64, len(n.Links)*commodities), Served: make([]float64, len(n.Outlets)),
	}
}

// Sum adds values up.
func Sum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// Row is the entries of one a in a list that is by a and b, where there are width of b.
func Row[I int | int32](list []float64, a I, width int) []float64 {
	return list[int(a)*width : (int(a)+1)*width]
}

// Fleet is the index of a node and truck type in lists by both.
func Fleet(n *pb.Network, node, truckType int32) int {
	return int(node)*len(n.TruckTypes) + int(truckType)
}

// Arrivals gives the trucks that arrive in the state's step: the empty ones by node and truck type,
// and the loaded ones by those and commodity.
func Arrivals(n *pb.Network, s *pb.NetworkState) (empty, loaded []float64) {
	empty, loaded = make([]float64, len(s.Parked)), make([]float64, len(s.Parked)*len(n.Commodities))
	for _, convoy := range s.Convoys {
		if road := n.Roads[convoy.Road]; convoy.Arrives == s.Step {
			fleet := Fleet(n, road.Destination, road.TruckType)
			empty[fleet] += convoy.Empty
			for c, trucks := range convoy.Loaded {
				loaded[fleet*len(n.Commodities)+c] += trucks
			}
		}
	}
	return empty, loaded
}

// Storage is the most that a node may hold after a step. Where its limit has dropped below what it
// holds, nothing need leave at once, but no more may come.
func Storage(n *pb.Network, s *pb.NetworkState, node, step int) float64 {
	return max(At(n.Nodes[node].Storage, step), Sum(Row(s.Stock, node, len(n.Commodities))))
}

// Earliest gives the first step at which a container that is at origin at step start could be at each
// node, with the trucks setting off then from where they are parked in the state. It is +Inf where there is no way.
func Earliest(n *pb.Network, s *pb.NetworkState, origin int32, start float64) []float64 {
	trucks, box := make([]float64, len(s.Parked)), make([]float64, len(n.Nodes))
	for fleet, parked := range s.Parked {
		if trucks[fleet] = start; parked == 0 {
			trucks[fleet] = math.Inf(1)
		}
	}
	for node := range box {
		box[node] = math.Inf(1)
	}
	box[origin] = start
	for changed := true; changed; {
		changed = false
		lower := func(value *float64, to float64) {
			if to < *value {
				*value, changed = to, true
			}
		}
		for _, road := range n.Roads {
			truck := trucks[Fleet(n, road.Origin, road.TruckType)]
			lower(&trucks[Fleet(n, road.Destination, road.TruckType)], truck+road.Steps.Usual)
			lower(&box[road.Destination], max(truck, box[road.Origin])+road.Steps.Usual)
		}
		for _, link := range n.Links {
			lower(&box[link.Destination], nextSlot(link.Rate, box[link.Origin]))
		}
	}
	return box
}

func nextSlot(rate *pb.Varying, from float64) float64 {
	next := math.Inf(1)
	for _, slot := range rate.Spells {
		start := float64(slot.Start)
		if ended := from - float64(slot.End-1); ended > 0 && slot.Every > 0 {
			start += math.Ceil(ended/float64(slot.Every)) * float64(slot.Every)
		} else if ended > 0 {
			continue
		}
		next = min(next, max(start, from))
	}
	return next
}
