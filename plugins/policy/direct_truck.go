package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/hinterland"
)

// directTruck sends each container by the quickest road as soon as it is there, and fetches the
// nearest empty trucks for those that have none. It uses a service only where no road will do.
//
// This file needs only the public SDK. To start a policy of your own from it, copy it into package
// main and add: func main() { sdk.Serve(newDirectTruck()) }
type directTruck struct {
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

const byQuickestRoad = "every container goes by the quickest road as soon as it can"

func newDirectTruck() core.Component {
	return hinterland.Policy("direct-truck", byQuickestRoad, nil, new(directTruck).decide)
}

// routesTo finds the ways for a type of truck, or with -1 for a container.
func routesTo(n *hinterland.Network, target, truckType int32) routes {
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

func (p *directTruck) learn(n *hinterland.Network) {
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
func (p *directTruck) directRoutes(n *hinterland.Network, target int32) routes {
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

func (p *directTruck) decide(n *hinterland.Network) error {
	if p.toNode == nil {
		p.learn(n)
	}
	wanted := p.sendContainers(n)
	// What the containers can really do settles which trucks are left for fetching.
	n.Trim()
	for truckType := range n.TruckTypes {
		p.fetchTrucks(n, truckType, wanted[truckType])
	}
	n.Explain(byQuickestRoad)
	return nil
}

// sendContainers sends all that is at each node on its next hop. It gives the trucks that this
// takes, by truck type and node.
func (p *directTruck) sendContainers(n *hinterland.Network) (wanted [][]float64) {
	for range n.TruckTypes {
		wanted = append(wanted, make([]float64, len(n.Nodes)))
	}
	for outlet := range n.Outlets {
		n.Serve(outlet, n.Backlog(outlet))
	}
	for node := range n.Nodes {
		for commodity := range n.Commodities {
			switch hop, containers := p.toDestination[commodity].hop[node], n.Containers(node, commodity); {
			case hop >= len(n.Roads):
				n.Transfer(hop-len(n.Roads), commodity, containers)
			case hop >= 0:
				n.Send(hop, commodity, containers)
				wanted[n.Roads[hop].TruckType][node] += containers
			}
		}
	}
	return wanted
}

// fetchTrucks sends spare empty trucks to the nodes that are short, and any that cannot park to a park.
func (p *directTruck) fetchTrucks(n *hinterland.Network, truckType int, short []float64) {
	spare := make([]float64, len(n.Nodes))
	for node := range spare {
		spare[node] = n.Trucks(node, truckType)
	}
	for _, convoy := range n.Convoys() {
		if road := n.Roads[convoy.Road]; int(road.TruckType) == truckType && convoy.Arrives > n.StepNumber() {
			short[road.Destination] -= convoy.Trucks
		}
	}
	for i, road := range n.Roads {
		if loaded := n.Sent(i); int(road.TruckType) == truckType {
			spare[road.Origin], short[road.Origin] = spare[road.Origin]-loaded, short[road.Origin]-loaded
		}
	}
	for node := range spare { // trucks that wait for a crane are not spare
		held := max(0, min(spare[node], short[node]))
		spare[node], short[node] = spare[node]-held, short[node]-held
	}
	matchTrucks(n, p.toNode[truckType], spare, short)
	for node, at := range n.Nodes {
		spare[node], short[node] = spare[node]-at.Parking[truckType], at.Parking[truckType]-spare[node]
	}
	matchTrucks(n, p.toNode[truckType], spare, short)
}

// matchTrucks pairs the nodes that have trucks to spare with those that are short, the nearest first.
func matchTrucks(n *hinterland.Network, ways []routes, spare, short []float64) {
	type pair struct{ from, to int }
	var pairs []pair
	for from := range n.Nodes {
		for to := range n.Nodes {
			if spare[from] > 0 && short[to] > 0 && ways[to].hop[from] >= 0 {
				pairs = append(pairs, pair{from, to})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(ways[a.to].steps[a.from], ways[b.to].steps[b.from]) })
	for _, p := range pairs {
		trucks := min(spare[p.from], short[p.to])
		n.SendEmpty(ways[p.to].hop[p.from], trucks)
		spare[p.from] -= trucks
		short[p.to] -= trucks
	}
}
