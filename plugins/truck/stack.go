package truck

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// stock is the containers in the stack, which is counted only where a hinterland network fills and
// empties it. A transfer at a stack crane then waits for room for an import, or for an export.
//
// Room is given out only when vehicle and crane are both there. Reserving it sooner could deadlock:
// the last free place might go to a stop that is queued behind another which also needs a place.
type stock struct {
	joined           bool
	imports, exports int64 // with the imports whose transfer is under way
	unreported       int64
	due              agenda[*stop]
	held             []*stop
}

// admit starts the transfers at the stack that can go ahead now.
func (t *terminal) admit() {
	k := &t.stock
	for k.due.next() <= t.now {
		k.held = append(k.held, k.due.pop())
	}
	k.held = slices.DeleteFunc(k.held, func(s *stop) bool {
		switch {
		case s.dropoff && t.hasRoom():
			k.imports++
		case !s.dropoff && k.exports > 0:
			k.exports--
		default:
			return false
		}
		s.admitted = t.now
		t.transfer(s)
		return true
	})
}

func (t *terminal) hasRoom() bool {
	return t.settings.StackCapacity == 0 || t.stock.imports < int64(t.settings.StackCapacity)
}

func (k *stock) flow(flow *pb.StackFlow, out *core.Output) {
	k.imports, k.exports = k.imports-flow.Collected, k.exports+flow.Delivered
	if k.unreported > 0 {
		sdk.Send(out, &pb.Stacked{Imports: k.unreported})
		k.unreported = 0
	}
	out.Sample("stack", "total", core.Int("imports", k.imports), core.Int("exports", k.exports), core.Int("held_up", int64(len(k.held))))
}
