package truck

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type portSettings struct {
	Port   string             `key:"port" doc:"the node whose supply and demand are the stack of [truck]"`
	Shares map[string]float64 `key:"shares" min:"0" max:"1e9" doc:"by inland node: its share of the ships' imports and exports"`
	Cutoff time.Duration      `key:"cutoff" doc:"how long before a ship's ETA its exports are needed in the stack"`
}

// port joins the network to a terminal. The imports in the stack are the backlog of supply at its
// node, and each announced ship orders its exports from inland. A nil port does nothing.
type port struct {
	imports, exports []trade
	node             int32
	// hasStack says that there is a terminal, and hasYard that its stack is a yard.
	hasStack, hasYard bool
	// The containers that services have taken from its node and brought there, less those reported as such.
	leftOffRoad, cameOffRoad int64
	// unstacked counts the imports of announced ships that have yet to come into the stack.
	unstacked int64
}

// trade is the containers between the port and one inland node.
type trade struct {
	supply, need int32
	share, given float64
}

func newPort(m *networkReader) (*port, error) {
	s := m.settings
	switch {
	case s.Port == "" && s.Shares == nil:
		return nil, nil
	case s.Steps > 0:
		return nil, sdk.Mistake("steps", "cannot be set with port: the network then runs until the ships' containers are delivered")
	case hinterland.Sum(slices.Collect(maps.Values(s.Shares))) == 0:
		return nil, sdk.Mistake("shares", "needs the inland nodes that the ships' containers go to and come from, as in shares = { Venlo = 2, Duisburg = 1 }")
	}
	var mistakes []error
	find := func(key, name string) int32 {
		i := slices.IndexFunc(m.Nodes, func(node *pb.Node) bool { return strings.EqualFold(node.Name, name) })
		if i < 0 {
			mistakes = append(mistakes, sdk.Mistake(key, "%q is not a node; %s", name, mistake.Hint(name, m.nodeNames())))
		}
		return int32(max(0, i))
	}
	at := find("port", s.Port)
	p := &port{node: at}
	for _, name := range slices.Sorted(maps.Keys(s.Shares)) {
		inland := find("shares."+name, name)
		in, out := trade{share: s.Shares[name]}, trade{share: s.Shares[name]}
		var inErr, outErr error
		in.supply, in.need, inErr = m.outlets(at, inland, "imports for "+m.Nodes[inland].Name)
		out.supply, out.need, outErr = m.outlets(inland, at, "exports")
		p.imports, p.exports, mistakes = append(p.imports, in), append(p.exports, out), append(mistakes, inErr, outErr)
	}
	return p, errors.Join(mistakes...)
}

func (p *port) check() error {
	if p != nil && !p.hasStack {
		return sdk.Mistake("port", `needs a terminal with a stack; add [calls], [truck] and crane.use = "cycles"`)
	}
	return nil
}

func (p *port) awaitsImports() bool { return p != nil && p.unstacked > 0 }

// receive turns the terminal's messages into demand from the next step on.
func (p *port) receive(n *network, body any) {
	if p == nil {
		return
	}
	next := int32(0)
	if n.state != nil {
		next = n.state.Step + 1
	}
	switch body := body.(type) {
	case *pb.Yard:
		p.hasStack = true
	case *pb.YardPlan:
		p.hasYard = true
	case *pb.Manifest:
		p.unstacked += body.Imports
		due := next + int32(max(0, core.Time(body.Eta).Add(-n.settings.Cutoff).Sub(n.next)/n.settings.Step))
		n.expect(apportion(p.exports, body.Exports, next, due)...)
	case *pb.Stacked:
		p.unstacked -= body.Imports
		n.expect(apportion(p.imports, body.Imports, next, next+int32(n.settings.LeadSteps))...)
	}
}

// apportion gives each container to the trade that is furthest behind its share.
func apportion(trades []trade, containers int64, step, due int32) []*pb.Demand {
	counts := make([]float64, len(trades))
	for range containers {
		behind := 0
		for i, t := range trades {
			if (t.given+0.5)*trades[behind].share < (trades[behind].given+0.5)*t.share {
				behind = i
			}
		}
		trades[behind].given++
		counts[behind]++
	}
	var demand []*pb.Demand
	for i, t := range trades {
		if counts[i] > 0 {
			demand = append(demand, &pb.Demand{Step: step, Outlet: t.supply, Containers: counts[i]}, &pb.Demand{Step: due, Outlet: t.need, Containers: counts[i]})
		}
	}
	return demand
}

// report tells the terminal what a step has done to its stack.
func (p *port) report(n *pb.Network, order *pb.FlowOrder, out *core.Output) {
	if p == nil {
		return
	}
	flow := &pb.StackFlow{Delivered: int64(order.Served[p.exports[0].need])}
	for _, t := range p.imports {
		flow.Collected += int64(order.Served[t.supply])
	}
	if p.hasYard {
		p.countServices(n, order)
		flow.CollectedOffRoad, flow.DeliveredOffRoad = min(flow.Collected, p.leftOffRoad), min(flow.Delivered, p.cameOffRoad)
		p.leftOffRoad, p.cameOffRoad = p.leftOffRoad-flow.CollectedOffRoad, p.cameOffRoad-flow.DeliveredOffRoad
	}
	sdk.Send(out, flow)
}

// countServices counts the ships' containers that barges and trains take from the port and bring to it.
// The network has only flows, so there is no knowing which of those in the stack they are.
func (p *port) countServices(n *pb.Network, order *pb.FlowOrder) {
	exports := n.Outlets[p.exports[0].need].Commodity
	for i, link := range n.Links {
		flows := hinterland.Row(order.Linked, i, len(n.Commodities))
		switch p.node {
		case link.Destination:
			p.cameOffRoad += int64(flows[exports])
		case link.Origin:
			for _, t := range p.imports {
				p.leftOffRoad += int64(flows[n.Outlets[t.supply].Commodity])
			}
		}
	}
}
