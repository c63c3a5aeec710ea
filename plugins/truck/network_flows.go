package truck

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// roundingTolerance is by how much rounding may pass a limit.
const roundingTolerance = 1e-7

// flowStep carries one order out, and notes the first limit that it breaks.
type flowStep struct {
	*pb.Network
	before, after *pb.NetworkState
	order         *pb.FlowOrder
	width         int
	cost          float64
	breach        error
}

func (n *network) obey(order *pb.FlowOrder, out *core.Output) error {
	if n.after != nil {
		return errors.New("this step has had its order")
	}
	if err := n.checkShape(order); err != nil {
		return err
	}
	s := n.state
	f := &flowStep{Network: n.Network, before: s, order: order, width: len(n.Commodities), after: &pb.NetworkState{
		Step: s.Step + 1, Stock: slices.Clone(s.Stock), Parked: slices.Clone(s.Parked), Backlog: slices.Clone(s.Backlog),
	}}
	f.drive()
	f.transship()
	f.serve()
	if f.settle(); f.breach != nil {
		return f.breach
	}
	if n.after = f.after; hinterland.Sum(order.Served) > hinterland.LeastBacklog/10 {
		n.deadline.since = s.Step
	}
	sdk.Send(out, &pb.NetworkStep{Flows: order, Cost: f.cost})
	n.port.report(n.Network, order, out)
	n.sample(f.after, out)
	return nil
}

func (n *network) checkShape(order *pb.FlowOrder) error {
	blank := hinterland.NewOrder(n.Network)
	if len(order.Empty) != len(blank.Empty) || len(order.Loaded) != len(blank.Loaded) ||
		len(order.Linked) != len(blank.Linked) || len(order.Served) != len(blank.Served) {
		return errors.New("its lists do not have an entry for each road, link, outlet and commodity")
	}
	for _, flow := range slices.Concat(order.Empty, order.Loaded, order.Linked, order.Served) {
		if !(flow >= 0) || math.IsInf(flow, 0) || (n.Whole && flow != math.Floor(flow)) {
			return fmt.Errorf("it has a flow of %g", flow)
		}
	}
	return nil
}

func (f *flowStep) limit(amount, most float64, what string, node int32) {
	if amount > most+roundingTolerance && f.breach == nil {
		f.breach = fmt.Errorf("it needs %.7g %s at %s, where there can be %.7g", amount, what, f.Nodes[node].Name, most)
	}
}

// drive sends trucks off, and loads and unloads the difference from those that arrive: equations
// (3), (4) and (8).
func (f *flowStep) drive() {
	step := int(f.before.Step)
	empty, cargo := hinterland.Arrivals(f.Network, f.before)
	f.after.Convoys = slices.DeleteFunc(slices.Clone(f.before.Convoys), func(c *pb.Convoy) bool { return c.Arrives == f.before.Step })
	for i, road := range f.Roads {
		convoy := &pb.Convoy{Road: int32(i), Empty: f.order.Empty[i], Loaded: hinterland.Row(f.order.Loaded, i, f.width)}
		trucks, fleet, steps := convoy.Empty+hinterland.Sum(convoy.Loaded), hinterland.Fleet(f.Network, road.Origin, road.TruckType), hinterland.StepsOn(road, step)
		if trucks == 0 {
			continue
		}
		f.limit(trucks, hinterland.At(road.Capacity, step), "trucks on the road to "+f.Nodes[road.Destination].Name, road.Origin)
		convoy.Arrives, f.cost = int32(step+steps), f.cost+trucks*road.Cost*float64(steps)
		f.after.Convoys, empty[fleet] = append(f.after.Convoys, convoy), empty[fleet]-convoy.Empty
		for c, loaded := range convoy.Loaded {
			cargo[fleet*f.width+c] -= loaded
		}
	}
	moves := make([]float64, len(f.Nodes))
	for i, unloaded := range cargo {
		node := i / f.width / len(f.TruckTypes)
		f.after.Stock[node*f.width+i%f.width] += unloaded
		empty[i/f.width], moves[node] = empty[i/f.width]+unloaded, moves[node]+math.Abs(unloaded)
	}
	for fleet, trucks := range empty {
		f.after.Parked[fleet] += trucks
	}
	for i, node := range f.Nodes {
		f.limit(moves[i], hinterland.At(node.Moves, step), "crane moves", int32(i))
		f.cost += moves[i] * node.HandlingCost
	}
}

