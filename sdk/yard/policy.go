// Package yard keeps the picture of the yard for a policy that stacks containers, which then only has
// to name a pile for each. plugins/policy/yard_lowest.go is one to copy.
//
// A pile is the containers on one row of one bay, and a zone is the piles that one yard crane serves.
// Piles, zones, bays and rows count from 0. A bay is 20 feet long: a 40 foot container lies in an even
// bay and covers the next one too.
package yard

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// NoPile is the answer that gives a container no place. One that is coming then waits, and is asked
// for again when another has left. One that is in the way is set aside, and put back afterwards.
const NoPile = -1

// Policy makes a component, for [sdk.Serve], that calls choose for each container that needs a place.
// The answer is a pile that [Yard.Fits], or [NoPile]. Any other ends the run, as an error does.
//
// Settings is nil, or points to a struct as for [sdk.ReadSettings]. It is filled before the first decision.
func Policy(name, doc string, settings any, choose func(*Yard, Request) (pile int, err error)) core.Component {
	if settings == nil {
		settings = &struct{}{}
	}
	return &policy{
		spec:     core.Spec{Name: name, Doc: doc, Policy: true, Reads: yard.Reads, Writes: yard.Writes, Settings: sdk.Settings(settings)},
		settings: settings, choose: choose,
	}
}

type policy struct {
	spec     core.Spec
	settings any
	choose   func(*Yard, Request) (int, error)
	yard     Yard
	orders   transport.Slab[pb.SlotOrder]
}

func (p *policy) Describe() core.Spec { return p.spec }

func (p *policy) Start(setup core.Setup) error {
	p.yard.seed = setup.Seed
	return sdk.ReadSettings(setup, p.settings)
}

// Watch follows a step that another policy has decided, so that this one can be its fallback.
func (p *policy) Watch(in core.Input, orders []core.Message) error {
	return p.yard.view.Watch(in, orders)
}

func (p *policy) Step(in core.Input, out *core.Output) error {
	view := &p.yard.view
	if err := view.Update(in); err != nil {
		return err
	}
	for _, asked := range view.Requests {
		pile, err := p.choose(&p.yard, Request{Container{asked.Container.Container, asked.Container}, asked.InWayOf})
		if err != nil {
			return err
		}
		if view.Forget(); pile != NoPile {
			if !view.Allows(asked, pile) {
				return p.refusal(asked, pile)
			}
			view.Reserve(asked.Container, int32(pile))
		}
		order := p.orders.New()
		order.Container, order.Pile = asked.Container.Id, int32(pile)
		out.Send(yard.Writes[0], order)
	}
	return nil
}

func (p *policy) refusal(asked yard.Request, pile int) error {
	view, c := &p.yard.view, asked.Container
	switch {
	case pile < 0 || pile >= len(view.Piles):
		return fmt.Errorf("there is no pile %d; they count from 0 to %d", pile, len(view.Piles)-1)
	case !view.Fits(c.Container, int32(pile)):
		return fmt.Errorf("container %d does not fit on pile %d, which is full, or is for another size or area", c.Id, pile)
	}
	return fmt.Errorf("container %d is in the way, and must go to another pile of its zone, not to pile %d", c.Id, pile)
}
