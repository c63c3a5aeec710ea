package berthplan

import "github.com/quaytwin/quaytwin/internal/level/quay"

// A KeptPlace is closed to a ship until another, which is pinned to a time, has berthed.
type KeptPlace struct {
	// For is the pinned ship. Its place is the Stretch on a continuous quay, and else the Berth.
	For, Berth int
	quay.Stretch
}

// isKeptFrom reports whether a separate berth is still kept for a ship that this one must not hold up.
func (t *terminal) isKeptFrom(berth int, ship *Ship) bool {
	for _, kept := range ship.KeptFrom {
		if kept.Berth == berth && t.unberthed.has(kept.For) {
			return true
		}
	}
	return false
}
