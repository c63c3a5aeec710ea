package quaylevel

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	pb "github.com/quaytwin/quaytwin/proto"
)

// replayed is a policy in a run with recorded berthings imposed. It hears of such a ship's arrival
// only when the ship has berthed, so that any policy, unchanged, is left just the cranes to share.
type replayed struct {
	core.Component
	imposed map[string]bool
	held    map[string]core.Message
}

func newReplayed(policy core.Component, calls []calllog.Call) *replayed {
	r := &replayed{Component: policy, imposed: map[string]bool{}, held: map[string]core.Message{}}
	for _, call := range calls {
		r.imposed[call.ID] = !call.Berthed.IsZero()
	}
	return r
}

func (r *replayed) Step(in core.Input, out *core.Output) error {
	inbox := make([]core.Message, 0, len(in.Inbox))
	for _, message := range in.Inbox {
		switch body := message.Body.(type) {
		case *pb.Arrived:
			if r.imposed[body.Call] {
				r.held[body.Call] = message
				continue
			}
		case *pb.Ready:
			if r.imposed[body.Call] {
				continue
			}
		case *pb.Berthed:
			if arrival, held := r.held[body.Call]; held {
				delete(r.held, body.Call)
				inbox = append(inbox, arrival)
			}
		}
		inbox = append(inbox, message)
	}
	in.Inbox = inbox
	return r.Component.Step(in, out)
}
