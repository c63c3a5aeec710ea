package yardlevel

import (
	"strconv"

	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// slotOrder is what the decision log calls the yard policy's order.
const slotOrder = "slot"

// Decision implements twin.Level.
func (Level) Decision(body any, everyMove bool) *results.Decision {
	order, is := body.(*pb.SlotOrder)
	if !is || !everyMove {
		return nil
	}
	place := " has no room"
	if order.Pile >= 0 {
		place = " to pile " + strconv.Itoa(int(order.Pile))
	}
	return &results.Decision{Order: slotOrder, Reason: "container " + strconv.FormatInt(order.Container, 10) + place}
}
