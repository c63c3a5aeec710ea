package sequence

import (
	"context"
	"math"
)

// freshShare is the share of a step's direction that is new. The rest is the steps before it, which
// evens out the swings where like berths all want the same ship.
const freshShare = 0.08

// An ascent moves the multipliers towards those that give the highest bound.
type ascent struct {
	// It ends after so many steps, or so many berthings priced, whichever comes first.
	steps, work int
	// Its step size, the most that a step can add to a multiplier, shrinks from the first to the last.
	firstStepSize, lastStepSize float64
	// enough is a bound at which it may stop.
	enough float64
}

// ascend raises the multipliers of ships that no berth serves and lowers those of ships that several do:
// a subgradient method with momentum. It gives the highest bound that it met.
func (r *relaxation) ascend(ctx context.Context, multipliers []float64, a ascent) float64 {
	missing, direction, best := make([]float64, len(multipliers)), make([]float64, len(multipliers)), 0.0
	for step := 0; best < a.enough && ctx.Err() == nil; step++ {
		done := max(float64(step)/float64(a.steps), float64(r.work)/float64(a.work))
		if done >= 1 {
			break
		}
		best = max(best, r.round(r.solve(multipliers, missing)))
		stepSize := a.firstStepSize * math.Pow(a.lastStepSize/a.firstStepSize, done)
		for i := range multipliers {
			direction[i] += freshShare * (missing[i] - direction[i])
			multipliers[i] += stepSize * direction[i]
		}
		for berth, ship := range r.leaders {
			if ship >= 0 {
				r.leads[berth][ship] += done // Later solutions have the better multipliers.
			}
		}
	}
	return best
}
