package twin

import (
	"io"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// DecisionLog is a core.Observer that writes each order and remark as a line of JSON.
type DecisionLog struct {
	write  func(*results.Decision) error
	zone   *time.Location
	levels []Level
	// EveryMove adds the dispatching of each container.
	EveryMove bool
}

// NewDecisionLog writes the orders of some levels to w as they are given, with times in zone.
func NewDecisionLog(w io.Writer, zone *time.Location, levels ...Level) *DecisionLog {
	return LogDecisionsTo(func(d *results.Decision) error { return results.WriteDecision(w, d) }, zone, levels...)
}

// LogDecisionsTo is NewDecisionLog for a function that takes each decision.
func LogDecisionsTo(write func(*results.Decision) error, zone *time.Location, levels ...Level) *DecisionLog {
	return &DecisionLog{write: write, zone: zone, levels: levels}
}

// Stepped implements core.Observer.
func (d *DecisionLog) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Messages {
		message := &out.Messages[i]
		decision := d.entry(message.Body)
		if decision == nil {
			continue
		}
		decision.Time, decision.Policy = now.In(d.zone), message.From
		if err := d.write(decision); err != nil {
			return err
		}
	}
	return nil
}

func (d *DecisionLog) entry(body any) *results.Decision {
	if remark, is := body.(*pb.Remark); is {
		return &results.Decision{Order: "remark", Call: remark.Call, Reason: remark.Reason}
	}
	for _, level := range d.levels {
		if decision := level.Decision(body, d.EveryMove); decision != nil {
			return decision
		}
	}
	return nil
}

// Settled implements core.Observer.
func (*DecisionLog) Settled(core.Time) error { return nil }
