package policy

import (
	"math/rand/v2"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// newRandom is the baseline against which stacking policies are measured.
func newRandom() core.Component {
	var random *rand.Rand
	return yard.Policy("random", "any pile that fits, each as likely as another", nil, func(y *yard.Yard, request yard.Request) (int, error) {
		if random == nil {
			random = core.Stream(y.Seed(), "yard policy", "random")
		}
		total := 0
		for zone := range y.Zones() {
			total += y.CountCandidates(request, zone)
		}
		if total == 0 {
			return yard.NoPile, nil
		}
		return nthCandidate(y, request, random.IntN(total)), nil
	})
}

// nthCandidate counts from 0, through the zones.
func nthCandidate(y *yard.Yard, request yard.Request, n int) int {
	zone := 0
	for ; n >= y.CountCandidates(request, zone); zone++ {
		n -= y.CountCandidates(request, zone)
	}
	for pile := range y.Candidates(request, zone) {
		if n--; n < 0 {
			return pile
		}
	}
	return yard.NoPile
}