// transship loads and unloads the services: constraints (9) and (10).
func (f *flowStep) transship() {
	for i, link := range f.Links {
		flows := hinterland.Row(f.order.Linked, i, f.width)
		f.limit(hinterland.Sum(flows), hinterland.At(link.Rate, int(f.before.Step)), "moves to "+f.Nodes[link.Destination].Name, link.Origin)
		for c, flow := range flows {
			f.after.Stock[int(link.Origin)*f.width+c] -= flow
			f.after.Stock[int(link.Destination)*f.width+c] += flow
			f.cost += flow * link.Cost
		}
	}
}

// serve works the backlogs off: equation (2).
func (f *flowStep) serve() {
	for i, outlet := range f.Outlets {
		served, stock := f.order.Served[i], &f.after.Stock[int(outlet.Node)*f.width+int(outlet.Commodity)]
		f.limit(served, f.before.Backlog[i], "containers of demand", outlet.Node)
		if f.after.Backlog[i] = max(0, f.before.Backlog[i]-served); outlet.Supply {
			*stock += served
		} else {
			*stock -= served
		}
		f.cost += outlet.Cost * f.after.Backlog[i] * f.after.Backlog[i]
	}
}

// settle checks and charges for what stays: constraints (6) and (7).
func (f *flowStep) settle() {
	tidy := func(amounts []float64, what string, node int) {
		for i, amount := range amounts {
			if f.limit(-amount, 0, "more "+what, int32(node)); amount < negligible {
				amounts[i] = 0
			}
		}
	}
	for i, node := range f.Nodes {
		stock, parked := hinterland.Row(f.after.Stock, i, f.width), hinterland.Row(f.after.Parked, i, len(f.TruckTypes))
		tidy(stock, "containers", i)
		tidy(parked, "trucks", i)
		f.limit(hinterland.Sum(stock), hinterland.Storage(f.Network, f.before, i, int(f.before.Step)), "containers stored", int32(i))
		for truckType, trucks := range parked {
			f.limit(trucks, node.Parking[truckType], "trucks parked", int32(i))
		}
		f.cost += node.StorageCost*hinterland.Sum(stock) + node.ParkingCost*hinterland.Sum(parked)
	}
}

// sample records the state that a step has left.
func (n *network) sample(s *pb.NetworkState, out *core.Output) {
	waiting, needed := make([]float64, len(n.Nodes)), make([]float64, len(n.Nodes))
	for i, outlet := range n.Outlets {
		if outlet.Supply {
			waiting[outlet.Node] += s.Backlog[i]
		} else {
			needed[outlet.Node] += s.Backlog[i]
		}
	}
	for i, node := range n.Nodes {
		kind, fields := "node", []core.Field{
			core.Float("stock", hinterland.Sum(hinterland.Row(s.Stock, i, len(n.Commodities)))),
			core.Float("uncollected", waiting[i]), core.Float("undelivered", needed[i]),
		}
		if !node.Service {
			fields = append(fields, core.Float("parked", hinterland.Sum(hinterland.Row(s.Parked, i, len(n.TruckTypes)))))
		} else if kind = "service"; !math.IsInf(hinterland.At(node.Storage, int(s.Step)), 1) {
			fields = append(fields, core.Float("capacity", hinterland.At(node.Storage, int(s.Step))))
		}
		out.Sample(kind, node.Name, fields...)
	}
	empty, loaded := make([]float64, len(n.TruckTypes)), make([]float64, len(n.TruckTypes))
	for _, convoy := range s.Convoys {
		empty[n.Roads[convoy.Road].TruckType] += convoy.Empty
		loaded[n.Roads[convoy.Road].TruckType] += hinterland.Sum(convoy.Loaded)
	}
	for i, name := range n.TruckTypes {
		out.Sample("trucks", name, core.Float("empty", empty[i]), core.Float("loaded", loaded[i]))
	}
}
