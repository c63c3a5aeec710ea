// Package dist reads probability distributions that are written as short text, such as
// "uniform(1000, 3000)", and draws from them. docs/reference/calls.md lists them.
//
// Every draw inverts the distribution function at one random number. So the nth draw from a stream
// has the same rank whatever the distribution, and runs that differ in a parameter stay comparable.
package dist

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Dist is a distribution of numbers. It never changes, so goroutines may share one.
type Dist interface {
	// Quantile is the value below which the share p of all draws falls, for p between 0 and 1.
	Quantile(p float64) float64
	// Mean is the average of all draws.
	Mean() float64
}

// rarest is the least rank, and the distance from 1 of the greatest.
const rarest = 0x1p-53

// Rank draws a number for Quantile. It is never 0 or 1, whose quantiles may be infinite.
func Rank(random *rand.Rand) float64 { return max(random.Float64(), rarest) }

// Draw takes exactly one number from the stream, even for a constant.
func Draw(d Dist, random *rand.Rand) float64 { return d.Quantile(Rank(random)) }

// NonNegative fits a distribution to a quantity that cannot be below 0. A normal distribution loses
// its negative tail, as if such draws were drawn again. Any other that reaches below 0 is refused.
func NonNegative(d Dist) (Dist, error) {
	if normal, ok := d.(distuv.Normal); ok && normal.Mu >= 0 {
		return cutNormal{normal, normal.Survival(0)}, nil
	}
	if d.Quantile(0) < 0 {
		return nil, errors.New("gives values below 0, which this quantity cannot have")
	}
	return d, nil
}

// cutNormal is the part of a normal distribution above 0, which is the share kept of the whole.
type cutNormal struct {
	whole distuv.Normal
	kept  float64
}

func (c cutNormal) Quantile(p float64) float64 {
	// Counted from the top, since a rank near 1 would round to 1 if it were scaled from the bottom.
	return math.Max(0, c.whole.Mu-c.whole.Sigma*distuv.UnitNormal.Quantile((1-p)*c.kept))
}

func (c cutNormal) Mean() float64 {
	return c.whole.Mu + c.whole.Sigma*distuv.UnitNormal.Prob(c.whole.Mu/c.whole.Sigma)/c.kept
}

type constant float64

func (c constant) Quantile(float64) float64 { return float64(c) }
func (c constant) Mean() float64            { return float64(c) }

// Constant always gives one value.
func Constant(value float64) Dist { return constant(value) }
