package ledger

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// DecisionLog is a core.Observer that writes each order and remark as a line of JSON.
type DecisionLog struct {
	encoder *json.Encoder
	zone    *time.Location
	// EveryMove adds the dispatching of each container.
	EveryMove bool
}

// NewDecisionLog writes to w, with times in zone.
func NewDecisionLog(w io.Writer, zone *time.Location) *DecisionLog {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return &DecisionLog{encoder: encoder, zone: zone}
}

// Stepped implements core.Observer.
func (d *DecisionLog) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Messages {
		message := &out.Messages[i]
		var decision *results.Decision
		switch body := message.Body.(type) {
		case *pb.BerthOrder:
			decision = &results.Decision{Order: "berth", Call: body.Call, Berth: body.Berth, Position: body.PositionM, Reason: body.Reason}
		case *pb.HoldOrder:
			decision = &results.Decision{Order: "hold", Call: body.Call, Hold: int(body.Hold) + 1, Crane: body.Crane, Reason: body.Reason}
			if body.Call == "" {
				decision = &results.Decision{Order: "remark", Reason: "crane " + body.Crane + " is called back: " + body.Reason}
			}
		case *pb.Dispatch:
			if !d.EveryMove {
				continue
			}
			decision = &results.Decision{Order: "dispatch", Reason: body.Reason}
			for _, stop := range body.Stops {
				decision.Stops = append(decision.Stops, results.Stop{Job: stop.Job, Vehicle: int(stop.Vehicle) + 1, Dropoff: stop.Dropoff})
			}
		case *pb.Recall:
			if !d.EveryMove || len(body.Jobs) == 0 {
				continue
			}
			decision = &results.Decision{Order: "dispatch", Reason: fmt.Sprintf("recalls jobs %v: %s", body.Jobs, body.Reason)}
		case *pb.FlowOrder:
			decision = &results.Decision{Order: "flows", Reason: body.Reason, Flows: &results.Flows{
				Loaded: hinterland.Sum(body.Loaded), Empty: hinterland.Sum(body.Empty), Transshipped: hinterland.Sum(body.Linked),
			}}
		case *pb.Remark:
			decision = &results.Decision{Order: "remark", Call: body.Call, Reason: body.Reason}
		case *pb.CraneOrder:
			decision = craneDecision(body)
		default:
			continue
		}
		decision.Time, decision.Policy = now.In(d.zone), message.From
		if err := d.encoder.Encode(decision); err != nil {
			return err
		}
	}
	return nil
}

func craneDecision(order *pb.CraneOrder) *results.Decision {
	decision := &results.Decision{Order: "cranes", Cranes: map[string]int{}, Named: map[string][]string{}, Reason: order.Reason}
	for _, share := range order.Shares {
		decision.Cranes[share.Call] = int(share.Cranes)
		if len(share.Names) > 0 {
			decision.Cranes[share.Call], decision.Named[share.Call] = len(share.Names), share.Names
		}
	}
	return decision
}

// Settled implements core.Observer.
func (*DecisionLog) Settled(core.Time) error { return nil }
