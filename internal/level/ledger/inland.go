package ledger

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Inland keeps the books on the hinterland network.
type Inland struct {
	// Network is nil where there is none.
	Network *pb.Network
	Steps   int

	state                    *pb.NetworkState
	start, end, lastDelivery core.Time
	cost, delivered          float64
	backlog, backlogSteps    float64
	driven, drivenEmpty      []float64 // by truck type, in truck-steps
	peak                     float64
	carried, room            []float64 // by node: a service's containers and capacity, summed over the steps
	gaps                     []float64 // the solver's, by step
	// The last step that was carried out: the state that it began with, and its flows.
	lastState *pb.NetworkState
	lastFlows *pb.FlowOrder
}

func (n *Inland) open(now core.Time, network *pb.Network) {
	n.Network, n.start, n.lastDelivery = network, now, now
	n.carried, n.room = make([]float64, len(network.Nodes)), make([]float64, len(network.Nodes))
	n.driven, n.drivenEmpty = make([]float64, len(network.TruckTypes)), make([]float64, len(network.TruckTypes))
}

// noteGaps keeps the gaps that a planning policy samples.
func (n *Inland) noteGaps(samples []core.Sample) {
	if n.Network == nil {
		return
	}
	for _, sample := range samples {
		if sample.Kind != "solver" {
			continue
		}
		for _, field := range sample.Fields {
			if field.Key == "gap" && field.Type == core.FloatField {
				n.gaps = append(n.gaps, field.Float)
			}
		}
	}
}

func (n *Inland) step(step *pb.NetworkStep) {
	s, flows, width := n.state, step.Flows, len(n.Network.Commodities)
	n.Steps++
	n.lastState, n.lastFlows = s, flows
	n.end, n.cost = n.start+core.Time(n.Steps)*core.Time(n.Network.Step), n.cost+step.Cost
	n.backlog = max(0, hinterland.Sum(s.Backlog)-hinterland.Sum(flows.Served))
	n.backlogSteps += n.backlog
	for i, outlet := range n.Network.Outlets {
		if !outlet.Supply && flows.Served[i] > 0 {
			n.delivered, n.lastDelivery = n.delivered+flows.Served[i], n.end
		}
	}
	inUse := 0.0
	onRoad := func(road int32, empty, loaded float64) {
		if inUse += empty + loaded; !hinterland.IsWait(n.Network.Roads[road]) {
			truckType := n.Network.Roads[road].TruckType
			n.driven[truckType] += empty + loaded
			n.drivenEmpty[truckType] += empty
		}
	}
	for _, convoy := range s.Convoys {
		if convoy.Arrives > s.Step {
			onRoad(convoy.Road, convoy.Empty, hinterland.Sum(convoy.Loaded))
		}
	}
	for road, empty := range flows.Empty {
		onRoad(int32(road), empty, hinterland.Sum(hinterland.Row(flows.Loaded, road, width)))
	}
	n.peak = max(n.peak, inUse)
	for i, node := range n.Network.Nodes {
		if room := hinterland.At(node.Storage, int(s.Step)); node.Service && !math.IsInf(room, 1) {
			n.carried[i], n.room[i] = n.carried[i]+hinterland.Sum(hinterland.Row(s.Stock, i, width)), n.room[i]+room
		}
	}
}

func (n *Inland) addKPIs(kpis map[string]float64) {
	if n.Network == nil {
		return
	}
	kpis[quaylevel.CostTotal.Key] += n.cost
	delete(kpis, quaylevel.CostBound.Key) // it is of the quay alone
	kpis[hinterlandlevel.Cost.Key], kpis[hinterlandlevel.Delivered.Key] = n.cost, n.delivered
	kpis[hinterlandlevel.LastDelivery.Key] = n.lastDelivery.Sub(n.start).Hours()
	kpis[hinterlandlevel.UnservedDemand.Key], kpis[hinterlandlevel.MeanBacklog.Key] = n.backlog, share(n.backlogSteps, float64(n.Steps))
	kpis[hinterlandlevel.EmptyTrucks.Key], kpis[hinterlandlevel.PeakTrucks.Key] = share(hinterland.Sum(n.drivenEmpty), hinterland.Sum(n.driven)), n.peak
	if types := n.Network.TruckTypes; len(types) > 1 {
		for i, name := range types {
			kpis[results.MemberKey(hinterlandlevel.EmptyTrucksOf, name)] = n.emptyShares()[i]
		}
	}
	if len(n.gaps) > 0 {
		kpis[hinterlandlevel.MedianGap.Key], kpis[hinterlandlevel.GapP95.Key] = kpi.NearestRank(n.gaps, 50), kpi.NearestRank(n.gaps, 95)
		kpis[hinterlandlevel.WorstGap.Key] = slices.Max(n.gaps)
	}
	if _, byContainer := kpis[transportlevel.Containers.Key]; !byContainer {
		kpis[transportlevel.Containers.Key] = n.delivered
	}
	for i, node := range n.Network.Nodes {
		if n.room[i] > 0 {
			kpis[results.MemberKey(hinterlandlevel.ServiceUse, node.Name)] = n.carried[i] / n.room[i]
		}
	}
}

// emptyShares is the empty share of the driving of each type of truck.
func (n *Inland) emptyShares() (shares []float64) {
	for i, driven := range n.driven {
		shares = append(shares, share(n.drivenEmpty[i], driven))
	}
	return shares
}
