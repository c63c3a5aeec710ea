package plan

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

type hinterlandSolution struct {
	results.HinterlandPlan
	view  *hinterland.View
	order *pb.FlowOrder
}

func (s *hinterlandSolution) showFirstStep() {
	n := s.view.Network
	s.FirstStep = []results.PlannedFlow{}
	add := func(flow results.PlannedFlow, commodities []string, amounts ...float64) {
		for c, amount := range amounts {
			if flow.Commodity, flow.Amount = commodities[c], amount; amount > 1e-9 {
				s.FirstStep = append(s.FirstStep, flow)
			}
		}
	}
	for i, road := range n.Roads {
		flow := results.PlannedFlow{Kind: "drive", From: n.Nodes[road.Origin].Name, To: n.Nodes[road.Destination].Name, Truck: n.TruckTypes[road.TruckType]}
		if hinterland.IsWait(road) {
			flow.Kind = "wait"
		}
		add(flow, []string{""}, s.order.Empty[i])
		add(flow, n.Commodities, hinterland.Row(s.order.Loaded, i, len(n.Commodities))...)
	}
	for i, link := range n.Links {
		flow := results.PlannedFlow{Kind: "transfer", From: n.Nodes[link.Origin].Name, To: n.Nodes[link.Destination].Name}
		add(flow, n.Commodities, hinterland.Row(s.order.Linked, i, len(n.Commodities))...)
	}
	for i, outlet := range n.Outlets {
		flow := results.PlannedFlow{Kind: "deliver", From: n.Nodes[outlet.Node].Name}
		if outlet.Supply {
			flow = results.PlannedFlow{Kind: "supply", To: flow.From}
		}
		add(flow, n.Commodities[outlet.Commodity:], s.order.Served[i])
	}
}

// Verify checks that the first step keeps every limit, so that hinterland.Repair leaves it as it is.
func (s *hinterlandSolution) Verify() error {
	flows := func(o *pb.FlowOrder) []float64 { return slices.Concat(o.Empty, o.Loaded, o.Linked, o.Served) }
	again := hinterland.Repair(s.view.Network, s.view.State, s.order)
	if !slices.EqualFunc(flows(s.order), flows(again), func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		return errors.New("its first step breaks a limit of the network")
	}
	return nil
}

func (s *hinterlandSolution) Summary() [][]string {
	return planpage.HinterlandRows(&s.HinterlandPlan)
}

func (s *hinterlandSolution) Report(w io.Writer) error {
	return planpage.WriteHinterland(w, &s.HinterlandPlan)
}
