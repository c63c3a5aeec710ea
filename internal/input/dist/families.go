package dist

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A family is a kind of distribution whose parameters are plain numbers.
type family struct {
	parameters []string
	build      func(x []float64) (Dist, error)
}

// Beyond these shapes the gamma function cannot be inverted with any accuracy.
const leastShape, mostShape = 0.05, 1e4

var families = map[string]family{
	"uniform": {[]string{"low", "high"}, func(x []float64) (Dist, error) {
		return distuv.Uniform{Min: x[0], Max: x[1]}, need(x[0] <= x[1], "low must not be above high")
	}},
	"triangular": {[]string{"low", "mode", "high"}, triangular},
	"normal": {[]string{"mean", "sd"}, func(x []float64) (Dist, error) {
		if x[1] == 0 {
			return constant(x[0]), nil
		}
		return distuv.Normal{Mu: x[0], Sigma: x[1]}, need(x[1] > 0, "sd must not be negative")
	}},
	"lognormal": {[]string{"mu", "sigma"}, func(x []float64) (Dist, error) {
		if x[1] == 0 {
			return constant(math.Exp(x[0])), nil
		}
		return distuv.LogNormal{Mu: x[0], Sigma: x[1]}, need(x[1] > 0, "sigma must not be negative")
	}},
	"exponential": {[]string{"mean"}, func(x []float64) (Dist, error) {
		return distuv.Exponential{Rate: 1 / x[0]}, need(x[0] > 0, "mean must be above 0")
	}},
	"gamma": {[]string{"shape", "scale"}, func(x []float64) (Dist, error) {
		return distuv.Gamma{Alpha: x[0], Beta: 1 / x[1]},
			need(x[0] >= leastShape && x[0] <= mostShape && x[1] > 0, "shape must be from 0.05 to 10000, and scale above 0")
	}},
	"erlang": {[]string{"k", "mean"}, func(x []float64) (Dist, error) {
		return distuv.Gamma{Alpha: x[0], Beta: x[0] / x[1]},
			need(x[0] >= 1 && x[0] <= mostShape && x[0] == math.Trunc(x[0]) && x[1] > 0, "k must be a whole number from 1 to 10000, and mean above 0")
	}},
	"weibull": {[]string{"shape", "scale"}, func(x []float64) (Dist, error) {
		return distuv.Weibull{K: x[0], Lambda: x[1]}, need(x[0] > 0 && x[1] > 0, "shape and scale must be above 0")
	}},
}

func triangular(x []float64) (Dist, error) {
	low, mode, high := x[0], x[1], x[2]
	switch {
	case mode < low || mode > high:
		return nil, errors.New("mode must lie from low to high")
	case low == high:
		return constant(low), nil
	}
	return distuv.NewTriangle(low, high, mode, nil), nil
}

func need(holds bool, otherwise string) error {
	if holds {
		return nil
	}
	return errors.New(otherwise)
}
