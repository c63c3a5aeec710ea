package traffic

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	pb "github.com/quaytwin/quaytwin/proto"
)

// announcement adds the past of a ship that is in port when the run begins.
func (t *Traffic) announcement(call *calllog.Call, index int) *pb.Call {
	known := Announcement(call, index)
	if t.resumed == nil || core.At(call.Arrival) > *t.resumed {
		return known
	}
	known.Underway = &pb.Underway{Arrived: call.Arrival.UnixNano()}
	lies := call.Alongside
	if lies == nil {
		return known
	}
	known.Underway.Berthed, known.Underway.Done = new(lies.Berthed.UnixNano()), lies.Done
	if !lies.WorkEnded.IsZero() {
		known.Underway.WorkEnded = new(lies.WorkEnded.UnixNano())
	}
	if lies.Done > 0 {
		known.Holds = nil
		for _, load := range call.Holds { // which holds have been worked is not known
			known.Holds = append(known.Holds, load*(call.Load-lies.Done)/call.Load)
		}
	}
	return known
}

func imposed(call *calllog.Call) *pb.Imposed {
	if lies := call.Alongside; lies != nil {
		return &pb.Imposed{Call: call.ID, Berth: lies.Berth, PositionM: lies.PositionM}
	}
	return &pb.Imposed{Call: call.ID, Berth: call.Berth, PositionM: call.Position}
}
