package calibrate

import (
	"math"
	"slices"
)

// An estimate is a rate and a fixed time for each group, as logarithms so that both stay positive.
//
// The regression behind it takes the logarithm of recorded over predicted stay to have a Laplace
// distribution. That fits medians, which outliers do not move. The groups are taken to scatter
// normally around values for all, by as much as the data shows, so a small group stays near those.
type estimate struct {
	groups []pair // groups[0] is for all
	// variance of each group's values, and scatter of the groups around groups[0].
	variance []pair
	scatter  pair
	// scale is the mean absolute residual.
	scale float64
	// ratesOnly keeps the fixed times as they are, for a berth model that has no setting for them.
	ratesOnly bool
}

// The members of a pair.
const (
	rate = iota
	fixed
)

const (
	// usualScatter counts as usualWeight groups in the estimate of the scatter, which two or
	// three groups could not settle alone.
	usualScatter, usualWeight = 0.25 * 0.25, 2
	leastScale                = 1e-4
	leastFixedH               = 1e-3
	// stiffness keeps a value where it is when the data says nothing of it.
	stiffness = 1e-3
)

func newEstimate(start pair, groups int) estimate {
	return estimate{groups: slices.Repeat([]pair{start}, groups), scatter: pair{usualScatter, usualScatter}}
}

// predict is the stay of a ship whose work would take effort hours at a rate of 1.
func (e estimate) predict(s stay, effort float64) float64 {
	return effort*math.Exp(-e.groups[s.group][rate]) + math.Exp(e.groups[s.group][fixed])
}

func (e estimate) residual(s stay, effort float64) float64 {
	return math.Log(s.hours / e.predict(s, effort))
}

// misfit is the mean absolute residual.
func (e estimate) misfit(stays []stay, effort []float64) float64 {
	sum := 0.0
	for i, s := range stays {
		sum += math.Abs(e.residual(s, effort[i]))
	}
	return max(sum/float64(len(stays)), leastScale)
}

// toward moves a share of the way to another estimate.
func (e estimate) toward(other estimate, share float64) estimate {
	moved := other
	moved.groups = make([]pair, len(e.groups))
	for g, from := range e.groups {
		moved.groups[g] = from.plus(other.groups[g].minus(from).times(share))
	}
	return moved
}

// refit takes Gauss-Newton steps of iteratively reweighted least squares.
func (e estimate) refit(stays []stay, effort []float64, steps int) estimate {
	for range steps {
		e.scale = e.misfit(stays, effort)
		e = e.step(e.gather(stays, effort))
	}
	e.scale = e.misfit(stays, effort)
	return e
}

// evidence is what one group's stays say of its values.
type evidence struct {
	weight      matrix // of the reweighted least squares
	pull        pair
	information matrix // Fisher's, for the variances
}

func (e estimate) gather(stays []stay, effort []float64) []evidence {
	all := make([]evidence, len(e.groups))
	for i, s := range stays {
		predicted := e.predict(s, effort[i])
		fixedShare := math.Exp(e.groups[s.group][fixed]) / predicted
		slope := pair{fixedShare - 1, fixedShare}
		if e.ratesOnly {
			slope[fixed] = 0
		}
		residual := math.Log(s.hours / predicted)
		weight := 1 / (e.scale * max(math.Abs(residual), e.scale/10))
		v := &all[s.group]
		v.weight = v.weight.plus(slope.outer(weight))
		v.pull = v.pull.plus(slope.times(weight * residual))
		v.information = v.information.plus(slope.outer(1 / (e.scale * e.scale)))
	}
	return all
}

// step solves for the values for all with the groups eliminated, then for each group.
func (e estimate) step(all []evidence) estimate {
	tie := diagonal(pair{1 / e.scatter[rate], 1 / e.scatter[fixed]})
	stiff := diagonal(pair{stiffness, stiffness})
	weight, pull, information := all[0].weight.plus(stiff), all[0].pull, all[0].information.plus(stiff)
	for g := 1; g < len(all); g++ {
		through := tie.after(all[g].weight.plus(tie).inverse())
		weight = weight.plus(through.after(all[g].weight))
		pull = pull.plus(through.apply(all[g].pull.plus(all[g].weight.apply(e.groups[g].minus(e.groups[0])))))
		information = information.plus(tie.after(all[g].information.plus(tie).inverse()).after(all[g].information))
	}
	next := estimate{groups: make([]pair, len(all)), variance: make([]pair, len(all)), scale: e.scale, ratesOnly: e.ratesOnly}
	next.groups[0], next.variance[0] = moved(e.groups[0], weight.inverse().apply(pull)), information.inverse().diagonal()

	squares := pair{usualScatter, usualScatter}.times(usualWeight)
	for g := 1; g < len(all); g++ {
		toAll := tie.apply(next.groups[0].minus(e.groups[g]))
		next.groups[g] = moved(e.groups[g], all[g].weight.plus(tie).inverse().apply(all[g].pull.plus(toAll)))
		next.variance[g] = all[g].information.plus(tie).inverse().diagonal()
		squares = squares.plus(next.groups[g].minus(next.groups[0]).outer(1).diagonal()).plus(next.variance[g])
	}
	next.scatter = squares.times(1 / float64(usualWeight+len(all)-1))
	return next
}

// moved takes a step of at most a factor e in each value.
func moved(from, step pair) pair {
	return pair{
		from[rate] + max(-1, min(step[rate], 1)),
		max(from[fixed]+max(-1, min(step[fixed], 1)), math.Log(leastFixedH)),
	}
}
