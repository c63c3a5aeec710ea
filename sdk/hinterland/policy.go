// Package hinterland keeps the state of the inland network for a policy that routes containers and
// trucks, which then only has to decide. plugins/policy/direct_truck.go is one to copy.
//
// The network moves in steps of a fixed length. In each a policy says what it would like to move, and
// that is cut down to what the trucks, cranes, roads and storage allow. Nodes, roads, links, outlets,
// commodities and truck types are indices into the lists of the [Network].
package hinterland

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/sdk"
)

// Policy makes a component, for [sdk.Serve], that calls decide at the start of each step of the
// network. An error ends the run.
//
// Settings is nil, or points to a struct as for [sdk.ReadSettings]. It is filled before the first decision.
func Policy(name, doc string, settings any, decide func(*Network) error) core.Component {
	if settings == nil {
		settings = &struct{}{}
	}
	return &policy{
		spec:     core.Spec{Name: name, Doc: doc, Policy: true, Reads: hinterland.Reads, Writes: hinterland.Writes, Settings: sdk.Settings(settings)},
		settings: settings, decide: decide,
	}
}

type policy struct {
	spec     core.Spec
	settings any
	decide   func(*Network) error
	view     hinterland.View
	seed     uint64
}

func (p *policy) Describe() core.Spec { return p.spec }

func (p *policy) Start(setup core.Setup) error {
	p.seed = setup.Seed
	return sdk.ReadSettings(setup, p.settings)
}

// Watch follows a step that another policy has decided, so that this one can be its fallback.
func (p *policy) Watch(in core.Input, _ []core.Message) error {
	p.view.Update(in)
	return nil
}

func (p *policy) Step(in core.Input, out *core.Output) error {
	if !p.view.Update(in) {
		return nil
	}
	n := &Network{Network: p.view.Network, state: p.view.State, now: in.Now, seed: p.seed, wish: hinterland.NewOrder(p.view.Network)}
	_, n.arriving = hinterland.Arrivals(n.Network, n.state)
	if err := p.decide(n); err != nil {
		return err
	}
	if n.refusal == nil {
		p.view.Order(out, n.wish)
	}
	return n.refusal
}
