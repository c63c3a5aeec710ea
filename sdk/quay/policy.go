// Package quay keeps the state of the terminal for a quay policy, which then only has to decide.
//
// It covers berthing and the number of cranes on each ship. A policy that places ships or cranes
// to the metre, or works hold by hold, is a [core.Component] that reads the messages itself.
package quay

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/sdk"
)

// Policy makes a component, for [sdk.Serve], that calls decide whenever something has happened at
// the terminal, other than what the policy itself has just ordered. An error ends the run.
//
// Settings is nil, or points to a struct as for [sdk.ReadSettings]. It is filled before the first decision.
func Policy(name, doc string, settings any, decide func(*Terminal) error) core.Component {
	if settings == nil {
		settings = &struct{}{}
	}
	return &policy{
		spec:     core.Spec{Name: name, Doc: doc, Policy: true, Reads: quay.Reads, Writes: quay.Writes, Settings: sdk.Settings(settings)},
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

func (p *policy) Step(in core.Input, out *core.Output) error {
	t := &p.terminal
	if err := t.view.Update(in); err != nil {
		return err
	}
	if t.view.News || t.wake <= in.Now {
		t.out, t.wake = out, core.Never
		if err := p.decide(t); err != nil {
			return err
		}
	}
	out.WakeAt(t.wake)
	return t.refusal
}
