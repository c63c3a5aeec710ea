package quay

import (
	"math"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A Spread makes some of each ship's times longer or shorter than planned, by a log-normal
// factor with a median of 1. A ship meets the same factor under every policy.
type Spread struct {
	sigma   float64
	seed    uint64
	purpose string
}

// NewSpread has no effect in a typical run.
func NewSpread(setup core.Setup, purpose string, sigma float64) Spread {
	if sdk.Common(setup).Typical {
		return Spread{}
	}
	return Spread{sigma: sigma, seed: setup.Seed, purpose: purpose}
}

// Factor is how many times as long as planned this ship takes.
func (s Spread) Factor(call *pb.Call) float64 {
	if s.sigma == 0 {
		return 1
	}
	return math.Exp(s.sigma * core.Stream(s.seed, s.purpose, call.Id).NormFloat64())
}
