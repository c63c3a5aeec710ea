package yard

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// landside is what the yard keeps for a hinterland network, which counts containers and does not name them.
type landside struct {
	joined bool
	// collectable are the imports that it has yet to collect, oldest first, and deliverable the exports that it has yet to bring.
	collectable, deliverable []*box
	unreported               int64
}

func (m *model) wantTruck(b *box, at core.Time) *pb.TruckWanted {
	wanted := m.messages.truckWanted.New()
	wanted.Container, wanted.Pickup, wanted.Time = b.Id, b.stage == stowed, int64(max(at, m.now))
	sdk.Send(m.out, wanted)
	return wanted
}

// wantPickup arranges for a container that has just been stowed to be taken away by land.
func (m *model) wantPickup(b *box) {
	switch {
	case m.joined && b.entry == pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP:
		m.collectable = append(m.collectable, b)
		m.unreported++
	case b.pile == yard.NoPile: // it is collected from the depot
	case b.row != nil:
		at, exact := b.row.out, true
		if at == core.Never {
			at, exact = min(b.row.in, m.now).Add(m.dwellOf(b, m.dwells.imports)), b.row.dwell >= 0
		}
		wanted := m.wantTruck(b, at)
		wanted.Exact, wanted.Booked = exact || b.row.booked, b.row.booked
	case b.entry == pb.YardMoveKind_YARD_MOVE_KIND_START:
		m.wantTruck(b, b.leaves)
	default:
		m.wantTruck(b, m.now.Add(m.dwellOf(b, m.dwells.imports)))
	}
}

func (m *model) truckInside(truck *pb.TruckInside) error {
	brings, takes := m.boxes.Get(truck.Brings), m.boxes.Get(truck.Takes)
	if truck.Takes != 0 && (takes == nil || takes.stage != stowed || takes.outbound) {
		return fmt.Errorf("a truck has come for container %d, which is not in the yard for one", truck.Takes)
	}
	v := visit{truck.Visit, truck.Takes}
	switch {
	case truck.Brings == 0:
		m.driveOn(v)
	case brings == nil || brings.stage != expected:
		return fmt.Errorf("a truck has brought container %d, which the yard does not expect", truck.Brings)
	default:
		brings.visit = v
		m.findRoom(brings, pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND)
	}
	return nil
}

// truckHasPlace sends a truck to the crane at its container's place. It needs none for the overflow depot.
func (m *model) truckHasPlace(b *box) {
	if b.pile == yard.NoPile {
		m.stow(b, m.zoneOf(b))
		m.driveOn(b.visit)
		return
	}
	m.enqueue(m.zoneOf(b), task{box: b, job: noJob, visit: b.visit})
}

// servedTruck ends a task that has no vehicle.
func (m *model) servedTruck(t *task, crane int32) {
	if t.box.stage == stowed {
		m.takeOut(t.box, pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND, crane)
	} else {
		m.stow(t.box, crane)
	}
	if t.visit.id != 0 {
		m.driveOn(t.visit)
	}
}

// driveOn sends a truck to the container that it takes, or else back to the gate.
func (m *model) driveOn(v visit) {
	if b := m.boxes.Get(v.takes); b != nil {
		m.enqueue(m.zoneOf(b), task{box: b, job: noJob, visit: visit{id: v.id}})
		return
	}
	served := m.messages.truckServed.New()
	served.Visit = v.id
	sdk.Send(m.out, served)
}

func (m *model) checkNetwork() error {
	switch {
	case !m.joined:
	case m.settings.TransshipmentShare > 0:
		return sdk.Mistake("transshipment_share", "cannot be set with hinterland.port, whose network carries all of the ships' containers")
	case slices.ContainsFunc(m.rows, func(r row) bool { return r.from != "" || r.to != "" }):
		return sdk.Mistake("containers_file", "cannot name ships with hinterland.port, whose network carries all of the ships' containers")
	}
	return nil
}

// networkMoved calls a truck, a barge or a train for each container that the network has collected or delivered.
func (m *model) networkMoved(flow *pb.StackFlow) {
	call := func(queue []*box, count, offRoad int64) []*box {
		count = min(count, int64(len(queue)))
		for i, b := range queue[:count] {
			if b.stage != stowed || b.pile != yard.NoPile {
				wanted := m.wantTruck(b, m.now)
				wanted.Exact, wanted.OffRoad = true, int64(i) < offRoad
			}
		}
		clear(queue[:count])
		return queue[count:]
	}
	m.collectable = call(m.collectable, flow.Collected, flow.CollectedOffRoad)
	m.deliverable = call(m.deliverable, flow.Delivered, flow.DeliveredOffRoad)
	if m.unreported > 0 {
		sdk.Send(m.out, &pb.Stacked{Imports: m.unreported})
		m.unreported = 0
	}
}
