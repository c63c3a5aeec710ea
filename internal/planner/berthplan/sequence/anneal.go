package sequence

import (
	"context"
	"math"
	"slices"
)

// Temperatures, in stakes. A hot chain forgets where it started, and a warm one only mends it.
const hot, warm, cold = 0.3, 0.05, 0.01

// The temperature falls from one leg of rounds to the next.
const fewestLegs, longestLeg = 8, 1000

// A cooling is a count of rounds, and their first and last temperature.
type cooling struct {
	rounds   int
	from, to float64
}

// anneal plays a cooling through, unless it first finds a plan that costs no more than enough.
// played, if not nil, is told the rounds of each leg.
func (c *chain) anneal(ctx context.Context, schedule cooling, enough float64, played func(rounds int)) {
	if !slices.ContainsFunc(c.best, func(ships []int) bool { return len(ships) > 0 }) {
		return
	}
	legs := max(fewestLegs, schedule.rounds/longestLeg)
	temperature, fall := schedule.from, math.Pow(schedule.to/schedule.from, 1/float64(legs-1))
	for leg := 0; leg < legs && ctx.Err() == nil && c.bestPrice > enough; leg++ {
		rounds := schedule.rounds / legs
		if leg < schedule.rounds%legs {
			rounds++
		}
		c.play(rounds, temperature)
		temperature *= fall
		if played != nil {
			played(rounds)
		}
	}
}
