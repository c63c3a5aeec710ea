package ledger

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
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
	kpis["cost_total"] += n.cost
	delete(kpis, "cost_bound") // it is of the quay alone
	kpis["cost_inland"], kpis["containers_inland"], kpis["inland_done_h"] = n.cost, n.delivered, n.lastDelivery.Sub(n.start).Hours()
	kpis["unserved_demand"], kpis["backlog_mean"] = n.backlog, share(n.backlogSteps, float64(n.Steps))
	kpis["empty_truck_share"], kpis["trucks_peak"] = share(hinterland.Sum(n.drivenEmpty), hinterland.Sum(n.driven)), n.peak
	if types := n.Network.TruckTypes; len(types) > 1 {
		for i, name := range types {
			kpis[results.EmptyTruckKPI(name)] = share(n.drivenEmpty[i], n.driven[i])
		}
	}
	if gaps := slices.Sorted(slices.Values(n.gaps)); len(gaps) > 0 {
		percentile := func(p int) float64 { return gaps[(p*len(gaps)+99)/100-1] } // by nearest rank
		kpis["solver_gap_median"], kpis["solver_gap_p95"], kpis["solver_gap_max"] = percentile(50), percentile(95), percentile(100)
	}
	if _, byContainer := kpis["containers"]; !byContainer {
		kpis["containers"] = n.delivered
	}
	for i, node := range n.Network.Nodes {
		if n.room[i] > 0 {
			kpis[results.ServiceKPI(node.Name)] = n.carried[i] / n.room[i]
		}
	}
}

// emptyShareOf is the empty share of the driving of one type of truck.
func (n *Inland) emptyShareOf(truckType string) (float64, error) {
	i := slices.IndexFunc(n.Network.GetTruckTypes(), func(name string) bool { return strings.EqualFold(name, truckType) })
	if i < 0 {
		return 0, fmt.Errorf("this run has no type of truck %q", truckType)
	}
	return share(n.drivenEmpty[i], n.driven[i]), nil
}
