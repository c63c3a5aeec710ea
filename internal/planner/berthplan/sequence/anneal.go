package sequence

import (
	"context"
	"math"
	"slices"
)

// Temperatures, as multiples of a chain's costScale. High temperatures explore; low ones refine the
// starting plan.
const hot, warm, cold = 0.3, 0.05, 0.01

// The rounds are run in stages, each at a lower temperature than the last.
const fewestStages, longestStage = 8, 1000

// A cooling is a count of rounds, and their first and last temperature.
type cooling struct {
	rounds   int
	from, to float64
}

// anneal runs the rounds of a cooling, and stops early at a plan that costs no more than enough.
// onStage, if not nil, is told the number of rounds after each stage.
func (c *chain) anneal(ctx context.Context, schedule cooling, enough float64, onStage func(rounds int)) {
	if !slices.ContainsFunc(c.best, func(ships []int) bool { return len(ships) > 0 }) {
		return
	}
	stages := max(fewestStages, schedule.rounds/longestStage)
	temperature, fall := schedule.from, math.Pow(schedule.to/schedule.from, 1/float64(stages-1))
	for stage := 0; stage < stages && ctx.Err() == nil && c.bestPrice > enough; stage++ {
		rounds := schedule.rounds / stages
		if stage < schedule.rounds%stages {
			rounds++
		}
		c.runRounds(rounds, temperature)
		temperature *= fall
		if onStage != nil {
			onStage(rounds)
		}
	}
}
