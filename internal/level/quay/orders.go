package quay

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// OrderBerth sends a waiting ship to a berth that takes it, and there to the free place nearest its
// preferred one. The view shows it there at once.
func (v *View) OrderBerth(out *core.Output, ship *Ship, berth *Berth, reason string) {
	position, _ := berth.Room(ship, ship.Numbers[PreferredColumn])
	v.OrderBerthAt(out, ship, berth, position, reason)
}

// OrderBerthAt is OrderBerth to a given position, which only a continuous berth heeds.
func (v *View) OrderBerthAt(out *core.Output, ship *Ship, berth *Berth, position float64, reason string) {
	v.OrderBerthUntil(out, ship, berth, position, nil, reason)
}

// OrderBerthUntil is OrderBerthAt for a ship that is not to leave before a time, unless that is nil.
func (v *View) OrderBerthUntil(out *core.Output, ship *Ship, berth *Berth, position float64, until *int64, reason string) {
	order := &pb.BerthOrder{Call: ship.Id, Berth: berth.Name, Reason: reason, LeaveNotBefore: until}
	if berth.Continuous {
		order.PositionM = &position
	}
	sdk.Send(out, order)
	v.place(ship, berth, position)
}

// Share divides the cranes in service among the claims of the Working ships, as far as they can reach
// them. An inbound ship gets none.
func (v *View) Share(claims []Claim) []int {
	for i, ship := range v.Working {
		if ship.Inbound {
			claims[i] = Claim{}
		}
	}
	return v.WithinReach(Share(v.Cranes, claims))
}

// WithinReach takes from counts for the Working ships the cranes that a broken one keeps away, and
// gives them to ships that they can get to.
func (v *View) WithinReach(counts []int) []int {
	if v.Reach() == nil {
		return counts
	}
	wishes := make([]Gang, len(counts))
	for i, ship := range v.Working {
		wishes[i] = Gang{v.Rail.Hull(ship), ship.Position, counts[i]}
	}
	return v.Reach().Limit(wishes)
}

// CranesDiffer reports whether counts for the Working ships are other than those last ordered.
func (v *View) CranesDiffer(counts []int) bool {
	return !slices.EqualFunc(v.Working, counts, func(ship *Ship, count int) bool { return ship.Cranes == count })
}

// OrderCranes gives each of the Working ships its count of cranes, unless nothing would change.
func (v *View) OrderCranes(out *core.Output, counts []int, reason string) {
	v.Reshare = false
	if !v.CranesDiffer(counts) {
		return
	}
	order := &pb.CraneOrder{Reason: reason}
	for i, ship := range v.Working {
		ship.Cranes, ship.named = counts[i], nil
		order.Shares = append(order.Shares, &pb.CraneShare{Call: ship.Id, Cranes: int32(counts[i])})
	}
	sdk.Send(out, order)
}

// OrderNamedCranes gives each of the Working ships the very cranes named, unless nothing would change.
func (v *View) OrderNamedCranes(out *core.Output, names [][]string, reason string) {
	v.Reshare = false
	same := func(ship *Ship, names []string) bool {
		return ship.Cranes == len(names) && slices.Equal(ship.named, names)
	}
	if slices.EqualFunc(v.Working, names, same) {
		return
	}
	order := &pb.CraneOrder{Reason: reason}
	for i, ship := range v.Working {
		ship.Cranes, ship.named = len(names[i]), slices.Clone(names[i])
		order.Shares = append(order.Shares, &pb.CraneShare{Call: ship.Id, Cranes: int32(ship.Cranes), Names: ship.named})
	}
	sdk.Send(out, order)
}

// RecallCrane takes back a crane's order to a hold that it has not begun.
func (v *View) RecallCrane(out *core.Output, crane int, reason string) {
	v.Rail.Holding[crane] = Holding{}
	sdk.Send(out, &pb.HoldOrder{Crane: v.Rail.Names[crane], Reason: reason})
}

// OrderHold sends a crane of the rail to a hold. Both count from 0.
func (v *View) OrderHold(out *core.Output, ship *Ship, hold, crane int, reason string) {
	v.Rail.Holding[crane] = Holding{Ship: ship, Hold: hold}
	sdk.Send(out, &pb.HoldOrder{Call: ship.Id, Hold: int32(hold), Crane: v.Rail.Names[crane], Reason: reason})
}
