package transportlevel

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Decision implements twin.Level.
func (Level) Decision(body any, everyMove bool) (decision *results.Decision) {
	if !everyMove {
		return nil
	}
	switch body := body.(type) {
	case *pb.Dispatch:
		decision = &results.Decision{Order: "dispatch", Reason: body.Reason, Stops: make([]results.Stop, 0, len(body.Stops))}
		for _, stop := range body.Stops {
			decision.Stops = append(decision.Stops, results.Stop{Job: stop.Job, Vehicle: int(stop.Vehicle) + 1, Dropoff: stop.Dropoff})
		}
	case *pb.Recall:
		if len(body.Jobs) == 0 {
			return nil
		}
		decision = &results.Decision{Order: "dispatch", Reason: fmt.Sprintf("recalls jobs %v: %s", body.Jobs, body.Reason)}
	}
	return decision
}
