package hinterlandlevel

import (
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// books follow the network from step to step.
type books struct {
	zone    *time.Location
	first   bool        // the scenario has no level before this one
	network *pb.Network // nil until the model has described it
	steps   int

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

// Books implements twin.Level.
func (Level) Books(run twin.Run, earlier []twin.Books) twin.Books {
	return &books{zone: run.Zone, first: len(earlier) == 0}
}

// Stepped implements core.Observer.
func (b *books) Stepped(now core.Time, out *core.Output) error {
	b.noteGaps(out.Samples)
	for i := range out.Messages {
		switch body := out.Messages[i].Body.(type) {
		case *pb.Network:
			b.open(now, body)
		case *pb.NetworkState:
			b.state = body
		case *pb.NetworkStep:
			b.step(body)
		}
	}
	return nil
}

// Settled implements core.Observer.
func (*books) Settled(core.Time) error { return nil }

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) { meter.Count("steps", b.steps) }

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	if summary.Nodes, summary.Steps = len(b.network.GetNodes()), b.steps; b.first {
		summary.Start, summary.End = b.start.In(b.zone), b.end.In(b.zone)
	}
}

// Close warns of containers that were not delivered. That is no error, since a network may stop after so many steps.
func (b *books) Close(outcome *twin.Outcome, ended bool) error {
	if ended {
		outcome.Warnings = append(outcome.Warnings, b.undelivered()...)
	}
	return nil
}

// Variables implements twin.Books.
func (b *books) Variables(kpis map[string]float64) rules.Variables {
	return Variables(kpis, b.network.GetTruckTypes(), b.emptyShares())
}

func (b *books) open(now core.Time, network *pb.Network) {
	b.network, b.start, b.lastDelivery = network, now, now
	b.carried, b.room = make([]float64, len(network.Nodes)), make([]float64, len(network.Nodes))
	b.driven, b.drivenEmpty = make([]float64, len(network.TruckTypes)), make([]float64, len(network.TruckTypes))
}

// noteGaps keeps the gaps that a planning policy samples.
func (b *books) noteGaps(samples []core.Sample) {
	if b.network == nil {
		return
	}
	for _, sample := range samples {
		if sample.Kind != "solver" {
			continue
		}
		for _, field := range sample.Fields {
			if field.Key == "gap" && field.Type == core.FloatField {
				b.gaps = append(b.gaps, field.Float)
			}
		}
	}
}

func (b *books) step(step *pb.NetworkStep) {
	s, flows, width := b.state, step.Flows, len(b.network.Commodities)
	b.steps++
	b.lastState, b.lastFlows = s, flows
	b.end, b.cost = b.start+core.Time(b.steps)*core.Time(b.network.Step), b.cost+step.Cost
	b.backlog = max(0, hinterland.Sum(s.Backlog)-hinterland.Sum(flows.Served))
	b.backlogSteps += b.backlog
	for i, outlet := range b.network.Outlets {
		if !outlet.Supply && flows.Served[i] > 0 {
			b.delivered, b.lastDelivery = b.delivered+flows.Served[i], b.end
		}
	}
	inUse := 0.0
	onRoad := func(road int32, empty, loaded float64) {
		if inUse += empty + loaded; !hinterland.IsWait(b.network.Roads[road]) {
			truckType := b.network.Roads[road].TruckType
			b.driven[truckType] += empty + loaded
			b.drivenEmpty[truckType] += empty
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
	b.peak = max(b.peak, inUse)
	for i, node := range b.network.Nodes {
		if room := hinterland.At(node.Storage, int(s.Step)); node.Service && !math.IsInf(room, 1) {
			b.carried[i], b.room[i] = b.carried[i]+hinterland.Sum(hinterland.Row(s.Stock, i, width)), b.room[i]+room
		}
	}
}

// AddKPIs implements twin.Books.
func (b *books) AddKPIs(kpis map[string]float64) {
	if b.network == nil {
		return
	}
	kpis[quaylevel.CostTotal.Key] += b.cost
	delete(kpis, quaylevel.CostBound.Key) // it is of the quay alone
	kpis[Cost.Key], kpis[Delivered.Key] = b.cost, b.delivered
	kpis[LastDelivery.Key] = b.lastDelivery.Sub(b.start).Hours()
	kpis[UnservedDemand.Key], kpis[MeanBacklog.Key] = b.backlog, kpi.Share(b.backlogSteps, float64(b.steps))
	kpis[EmptyTrucks.Key], kpis[PeakTrucks.Key] = kpi.Share(hinterland.Sum(b.drivenEmpty), hinterland.Sum(b.driven)), b.peak
	if types := b.network.TruckTypes; len(types) > 1 {
		for i, name := range types {
			kpis[results.MemberKey(EmptyTrucksOf, name)] = b.emptyShares()[i]
		}
	}
	if len(b.gaps) > 0 {
		kpis[MedianGap.Key], kpis[GapP95.Key] = kpi.NearestRank(b.gaps, 50), kpi.NearestRank(b.gaps, 95)
		kpis[WorstGap.Key] = slices.Max(b.gaps)
	}
	if _, byContainer := kpis[transportlevel.Containers.Key]; !byContainer {
		kpis[transportlevel.Containers.Key] = b.delivered
	}
	for i, node := range b.network.Nodes {
		if b.room[i] > 0 {
			kpis[results.MemberKey(ServiceUse, node.Name)] = b.carried[i] / b.room[i]
		}
	}
}

// emptyShares is the empty share of the driving of each type of truck.
func (b *books) emptyShares() (shares []float64) {
	for i, driven := range b.driven {
		shares = append(shares, kpi.Share(b.drivenEmpty[i], driven))
	}
	return shares
}
