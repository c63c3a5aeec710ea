// Package quay is what the models and policies of the quay level have in common: a policy's view
// of the terminal, the arithmetic of work and opening hours, and the sharing of cranes.
package quay

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Label names a ship in a message.
func Label(call *pb.Call) string {
	if call.GetName() == "" {
		return fmt.Sprintf("ship %q", call.GetId())
	}
	return fmt.Sprintf("ship %q (id %s)", call.Name, call.Id)
}

// Left is the load that a call brings into the run: all of it, unless its work had begun.
func Left(call *pb.Call) float64 { return call.Load - call.GetUnderway().GetDone() }

// Since gives when a step of a call was taken: earlier, if that was before the run began, or else now.
func Since(earlier *int64, now core.Time) core.Time {
	if earlier == nil {
		return now
	}
	return core.Time(*earlier)
}

// Work is a load that is being handled at a steady rate.
type Work struct {
	Remaining float64 // at Since
	PerHour   float64
	Since     core.Time
}

// RemainingAt is the load that is left at t.
func (w Work) RemainingAt(t core.Time) float64 {
	// The conversion stops the compiler from fusing the operations, which it does on some processors only.
	return max(0, w.Remaining-float64(w.PerHour*t.Sub(w.Since).Hours()))
}

// Done is when the work will end, if the rate stays as it is.
func (w Work) Done() core.Time {
	if w.PerHour <= 0 {
		return core.Never
	}
	return w.Since.Add(core.Hours(w.Remaining / w.PerHour))
}

// OpenFrom is the first time, from t on, at which a berth takes ships.
func OpenFrom(berth *pb.Berth, t core.Time) core.Time {
	for moved := true; moved; { // periods may overlap, and come in any order
		moved = false
		for _, closed := range berth.Closed {
			if core.Time(closed.Start) <= t && t < core.Time(closed.End) {
				t, moved = core.Time(closed.End), true
			}
		}
	}
	return t
}

// ClosesAfter is the first time after t at which a berth closes.
func ClosesAfter(berth *pb.Berth, t core.Time) core.Time {
	closes := core.Never
	for _, closed := range berth.Closed {
		if core.Time(closed.Start) > t {
			closes = min(closes, core.Time(closed.Start))
		}
	}
	return closes
}

// PartOfDay says in which of so many equal parts of the day a time lies, from 0.
func PartOfDay(t time.Time, parts int) int { return (60*t.Hour() + t.Minute()) * parts / (24 * 60) }
