package policy

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/sdk"
)

// Quay gives a fresh copy of each policy that allocates berths and quay cranes.
func Quay() []core.Component {
	return []core.Component{
		newFCFS(),
		newBalanced(),
		newPlanner(),
		&rolling{},
		&asPlanned{},
		newMPA("mpa-fcfs", "fcfs", "model predictive allocation over the ships that come first"),
		newMPA("mpa-hfll", "hfll", "model predictive allocation over the heaviest ships"),
		newGA(),
		newHPSO(),
		&holds{},
		&ruleSet{name: "rules", doc: "your own expressions for order, berth and cranes", defaults: defaultRules},
		preset("shortest-work-first", "the ship with the least crane work berths first", "ship.work_h"),
		preset("largest-vessel-first", "the longest ship berths first; without lengths, the heaviest",
			"ship.length > 0 ? -ship.length : -ship.load"),
		preset("earliest-due", "the ship that is due to leave soonest berths first", "ship.due_in_h"),
	}
}

// quaySpec describes a policy that keeps a quay.View.
func quaySpec(name, doc string, defaults any) core.Spec {
	return core.Spec{Name: name, Doc: doc, Policy: true, Reads: quay.Reads, Writes: quay.Writes, Settings: sdk.Settings(defaults)}
}

// hours writes a duration in the reason for a decision.
func hours(d time.Duration) string { return fmt.Sprintf("%.1f h", d.Hours()) }
