// Package quay keeps the state of the terminal for a quay policy, which then only has to decide.
//
// A policy sends ships to berths, or to positions on a continuous quay. It gives them cranes by
// number or by name, or sends single cranes to holds. plugins/policy/fcfs.go is one to copy.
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

// Watch follows a step that another policy has decided, so that this one can be its fallback.
func (p *policy) Watch(in core.Input, _ []core.Message) error { return p.terminal.view.Watch(in) }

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
	out.WakeAt(min(t.wake, t.view.NextLapse()))
	return t.refusal
}
