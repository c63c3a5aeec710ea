package policy

import "github.com/quaytwin/quaytwin/core"

// The policies with a Watch method can be a scenario's fallback. Until such a one takes over, it is
// given each step's mail and the other policy's orders, and decides nothing. A policy that is made by
// sdk/quay, sdk/transport or sdk/hinterland has that method already. The rest keep plans of their own
// making, and cannot take up another's.

func (p *planner) Watch(in core.Input, _ []core.Message) error { return p.View.Watch(in) }
func (p *ruleSet) Watch(in core.Input, _ []core.Message) error { return p.view.Watch(in) }

func (p *mpc) Watch(in core.Input, _ []core.Message) error {
	p.view.Update(in)
	return nil
}
