package hinterland

import (
	"math"
	"slices"

	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// dust is an excess that rounding alone can explain.
	dust = 1e-10
	// mostRounds of cutting are tried before all handling stops, which is always feasible.
	mostRounds = 100
)

// Repair cuts a wish down to an order that is feasible in the state. Trucks that can be neither
// unloaded nor parked wait where they are. Whole numbers stay whole.
func Repair(n *pb.Network, s *pb.NetworkState, wish *pb.FlowOrder) *pb.FlowOrder {
	// Where cranes are short, loading may need the trucks that unloading frees, and unloading the
	// room that loading frees. Either one alone could jam for good, so the best of three is taken.
	var best *repair
	for _, loadingShare := range []float64{0.5, 1, 0} {
		r := newRepair(n, s, wish)
		r.settle()
		short := r.limitMoves(loadingShare)
		if r.settle(); best == nil || r.handled() > best.handled()+dust {
			best = r
		}
		if !short {
			break
		}
	}
	best.sendTrucks()
	return best.order
}

func (r *repair) handled() float64 { return Sum(r.load) + Sum(r.unload) }

// limitMoves gives loading a share of each node's crane moves, and what unloading leaves. It
// reports whether any node had too few.
func (r *repair) limitMoves(loadingShare float64) bool {
	r.cut = false
	perNode := r.width * len(r.TruckTypes)
	for i, node := range r.Nodes {
		load, unload, moves := Row(r.load, i, perNode), Row(r.unload, i, perNode), At(node.Moves, int(r.state.Step))
		if Sum(load)+Sum(unload) > moves {
			r.limit(max(loadingShare*moves, moves-Sum(unload)), pointers(load))
			r.limit(moves-Sum(load), pointers(unload))
		}
	}
	return r.cut
}

// settle cuts until the trucks, the stocks and the storage all suffice.
func (r *repair) settle() {
	for round := 0; r.cutOnce(); round++ {
		if round == mostRounds {
			for _, flows := range [][]float64{r.load, r.unload, r.order.Linked, r.order.Served} {
				clear(flows)
			}
		}
	}
}

type repair struct {
	*pb.Network
	state *pb.NetworkState
	order *pb.FlowOrder
	width int // the commodities

	// By node and truck type, and then by commodity.
	idle                   []float64
	arriving, load, unload []float64
	// The flows into and out of each node's stock of each commodity.
	into, outOf [][]*float64
	cut         bool
}

func newRepair(n *pb.Network, s *pb.NetworkState, wish *pb.FlowOrder) *repair {
	r := &repair{Network: n, state: s, width: len(n.Commodities), order: &pb.FlowOrder{
		Empty: slices.Clone(wish.Empty), Loaded: slices.Clone(wish.Loaded), Linked: slices.Clone(wish.Linked),
		Served: slices.Clone(wish.Served), Reason: wish.Reason,
	}}
	r.idle, r.arriving = Arrivals(n, s)
	for fleet, parked := range s.Parked {
		r.idle[fleet] += parked
	}
	r.into, r.outOf = make([][]*float64, len(s.Stock)), make([][]*float64, len(s.Stock))
	r.limitRoads()
	r.limitLinksAndOutlets()
	return r
}

func (r *repair) connect(flows [][]*float64, node int32, commodity int, flow *float64) {
	i := int(node)*r.width + commodity
	flows[i] = append(flows[i], flow)
}

// limitRoads also works out what the trucks that set off need loaded and unloaded.
func (r *repair) limitRoads() {
	leaving := make([]float64, len(r.arriving))
	for i, road := range r.Roads {
		loaded := Row(r.order.Loaded, i, r.width)
		r.limit(At(road.Capacity, int(r.state.Step)), append([]*float64{&r.order.Empty[i]}, pointers(loaded)...))
		for c, trucks := range loaded {
			leaving[Fleet(r.Network, road.Origin, road.TruckType)*r.width+c] += trucks
		}
	}
	r.load, r.unload = make([]float64, len(leaving)), make([]float64, len(leaving))
	for i := range leaving {
		r.load[i], r.unload[i] = max(0, leaving[i]-r.arriving[i]), max(0, r.arriving[i]-leaving[i])
		node := int32(i / r.width / len(r.TruckTypes))
		r.connect(r.into, node, i%r.width, &r.unload[i])
		r.connect(r.outOf, node, i%r.width, &r.load[i])
	}
}

