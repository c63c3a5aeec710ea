package calibrate

import (
	"math"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"
)

// mostSpread keeps a wild log from giving random runs in which a ship stays for years.
const mostSpread = 1.5

// spreads finds the random factors on the work and on the fixed time with which the twin's stays
// scatter as the recorded ones do. It matches quantiles, which outliers do not move.
func (p *problem) spreads(f *fit) (work, fixedTime float64) {
	residuals, fixedShares := make([]float64, len(p.stays)), make([]float64, len(p.stays))
	for i, s := range p.stays {
		predicted := f.predict(s, f.effort[i])
		residuals[i], fixedShares[i] = math.Log(s.hours/predicted), math.Exp(f.groups[s.group][fixed])/predicted
	}
	pinball := func(x []float64) (loss float64) {
		for _, level := range []float64{0.1, 0.25, 0.75, 0.9} {
			z := distuv.UnitNormal.Quantile(level)
			for i, residual := range residuals {
				above := residual - z*math.Hypot(bounded(x[0])*(1-fixedShares[i]), bounded(x[1])*fixedShares[i])
				loss += max(level*above, (level-1)*above)
			}
		}
		// Where the data cannot tell the two apart, they come out alike.
		return loss + f.scale*(x[0]-x[1])*(x[0]-x[1])
	}
	start := []float64{f.scale, f.scale}
	found, err := optimize.Minimize(optimize.Problem{Func: pinball}, start, &optimize.Settings{FuncEvaluations: 200}, &optimize.NelderMead{})
	if err == nil {
		start = found.X
	}
	return bounded(start[0]), bounded(start[1])
}

func bounded(spread float64) float64 { return min(math.Abs(spread), mostSpread) }
