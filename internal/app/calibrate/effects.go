package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// An effect is what a feature adds to the logarithms of a stay's rate and fixed time.
type effect struct {
	*feature
	// scatter is the standard deviation that is expected of the values. Where it is 0 they stay 0.
	scatter pair
	values  []pair // by level
}

// on gives the effect on the ith stay.
func (e effect) on(i int) pair {
	switch {
	case e.level[i] < 0:
		return pair{}
	case e.size != nil:
		return e.values[0].times(e.size[i])
	}
	return e.values[e.level[i]]
}

// A regression fits effects to the first so many stays, and predicts all of them. Like an estimate, it
// takes the logarithm of recorded over predicted stay to have a Laplace distribution.
type regression struct {
	stays   []stay
	known   int
	effects []effect
	// hours are each stay's predicted work and fixed time.
	hours []pair
}

// regress starts from one rate and fixed time, and takes each effect in turn toward its best values.
func regress(stays []stay, effort []float64, start pair, effects []effect, known, rounds int) *regression {
	r := &regression{stays: stays, known: known, effects: slices.Clone(effects), hours: make([]pair, len(stays))}
	perLoad, fixedH := math.Exp(-start[rate]), math.Exp(start[fixed])
	for i := range stays {
		r.hours[i] = pair{effort[i] * perLoad, fixedH}
	}
	for k := range r.effects {
		r.effects[k].values = make([]pair, len(r.effects[k].names))
	}
	for range rounds {
		scale := 0.0
		for i := range known {
			scale += math.Abs(r.residual(i)) / float64(known)
		}
		for k := range r.effects {
			r.improve(&r.effects[k], max(scale, leastScale))
		}
	}
	return r
}

func (r *regression) predict(i int) float64  { return r.hours[i][rate] + r.hours[i][fixed] }
func (r *regression) residual(i int) float64 { return math.Log(r.stays[i].hours / r.predict(i)) }

// improve takes one Gauss-Newton step of reweighted least squares for each value of an effect.
func (r *regression) improve(e *effect, scale float64) {
	all := make([]evidence, len(e.values))
	for i, level := range e.level[:r.known] {
		if level < 0 {
			continue
		}
		fixedShare, residual := r.hours[i][fixed]/r.predict(i), r.residual(i)
		slope, weight := pair{fixedShare - 1, fixedShare}, 1/(scale*max(math.Abs(residual), scale/2))
		if e.size != nil {
			slope = slope.times(e.size[i])
		}
		all[level].weight, all[level].pull = all[level].weight.plus(slope.outer(weight)), all[level].pull.plus(slope.times(weight*residual))
	}
	tie := diagonal(pair{1 / max(e.scatter[rate]*e.scatter[rate], 1e-14), 1 / max(e.scatter[fixed]*e.scatter[fixed], 1e-14)})
	steps, factors := make([]pair, len(all)), make([]pair, len(all))
	for level, v := range all {
		step := v.weight.plus(tie).inverse().apply(v.pull.minus(tie.apply(e.values[level])))
		steps[level] = pair{max(-0.5, min(step[rate], 0.5)), max(-0.5, min(step[fixed], 0.5))}
		e.values[level], factors[level] = e.values[level].plus(steps[level]), hourFactors(steps[level])
	}
	for i, level := range e.level {
		if level < 0 {
			continue
		}
		factor := factors[level]
		if e.size != nil {
			factor = hourFactors(steps[level].times(e.size[i]))
		}
		r.hours[i] = pair{r.hours[i][rate] * factor[rate], r.hours[i][fixed] * factor[fixed]}
	}
}

// hourFactors is what a step in the logarithms does to the hours of work and to the fixed time.
func hourFactors(step pair) pair { return pair{math.Exp(-step[rate]), math.Exp(step[fixed])} }

// lately is the logarithm of how much longer than predicted the last known stays were: a median in which
// a stay's weight halves with every so many after it. It is 0 for a half-life of 0.
func (r *regression) lately(halfLife float64) float64 {
	if halfLife == 0 {
		return 0
	}
	var residuals, weights []float64
	for i := max(0, r.known-int(8*halfLife)); i < r.known; i++ {
		residuals, weights = append(residuals, r.residual(i)), append(weights, math.Exp2(float64(i-r.known)/halfLife))
	}
	stat.SortWeighted(residuals, weights)
	return stat.Quantile(0.5, stat.Empirical, residuals, weights)
}
