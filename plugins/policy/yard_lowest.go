package policy

import (
	"math"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// newLowest levels the yard, and knows nothing of departures.
//
// This file needs only the public SDK. To start a policy of your own from it, copy it into package
// main and add: func main() { sdk.Serve(newLowest()) }
func newLowest() core.Component {
	return yard.Policy("lowest", "the lowest pile that fits; for a container in the way, in the nearest bay that has room", nil, chooseLowest)
}

func chooseLowest(y *yard.Yard, request yard.Request) (int, error) {
	if _, rehandle := request.InWayOf(); rehandle {
		return lowestNearby(y, request), nil
	}
	// Of equally low piles it takes one whose crane has the least work, and then the first.
	best, lowest, leastWork := yard.NoPile, math.MaxInt, 0
	for zone := range y.Zones() {
		for pile, taken := range y.Candidates(request, zone) {
			if work := y.Zone(zone).Work; taken < lowest || taken == lowest && work < leastWork {
				best, lowest, leastWork = pile, taken, work
			}
			break
		}
	}
	return best, nil
}

// lowestNearby relies on the candidates coming from the lowest up.
func lowestNearby(y *yard.Yard, request yard.Request) int {
	from := y.Pile(request.Pile())
	best, nearest := yard.NoPile, math.MaxInt
	for pile := range y.Candidates(request, from.Zone) {
		bay := y.Pile(pile).Bay
		if bays := max(bay-from.Bay, from.Bay-bay); bays < nearest {
			best, nearest = pile, bays
		}
		if nearest == 0 {
			break
		}
	}
	return best
}
