package hinterlandlevel

import (
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Decision implements twin.Level.
func (Level) Decision(body any, _ bool) (decision *results.Decision) {
	if body, is := body.(*pb.FlowOrder); is {
		decision = &results.Decision{Order: "flows", Reason: body.Reason, Flows: &results.Flows{
			Loaded: hinterland.Sum(body.Loaded), Empty: hinterland.Sum(body.Empty), Transshipped: hinterland.Sum(body.Linked),
		}}
	}
	return decision
}
