// Package transport keeps the work in hand for a policy that dispatches the terminal's vehicles, which
// then only has to say which vehicle carries which container. plugins/policy/greedy.go is one to copy.
//
// A policy need not think of breakdowns. Jobs that one holds up are taken back and offered again, and
// no job or vehicle is offered while it would wait for a repair.
//
// Vehicles and cranes count from 0. A place is where a crane meets vehicles: first the quay cranes,
// then the stack cranes.
package transport

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/sdk"
)

// Policy makes a component, for [sdk.Serve], that calls decide whenever something has happened at
// the terminal while a job needs a vehicle. An error ends the run.
//
// Settings is nil, or points to a struct as for [sdk.ReadSettings]. It is filled before the first decision.
func Policy(name, doc string, settings any, decide func(*Terminal) error) core.Component {
	if settings == nil {
		settings = &struct{}{}
	}
	return &policy{
		spec:     core.Spec{Name: name, Doc: doc, Policy: true, Reads: transport.Reads, Writes: transport.Writes, Settings: sdk.Settings(settings)},
		settings: settings, decide: decide, terminal: Terminal{wake: core.Never},
	}
}

type policy struct {
	spec     core.Spec
	settings any
	decide   func(*Terminal) error
	terminal Terminal
}

func (p *policy) Describe() core.Spec { return p.spec }

func (p *policy) Start(setup core.Setup) error {
	p.terminal.seed = setup.Seed
	return sdk.ReadSettings(setup, p.settings)
}

// Watch follows a step that another policy has decided, so that this one can be its fallback.
func (p *policy) Watch(in core.Input, orders []core.Message) error {
	return p.terminal.view.Watch(in, orders)
}

func (p *policy) Step(in core.Input, out *core.Output) error {
	t := &p.terminal
	// The answer to a recall comes in the same instant, and the decision waits for it.
	if err := t.view.Update(in); err != nil || t.view.Recall(out) {
		return err
	}
	t.view.TakeOver()
	t.out, t.reason, t.orders = out, "the policy before this one had them picked up", 0
	if t.view.Unordered() > 0 || t.wake <= in.Now {
		t.wake = core.Never
		if err := p.decide(t); err != nil {
			return err
		}
	}
	t.send()
	out.WakeAt(t.wake)
	return t.refusal
}
