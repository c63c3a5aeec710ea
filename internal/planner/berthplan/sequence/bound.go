package sequence

import (
	"context"
	"math"
)

// A proof is a cost that no feasible plan can beat, which is +Inf where there is none.
type proof struct {
	bound float64
	// multipliers are those that the ascent ended with, and nil where there was none.
	multipliers []float64
	// perShip is the scale of a multiplier, and stepWork the berthings priced for one set of them.
	perShip  float64
	stepWork int
}

// bound gives the Lagrangian bound of the time-indexed model where all times are whole numbers, and
// otherwise the cost of each ship having the port to itself. known is a plan, feasible or not.
func (p *Problem) bound(ctx context.Context, known Plan) proof {
	multipliers := make([]float64, len(p.Ships))
	alone, ceiling, horizon := 0.0, 0.0, p.horizon()
	for i := range p.Ships {
		least, most := p.costRange(i, horizon)
		multipliers[i], alone, ceiling = least, alone+least, ceiling+most
	}
	relaxed, ok := relax(p, horizon)
	if !ok || math.IsInf(alone, 1) || len(p.Ships) == 0 {
		return proof{bound: alone}
	}
	// No plan need cost more than the ceiling, so a bound above it shows that there is none.
	enough := ceiling + 1
	if known.Feasible {
		enough = known.Cost
	}
	perShip := enough / float64(len(p.Ships))
	bound := max(alone, relaxed.ascend(ctx, multipliers, ascent{
		steps: 3000, work: 400_000_000, firstStepSize: 0.3 * perShip, lastStepSize: 0.0001 * perShip, enough: enough,
	}))
	if bound > ceiling {
		return proof{bound: math.Inf(1)}
	}
	return proof{bound, multipliers, perShip, relaxed.work / max(relaxed.solved, 1)}
}

// horizon is a time by which every ship has left, in any plan that keeps none waiting for nothing.
func (p *Problem) horizon() float64 {
	ready, work := math.Inf(-1), 0.0
	for i, ship := range p.Ships {
		longest := 0.0
		for berth, hours := range ship.Hours {
			if p.allows(i, berth) {
				ready, longest = max(ready, ship.Arrival, p.Berths[berth].Opens), max(longest, hours)
			}
		}
		work += longest
	}
	return ready + work
}

// costRange gives the least and the most that a ship can cost. The least is +Inf if it fits nowhere.
func (p *Problem) costRange(i int, horizon float64) (least, most float64) {
	ship := &p.Ships[i]
	least = math.Inf(1)
	for berth, hours := range ship.Hours {
		end, latest := max(ship.Arrival, p.Berths[berth].Opens)+hours, min(p.latest(i, berth), horizon)
		if end <= latest {
			least, most = min(least, ship.Weight*(end-ship.Arrival)), max(most, ship.Weight*(latest-ship.Arrival))
		}
	}
	return least, most
}
