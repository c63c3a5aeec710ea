package twin

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// missingPlanWarnings says so where the policy that follows the terminal's berth plan has none to follow.
func missingPlanWarnings(s *scenario.Scenario) (warnings []string) {
	for _, c := range s.Components {
		if c.Use == planFollower && !s.Log.HasPlan() && !s.Document.ForShadow {
			warnings = append(warnings, fmt.Sprintf("%s has no plan to follow, and serves the ships as they come; give the calls planned_berth, "+
				"planned_berthing and planned_departure, or name their headers in calls.columns", planFollower))
		}
	}
	return warnings
}
