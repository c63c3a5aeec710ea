package movefit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"
)

// Cycle is a crane's log-normal cycle, and how often a lift takes two containers.
type Cycle struct {
	MeanS float64 `json:"mean_s"`
	// Sigma is the standard deviation of the cycle's logarithm.
	Sigma     float64 `json:"sigma"`
	TwinShare float64 `json:"twin_share"`
}

// twinGap is the time between the two handovers of a twin lift.
var twinGap = Cycle{MeanS: 5, Sigma: 0.3}

const (
	leastSigma, mostSigma = 0.02, 1.2
	mostTwins             = 0.5
)

// MedianS is the median of the cycle.
func (c Cycle) MedianS() float64 { return c.MeanS * math.Exp(-c.Sigma*c.Sigma/2) }

func (c Cycle) distribution() string {
	return fmt.Sprintf("lognormal(%.3f, %.2f)", math.Log(c.MedianS()), c.Sigma)
}

// shareBelow is the share of cycles that are shorter than x.
func (c Cycle) shareBelow(x float64) float64 {
	return distuv.LogNormal{Mu: math.Log(c.MedianS()), Sigma: c.Sigma}.CDF(x)
}

// chanceOf is the chance that the two ends of a cycle, each rounded to a step, are a given time apart. A
// cycle of 80 s shows as 1 minute two times in three, and else as 2. Those weights form a triangle,
// whose mean is the second difference of the mean by which the cycle falls short of x.
func (c Cycle) chanceOf(seconds, step float64) float64 {
	shortOf := func(x float64) float64 {
		if x <= 0 {
			return 0
		}
		z := math.Log(x/c.MedianS()) / c.Sigma
		return x*distuv.UnitNormal.CDF(z) - c.MeanS*distuv.UnitNormal.CDF(z-c.Sigma)
	}
	return max(0, shortOf(seconds+step)-2*shortOf(seconds)+shortOf(seconds-step)) / step
}

// fitCycle gives the most likely cycle for gaps that are multiples of step, none of them above longest.
func fitCycle(gaps []float64, step, longest float64) Cycle {
	// stray is the share of gaps that may be anything, so that a few short stops do not widen the cycle.
	const stray = 0.002
	counts := make([]float64, int(longest/step)+1)
	for _, seconds := range gaps {
		counts[int(seconds/step)]++
	}
	logistic := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	cycleAt := func(x []float64) Cycle {
		return Cycle{clamp(math.Exp(x[0]), 1, longest), leastSigma + (mostSigma-leastSigma)*logistic(x[1]), mostTwins * logistic(x[2])}
	}
	cost := func(x []float64) float64 {
		c, sum, total := cycleAt(x), 0.0, 0.0
		for k, count := range counts {
			seconds := float64(k) * step
			chance := c.TwinShare*twinGap.chanceOf(seconds, step) + (1-c.TwinShare)*c.chanceOf(seconds, step) + stray/float64(len(counts))
			sum, total = sum-count*math.Log(chance), total+chance
		}
		return sum + float64(len(gaps))*math.Log(total)
	}
	start := []float64{math.Log(max(mean(gaps), 1)), -1, -1.5}
	limits := &optimize.Settings{FuncEvaluations: 400, Converger: &optimize.FunctionConverge{Absolute: 1e-3, Iterations: 25}}
	best, err := optimize.Minimize(optimize.Problem{Func: cost}, start, limits, &optimize.NelderMead{SimplexSize: 0.4})
	if err != nil {
		return cycleAt(start)
	}
	// The mean decides the crane's rate, so it is the recorded one even where the shape is not log-normal.
	c := cycleAt(best.X)
	c.MeanS = max(1, (mean(gaps)-c.TwinShare*twinGap.MeanS)/(1-c.TwinShare))
	return c
}

// corrected moves a cycle by a part of the difference between what the field and the twin show.
func (c Cycle) corrected(field, twin Cycle, part float64) Cycle {
	return Cycle{
		MeanS:     clamp(c.MeanS*math.Pow(field.MeanS/twin.MeanS, part), field.MeanS/3, field.MeanS*1.5),
		Sigma:     clamp(c.Sigma+part*(field.Sigma-twin.Sigma), leastSigma, mostSigma),
		TwinShare: clamp(c.TwinShare+part*(field.TwinShare-twin.TwinShare), 0, mostTwins),
	}
}
