package policy

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/quay"
)

// newFCFS is the terminal's own practice in Cahyono et al., section IV-A: first come, first served,
// with density-based quay crane allocation.
//
// This file needs only the public SDK. To start a policy of your own from it, copy it into package
// main and add: func main() { sdk.Serve(newFCFS()) }
func newFCFS() core.Component {
	return quay.Policy("fcfs-dbqa", "first come, first served, with cranes in proportion to load", nil, serveInOrder)
}

func serveInOrder(terminal *quay.Terminal) error {
	for ship, found := terminal.FirstToFit(); found; ship, found = terminal.FirstToFit() {
		reason := "first to arrive of the ships waiting"
		if ship.ShipsAhead() > 0 {
			reason = "first to arrive of the ships that fit a free berth"
		}
		terminal.Berth(ship, terminal.FreeBerths(ship)[0], fmt.Sprintf("%s; waited %.1f h", reason, ship.Waited().Hours()))
	}
	if terminal.WorkChanged() {
		terminal.ShareCranes(func(ship quay.Ship) float64 { return ship.Load }, "in proportion to the ships' loads")
	}
	return nil
}
