package policy

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/sdk"
)

// fcfs is the terminal's own practice in Cahyono et al., section IV-A: first come, first served,
// with density-based quay crane allocation.
type fcfs struct {
	view  quay.View
	queue quay.Queue
}

func (*fcfs) Describe() core.Spec {
	return quaySpec("fcfs-dbqa", "first come, first served, with cranes in proportion to load", struct{}{})
}

func (*fcfs) Start(setup core.Setup) error { return sdk.ReadSettings(setup, &struct{}{}) }

func (p *fcfs) Step(in core.Input, out *core.Output) error {
	v := &p.view
	if err := v.Update(in); err != nil {
		return err
	}
	for ship, berth := p.next(); ship != nil; ship, berth = p.next() {
		reason := "first to arrive of the ships waiting"
		if ship != v.Waiting[0] {
			reason = "first to arrive of the ships that fit a free berth"
		}
		p.queue.Remove(ship)
		v.OrderBerth(out, ship, berth, reason+"; waited "+hours(v.Now.Sub(ship.Arrival)))
	}
	if v.Reshare {
		claims := make([]quay.Claim, len(v.Working))
		for i, ship := range v.Working {
			claims[i] = quay.Claim{Weight: ship.Load, Min: ship.MinCranes, Max: ship.MaxCranes}
		}
		v.OrderCranes(out, v.Share(claims), "in proportion to the ships' loads")
	}
	return nil
}

// next finds the earliest arrival that fits a free berth, and the first such berth.
func (p *fcfs) next() (*quay.Ship, *quay.Berth) {
	v := &p.view
	for _, ship := range p.queue.Follow(v) {
		p.queue.Put(ship, slices.DeleteFunc(slices.Clone(v.Berths), func(b *quay.Berth) bool { return !ship.Fits(b) }), 0)
	}
	first, _, _ := p.queue.First()
	if first == nil {
		return nil, nil
	}
	// The first with room is the answer, unless a broken crane keeps the others from that room.
	start, _ := slices.BinarySearchFunc(v.Waiting, first.Turn, func(ship *quay.Ship, turn int) int { return ship.Turn - turn })
	for _, ship := range v.Waiting[start:] {
		for _, berth := range v.Berths {
			if berth.Takes(ship) {
				return ship, berth
			}
		}
	}
	return nil, nil
}
