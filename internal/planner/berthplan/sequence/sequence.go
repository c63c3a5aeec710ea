// Package sequence decides which berth each ship takes and in what order, where handling times are
// fixed: the discrete dynamic berth allocation problem.
//
// The search takes a few ships out of the plan and puts each back where it costs least, over and
// over, and keeps a worse plan now and then as in simulated annealing. Solve does just that.
// Search.Run, for those with seconds to spare, adds a lower bound and starts from what that suggests.
package sequence

import (
	"context"
	"math"
)

// A Problem is a quay and the ships that call at it. No weight or handling time is negative.
type Problem struct {
	Berths []Berth
	Ships  []Ship
}

// A Berth takes one ship at a time, which lies there only between Opens and Closes. Closes may be
// +Inf.
type Berth struct{ Opens, Closes float64 }

// A Ship is one call.
type Ship struct {
	// Deadline is the latest departure, and may be +Inf. Weight is the cost of an hour in port.
	Arrival, Deadline, Weight float64
	// Hours is the handling time by berth, and +Inf where the ship is not allowed.
	Hours []float64
}

// A Plan berths each ship as early as its place in the order allows.
type Plan struct {
	// Order lists the ships of each berth. A ship that is allowed nowhere is left out.
	Order [][]int
	// Start is the time of berthing by ship, and +Inf for one that is left out.
	Start []float64
	// Cost is departure minus arrival, weighted and summed over the ships in Order.
	Cost float64
	// Feasible says that every ship is served within its deadline and its berth's hours. Where the
	// search found no such plan, it gives the one that overruns them least.
	Feasible bool
}

// QuickEffort suits a caller that plans up to about 20 ships afresh at every event.
const QuickEffort = 40

// Solve gives the best plan that it finds in effort rounds of taking ships out and putting them
// back, or by the time that ctx ends. It works on one core.
func Solve(ctx context.Context, p Problem, seed uint64, effort int) Plan {
	c := newChain(&p, nil, seed, 0)
	c.anneal(ctx, cooling{effort, hot, cold}, 0, nil)
	return p.plan(c.best)
}

// latest is the time by which a ship must have left a berth.
func (p *Problem) latest(ship, berth int) float64 {
	return min(p.Ships[ship].Deadline, p.Berths[berth].Closes)
}

func (p *Problem) allows(ship, berth int) bool { return !math.IsInf(p.Ships[ship].Hours[berth], 1) }

// plan works out the times and cost of an order.
func (p *Problem) plan(order [][]int) Plan {
	plan := Plan{Order: order, Start: make([]float64, len(p.Ships)), Feasible: true}
	for i := range plan.Start {
		plan.Start[i] = math.Inf(1)
	}
	served := 0
	for berth, ships := range order {
		free := p.Berths[berth].Opens
		for _, i := range ships {
			ship := &p.Ships[i]
			plan.Start[i] = max(free, ship.Arrival)
			free = plan.Start[i] + ship.Hours[berth]
			plan.Cost += ship.Weight * (free - ship.Arrival)
			plan.Feasible = plan.Feasible && free <= p.latest(i, berth)
		}
		served += len(ships)
	}
	plan.Feasible = plan.Feasible && served == len(p.Ships)
	return plan
}
