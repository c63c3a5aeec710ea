package quaylevel

import (
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Decision implements twin.Level.
func (Level) Decision(body any, _ bool) (decision *results.Decision) {
	switch body := body.(type) {
	case *pb.BerthOrder:
		decision = &results.Decision{Order: "berth", Call: body.Call, Berth: body.Berth, Reason: body.Reason}
		if body.PositionM != nil {
			decision.Position = new(*body.PositionM)
		}
	case *pb.HoldOrder:
		decision = &results.Decision{Order: "hold", Call: body.Call, Hold: int(body.Hold) + 1, Crane: body.Crane, Reason: body.Reason}
		if body.Call == "" {
			decision = &results.Decision{Order: "remark", Reason: "crane " + body.Crane + " is called back: " + body.Reason}
		}
	case *pb.CraneOrder:
		decision = craneDecision(body)
	}
	return decision
}

func craneDecision(order *pb.CraneOrder) *results.Decision {
	decision := &results.Decision{Order: "cranes", Cranes: map[string]int{}, Named: map[string][]string{}, Reason: order.Reason}
	for _, share := range order.Shares {
		decision.Cranes[share.Call] = int(share.Cranes)
		if len(share.Names) > 0 {
			decision.Cranes[share.Call], decision.Named[share.Call] = len(share.Names), slices.Clone(share.Names)
		}
	}
	return decision
}