func (r *repair) limitLinksAndOutlets() {
	for i, link := range r.Links {
		flows := pointers(Row(r.order.Linked, i, r.width))
		r.limit(At(link.Rate, int(r.state.Step)), flows)
		for c, flow := range flows {
			r.connect(r.outOf, link.Origin, c, flow)
			r.connect(r.into, link.Destination, c, flow)
		}
	}
	for i, outlet := range r.Outlets {
		r.order.Served[i] = min(r.order.Served[i], r.state.Backlog[i])
		if outlet.Supply {
			r.connect(r.into, outlet.Node, int(outlet.Commodity), &r.order.Served[i])
		} else {
			r.connect(r.outOf, outlet.Node, int(outlet.Commodity), &r.order.Served[i])
		}
	}
}

func pointers(values []float64) []*float64 {
	all := make([]*float64, len(values))
	for i := range values {
		all[i] = &values[i]
	}
	return all
}

func total(flows []*float64) (sum float64) {
	for _, flow := range flows {
		sum += *flow
	}
	return sum
}

// limit cuts flows, the first ones first, until they add up to at most the given amount.
func (r *repair) limit(most float64, flows []*float64) {
	if r.Whole {
		most = math.Floor(most)
	}
	for excess := total(flows) - max(0, most); excess > dust && len(flows) > 0; flows = flows[1:] {
		less := min(excess, *flows[0])
		*flows[0], excess, r.cut = *flows[0]-less, excess-less, r.cut || less > 0
	}
}

// cutOnce mends each limit in turn, which may break another. It reports whether it cut anything.
func (r *repair) cutOnce() bool {
	r.cut = false
	for fleet, idle := range r.idle {
		r.limit(idle+Sum(Row(r.unload, fleet, r.width)), pointers(Row(r.load, fleet, r.width)))
	}
	for node := range r.Nodes {
		first, excess := node*r.width, -Storage(r.Network, r.state, node, int(r.state.Step))
		after := make([]float64, r.width)
		for c := range after {
			stock := r.state.Stock[first+c] + total(r.into[first+c])
			r.limit(stock, r.outOf[first+c])
			after[c] = stock - total(r.outOf[first+c])
			excess += after[c]
		}
		for c := 0; c < r.width && excess > dust; c++ { // only what would stay is turned away
			coming := total(r.into[first+c])
			less := min(excess, after[c], coming)
			r.limit(coming-less, r.into[first+c])
			excess -= less
		}
	}
	return r.cut
}

// sendTrucks fits the departures to the trucks that there are after loading and unloading.
func (r *repair) sendTrucks() {
	roads, waits := make([][]int, len(r.idle)), make([]int, len(r.idle))
	for i, road := range r.Roads {
		if fleet := Fleet(r.Network, road.Origin, road.TruckType); IsWait(road) {
			waits[fleet] = i
		} else {
			roads[fleet] = append(roads[fleet], i)
		}
	}
	for fleet, leaving := range roads {
		if leaving == nil && !r.visits(fleet, waits[fleet]) {
			continue
		}
		idle := r.idle[fleet]
		for c := range r.width {
			i := fleet*r.width + c
			idle += r.unload[i] - r.load[i]
			r.order.Loaded[waits[fleet]*r.width+c] = r.depart(r.arriving[i]-r.unload[i]+r.load[i], leaving, r.order.Loaded[c:], r.width)
		}
		parking := r.Nodes[fleet/len(r.TruckTypes)].Parking[fleet%len(r.TruckTypes)]
		r.order.Empty[waits[fleet]] = max(0, r.depart(idle, leaving, r.order.Empty, 1)-parking)
	}
}

func (r *repair) visits(fleet, wait int) bool {
	return len(r.Roads) > 0 && Fleet(r.Network, r.Roads[wait].Origin, r.Roads[wait].TruckType) == fleet
}

// depart limits the flows on some roads to the trucks at hand, and returns those that stay.
func (r *repair) depart(trucks float64, roads []int, flows []float64, stride int) float64 {
	leaving := make([]*float64, len(roads))
	for i, road := range roads {
		leaving[i] = &flows[road*stride]
	}
	r.limit(trucks, leaving)
	return max(0, trucks-total(leaving))
}
