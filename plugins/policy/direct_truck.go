package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// directTruck sends each container by the quickest road as soon as it is there, and fetches the
// nearest empty trucks for those that have none. It uses a service only where no road will do.
type directTruck struct {
	view hinterland.View
	// toDestination is by commodity, and toNode by truck type and node.
	toDestination []routes
	toNode        [][]routes
}

// routes says, for each node, how far one target is and the first hop there: a road, or after all
// the roads a link. The hop is -1 at the target and where there is no way.
type routes struct {
	steps []float64
	hop   []int
}

func (*directTruck) Describe() core.Spec {
	return hinterlandSpec("direct-truck", "every container goes by the quickest road as soon as it can", struct{}{})
}

func (*directTruck) Start(setup core.Setup) error { return sdk.ReadSettings(setup, &struct{}{}) }

// routesTo finds the ways for a type of truck, or with -1 for a container.
func routesTo(n *pb.Network, target, truckType int32) routes {
	const byService = 1e6
	r := routes{slices.Repeat([]float64{math.Inf(1)}, len(n.Nodes)), slices.Repeat([]int{-1}, len(n.Nodes))}
	r.steps[target] = 0
	for changed := true; changed; {
		changed = false
		offer := func(hop int, from, to int32, steps float64) {
			if steps += r.steps[to]; steps < r.steps[from] {
				r.steps[from], r.hop[from], changed = steps, hop, true
			}
		}
		for i, road := range n.Roads {
			neverOpen := road.Capacity.GetUsual() == 0 && len(road.Capacity.GetSpells()) == 0
			if !neverOpen && (truckType < 0 || road.TruckType == truckType) {
				offer(i, road.Origin, road.Destination, road.Steps.Usual+1e-3) // of equal ways, the one with fewest stops
			}
		}
		for i, link := range n.Links {
			if truckType < 0 {
				offer(len(n.Roads)+i, link.Origin, link.Destination, byService)
			}
		}
	}
	return r
}

func (p *directTruck) learn(n *pb.Network) {
	p.toDestination, p.toNode = make([]routes, len(n.Commodities)), make([][]routes, len(n.TruckTypes))
	for truckType := range p.toNode {
		for node := range n.Nodes {
			p.toNode[truckType] = append(p.toNode[truckType], routesTo(n, int32(node), int32(truckType)))
		}
	}
	for _, outlet := range n.Outlets {
		if !outlet.Supply {
			p.toDestination[outlet.Commodity] = p.directRoutes(n, outlet.Node)
		}
	}
}

// directRoutes keeps a container on one truck wherever one type can go all the way.
func (p *directTruck) directRoutes(n *pb.Network, target int32) routes {
	r := routesTo(n, target, -1)
	for node := range r.hop {
		quickest := math.Inf(1)
		for _, ways := range p.toNode {
			if way := ways[target]; way.steps[node] < quickest {
				quickest, r.hop[node] = way.steps[node], way.hop[node]
			}
		}
	}
	return r
}

func (p *directTruck) Step(in core.Input, out *core.Output) error {
	if !p.view.Update(in) {
		return nil
	}
	n, s := p.view.Network, p.view.State
	if p.toNode == nil {
		p.learn(n)
	}
	wish, wanted := p.containers()
	// What the containers can really do settles which trucks are left for fetching.
	wish = hinterland.Repair(n, s, wish)
	p.fetchTrucks(wish, wanted)
	wish.Reason = "every container goes by the quickest road as soon as it can"
	p.view.Order(out, wish)
	return nil
}

// containers sends all that is at each node on its next hop. It also gives the trucks that this
// takes, by node and truck type.
func (p *directTruck) containers() (wish *pb.FlowOrder, wanted []float64) {
	n, s, width := p.view.Network, p.view.State, len(p.view.Network.Commodities)
	wish, wanted = hinterland.NewOrder(n), make([]float64, len(s.Parked))
	here := slices.Clone(s.Stock)
	_, arriving := hinterland.Arrivals(n, s)
	for i, containers := range arriving {
		here[i/width/len(n.TruckTypes)*width+i%width] += containers
	}
	copy(wish.Served, s.Backlog)
	for i, outlet := range n.Outlets {
		if outlet.Supply {
			here[int(outlet.Node)*width+int(outlet.Commodity)] += s.Backlog[i]
		}
	}
	for i, containers := range here {
		switch hop := p.toDestination[i%width].hop[i/width]; {
		case hop >= len(n.Roads):
			wish.Linked[(hop-len(n.Roads))*width+i%width] = containers
		case hop >= 0:
			wish.Loaded[hop*width+i%width] = containers
			wanted[hinterland.Fleet(n, n.Roads[hop].Origin, n.Roads[hop].TruckType)] += containers
		}
	}
	return wish, wanted
}

// fetchTrucks sends spare empty trucks to where they are short, and any that cannot park to a park.
func (p *directTruck) fetchTrucks(order *pb.FlowOrder, short []float64) {
	n, s, width := p.view.Network, p.view.State, len(p.view.Network.Commodities)
	spare := slices.Clone(s.Parked)
	for _, convoy := range s.Convoys {
		road := n.Roads[convoy.Road]
		if fleet := hinterland.Fleet(n, road.Destination, road.TruckType); convoy.Arrives == s.Step {
			spare[fleet] += convoy.Empty + hinterland.Sum(convoy.Loaded)
		} else {
			short[fleet] -= convoy.Empty + hinterland.Sum(convoy.Loaded)
		}
	}
	for i, road := range n.Roads {
		fleet, loaded := hinterland.Fleet(n, road.Origin, road.TruckType), hinterland.Sum(hinterland.Row(order.Loaded, i, width))
		spare[fleet], short[fleet] = spare[fleet]-loaded, short[fleet]-loaded
	}
	for fleet := range spare { // trucks that wait for a crane are not spare
		held := max(0, min(spare[fleet], short[fleet]))
		spare[fleet], short[fleet] = spare[fleet]-held, short[fleet]-held
	}
	for truckType := range n.TruckTypes {
		p.match(order, truckType, spare, short)
		for node, at := range n.Nodes {
			fleet := hinterland.Fleet(n, int32(node), int32(truckType))
			spare[fleet], short[fleet] = spare[fleet]-at.Parking[truckType], at.Parking[truckType]-spare[fleet]
		}
		p.match(order, truckType, spare, short)
	}
}

// match pairs the nodes that have trucks to spare with those that are short, the nearest first.
func (p *directTruck) match(order *pb.FlowOrder, truckType int, spare, short []float64) {
	n, ways := p.view.Network, p.toNode[truckType]
	fleet := func(node int) int { return hinterland.Fleet(n, int32(node), int32(truckType)) }
	var pairs [][2]int
	for from := range n.Nodes {
		for to := range n.Nodes {
			if spare[fleet(from)] > 0 && short[fleet(to)] > 0 && ways[to].hop[from] >= 0 {
				pairs = append(pairs, [2]int{from, to})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return cmp.Compare(ways[a[1]].steps[a[0]], ways[b[1]].steps[b[0]]) })
	for _, pair := range pairs {
		trucks := min(spare[fleet(pair[0])], short[fleet(pair[1])])
		order.Empty[ways[pair[1]].hop[pair[0]]] += trucks
		spare[fleet(pair[0])] -= trucks
		short[fleet(pair[1])] -= trucks
	}
}
