// Package yard models the container yard: its blocks, its cranes and the cargo that passes through.
package yard

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/byid"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Models gives a fresh copy of each model of the yard.
func Models() []core.Component { return []core.Component{&model{}} }

// model is a yard of blocks, in which each container has a slot.
type model struct {
	settings settings
	dwells   dwells
	luck     luck
	plan     *pb.YardPlan

	now, start core.Time
	out        *core.Output
	steps      int
	// agenda has the ends of the cranes' moves. Everything rarer is in diary, which keeps agenda small.
	agenda, diary transport.Heap[func()]

	boxes  byid.Map[box]
	lastID int64
	stacks
	cranes
	fleet
	landside
	listed
	recorder
	// starters are the containers that are in the yard as the run begins, until they are given places.
	starters []*box
	messages slabs
}

// slabs hand out the messages that are sent for every container.
type slabs struct {
	slotWanted     transport.Slab[pb.SlotWanted]
	rehandleWanted transport.Slab[pb.RehandleWanted]
	moves          transport.Slab[pb.YardMove]
	lifts          transport.Slab[pb.Lift]
	ready          transport.Slab[pb.YardCraneReady]
	truckWanted    transport.Slab[pb.TruckWanted]
	truckServed    transport.Slab[pb.TruckServed]
}

func (m *model) Describe() core.Spec {
	return core.Spec{
		Name: "blocks", Doc: "blocks of stacked containers, with cranes that serve ships' vehicles and road trucks",
		Reads: sdk.Topics(&pb.Announced{}, &pb.Manifest{}, &pb.Departed{}, &pb.QuayCycles{}, &pb.LiftsWanted{}, &pb.Job{}, &pb.AtYardCrane{},
			&pb.Handover{}, &pb.Recovered{}, &pb.Withdrawn{}, &pb.SlotOrder{}, &pb.TruckInside{}, &pb.Network{}, &pb.StackFlow{}),
		Defers: sdk.Topics(&pb.Job{}),
		Writes: sdk.Topics(&pb.YardMove{}, &pb.SlotWanted{}, &pb.YardCraneReady{}, &pb.TruckWanted{}, &pb.TruckServed{}, &pb.RehandleWanted{},
			&pb.LiftsGiven{}, &pb.YardPlan{}, &pb.Rolled{}, &pb.YardCount{}, &pb.Stacked{}),
		Settings: sdk.Settings(defaults),
	}
}

func (m *model) Start(setup core.Setup) error {
	*m = model{settings: defaults, luck: luck(core.Stream(setup.Seed, "cargo").Uint64())}
	s := &m.settings
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	var dwellErr, planErr error
	m.dwells, dwellErr = s.DwellDays.read()
	m.plan, planErr = layOut(s.Blocks)
	if err := errors.Join(s.check(), dwellErr, planErr); err != nil {
		return err
	}
	if sdk.Common(setup).Typical {
		s.Spread = 0
	}
	m.stacks, m.recorder = newStacks(m.plan, s.MaxFill), recorder{everyMove: sdk.Common(setup).EveryMove}
	m.fleet = fleet{ships: map[string]*ship{}}
	m.plan.Cycle = m.expectedCycle()
	return errors.Join(m.buildCranes(setup.Seed), m.readTable(setup))
}

func (m *model) Step(in core.Input, out *core.Output) error {
	if m.unanswered > 0 && in.Now > m.now {
		return fmt.Errorf("the yard policy left %d containers without a SlotOrder at %s", m.unanswered, m.now)
	}
	m.now, m.out = in.Now, out
	// The first step gives the plan. The cargo waits for the second, in the same instant, by when
	// every other model has said that it is there.
	if m.steps++; m.steps == 1 {
		m.start = in.Now
		sdk.Send(out, m.plan)
		out.WakeAt(in.Now)
	}
	for i := range in.Inbox {
		if err := m.receive(in.Inbox[i].Body); err != nil {
			return err
		}
	}
	if m.steps == 1 {
		return nil
	}
	if err := m.takeBookings(); err != nil {
		return err
	}
	for m.diary.Next() <= m.now {
		m.diary.Pop()()
	}
	for m.agenda.Next() <= m.now {
		m.agenda.Pop()()
	}
	m.giveLifts()
	m.record()
	out.WakeAt(min(m.agenda.Next(), m.diary.Next(), m.nextRecord))
	out.Busy = m.agenda.Next() != core.Never || m.liftsHeld+m.trucksHeld > 0 || m.awaitsRepair() || (!m.hasShips && m.unfinished > 0)
	return nil
}

func (m *model) receive(body any) error {
	switch body := body.(type) {
	case *pb.Job:
		*m.jobs.Add() = job{container: body.Container, zone: body.Stack, loading: body.Loading}
	case *pb.AtYardCrane:
		return m.vehicleAtCrane(body)
	case *pb.Handover:
		m.handedOver(body)
	case *pb.SlotOrder:
		return m.follow(body)
	case *pb.TruckInside:
		return m.truckInside(body)
	case *pb.LiftsWanted:
		return m.liftsWanted(body)
	case *pb.Recovered:
		m.recovered(body.Job)
	case *pb.Withdrawn:
		m.dropJob(body.Job)
	case *pb.Announced:
		m.ships[body.Call.Id] = &ship{call: body.Call, eta: core.Time(body.Call.Eta), patience: m.settings.OverflowAfter}
	case *pb.Manifest:
		m.manifests = append(m.manifests, body)
	case *pb.Departed:
		m.departed(body.Call)
	case *pb.QuayCycles:
		m.hasShips = true
	case *pb.Network:
		m.joined = body.AtPort
	case *pb.StackFlow:
		m.networkMoved(body)
	}
	return nil
}

// takeBookings makes the cargo of the ships that have just been announced, and at the start all the rest.
func (m *model) takeBookings() error {
	first := m.steps == 2
	if !first && len(m.manifests) == 0 {
		return nil
	}
	if first {
		m.startCranes()
		m.sampleLayout()
		if err := errors.Join(m.checkNetwork(), m.startTable()); err != nil {
			return err
		}
	}
	slices.SortStableFunc(m.manifests, func(a, b *pb.Manifest) int { return cmp.Compare(a.Eta, b.Eta) })
	for _, manifest := range m.manifests {
		if err := m.book(manifest); err != nil {
			return err
		}
	}
	m.manifests = m.manifests[:0]
	if m.hasShips && len(m.rows) > 0 {
		m.out.Sample("yard_table", "total", core.Int("unclaimed", int64(m.unclaimed)))
	}
	if first {
		m.fill()
	}
	m.placeStarters()
	return nil
}

// follow takes the policy's answer to a SlotWanted or a RehandleWanted.
func (m *model) follow(order *pb.SlotOrder) error {
	b := m.boxes.Get(order.Container)
	switch {
	case b == nil || !b.asked:
		return fmt.Errorf("the yard policy gave a place to container %d, for which none was asked", order.Container)
	case order.Pile < yard.NoPile || int(order.Pile) >= len(m.piles):
		return fmt.Errorf("the yard policy sent container %d to pile %d, and the piles are 0 to %d", b.Id, order.Pile, len(m.piles)-1)
	case order.Pile != yard.NoPile && !m.room.Fits(b.Container, order.Pile):
		return fmt.Errorf("the yard policy sent container %d to %s, where it does not fit", b.Id, m.pileName(order.Pile))
	}
	b.asked = false
	m.unanswered--
	if b.stage == stowed {
		return m.rehandle(b, order.Pile)
	}
	m.answered(b, order.Pile)
	return nil
}
