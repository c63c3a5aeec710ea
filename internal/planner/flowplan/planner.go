package flowplan

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
	pb "github.com/quaytwin/quaytwin/proto"
)

// DefaultHorizon is the paper's, in steps.
const DefaultHorizon = 80

// stalledEffort multiplies the iterations while a backlog does not fall. A short search may end with
// the last container delivered but never carried, since that error is small relative to a large idle
// fleet.
const stalledEffort = 10

// A Planner plans step after step, each time from its last plan moved on a step.
type Planner struct {
	builder
	solver   qp.Solver
	last     qp.Solution
	lastStep int32
	// remainder is what rounding to whole numbers has kept back of each flow.
	remainder []float64
}

// NewPlanner plans so many steps ahead.
func NewPlanner(n *pb.Network, horizon int, costing Costing) *Planner {
	return &Planner{builder: builder{layout: newLayout(n), horizon: horizon, costing: costing, stalled: make([]int, len(n.Outlets))}}
}

// Problem states the problem for a state. It lasts until the next call of Problem or Plan.
func (p *Planner) Problem(s *pb.NetworkState) *qp.Problem {
	p.state = s
	p.build()
	return &p.builder.Problem
}

// Plan gives the first step of the best plan that it finds, and how good that plan is. The step may
// break limits by as much as the residuals, so pass it through hinterland.Repair.
func (p *Planner) Plan(s *pb.NetworkState, o qp.Options) (*pb.FlowOrder, qp.Solution) {
	if p.AtPort && p.state != nil {
		if p.countStalls(s); slices.Max(p.stalled) >= p.horizon {
			o.Iterations, o.ExtraIterations = o.Iterations*stalledEffort, 0
		}
	}
	problem := p.Problem(s)
	if p.last.X == nil {
		p.last.X = p.standstill()
	} else if s.Step == p.lastStep+1 {
		p.shiftOneStep()
	}
	p.last, p.lastStep = p.solver.Solve(problem, p.last, o), s.Step
	return p.firstStep(p.last.X), p.last
}

// countStalls makes a backlog dearer with each horizon for which it stands. A port's run lasts until
// every container is delivered, and at its plain cost the last may never be worth a trip.
func (p *Planner) countStalls(s *pb.NetworkState) {
	for i, backlog := range s.Backlog {
		if p.stalled[i]++; backlog == 0 || backlog < p.state.Backlog[i] {
			p.stalled[i] = 0
		}
	}
}

// firstStep reads the first step's flows out of a point of the last problem.
func (p *Planner) firstStep(x []float64) *pb.FlowOrder {
	order := hinterland.NewOrder(p.Network)
	if p.remainder == nil {
		p.remainder = make([]float64, len(p.Columns)/p.horizon)
	}
	j := 0
	for _, flows := range [][]float64{order.Empty, order.Loaded, order.Linked, order.Served} {
		for i := range flows {
			flows[i] = p.roundFlow(j, x[j])
			j++
		}
	}
	return order
}

// shiftOneStep drops the first step of the last plan, and adds one in which nothing moves.
func (p *Planner) shiftOneStep() {
	x, block := p.last.X, len(p.last.X)/p.horizon
	copy(x, x[block:])
	clear(x[len(x)-block : len(x)-len(p.states())])
	copy(p.last.Y, p.last.Y[p.rows:])
}

// standstill is the plan in which all that is parked or stacked stays. From there the solver need
// not first carry a whole fleet through every step.
func (p *Planner) standstill() []float64 {
	states := p.states()
	flows := make([]float64, len(p.Columns)/p.horizon-len(states))
	return slices.Repeat(append(flows, states...), p.horizon)
}

// states gives the present state in the order of the columns that end each step.
func (p *Planner) states() []float64 {
	states := slices.Clone(p.state.Stock)
	for fleet, row := range p.trucks {
		if row != none {
			states = append(states, p.state.Parked[fleet])
		}
	}
	return append(states, p.state.Backlog...)
}

// noise is a flow that comes from the solver's tolerance and not from the plan.
const noise = 1e-3

// roundFlow makes a flow whole where it must be. What rounding keeps back counts toward the next step,
// so that a plan which goes on asking for a third of a truck gets one in the end.
func (p *Planner) roundFlow(column int, flow float64) float64 {
	if flow < noise {
		p.remainder[column] /= 2
		return 0
	}
	if !p.Whole {
		return flow
	}
	whole := max(0, math.Round(flow+p.remainder[column]))
	p.remainder[column] = max(0, p.remainder[column]+flow-whole)
	return whole
}
