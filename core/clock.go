// Package core is the discrete-event clock. It orders the steps of components and carries
// messages between them, and it knows nothing of ports, processes or files.
package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxRounds is how many rounds an instant may take before the clock calls it a loop.
const maxRounds = 20_000

// An Observer watches a run from outside. No component knows of it.
type Observer interface {
	// Stepped is given what one step gave, and may not keep out or its two slices.
	Stepped(now Time, out *Output) error
	// Settled says that nothing more will happen at this instant.
	Settled(now Time) error
}

// StepError says which component failed, and when.
type StepError struct {
	Component string
	At        Time
	Err       error
}

func (e *StepError) Error() string { return fmt.Sprintf("%s at %s: %v", e.Component, e.At, e.Err) }

func (e *StepError) Unwrap() error { return e.Err }

// A Clock runs components through simulated time. The zero value is ready to use.
type Clock struct {
	models, policies []*member
	all              []*member
	observers        []Observer
	now              Time
	out              Output
	// The member or the observer that is being called, to be named if it panics.
	stepping  *member
	observing Observer
}

// member is a component with the clock's notes on it.
type member struct {
	Component
	name    string
	spec    Spec
	readers [][]reader // for each of spec.Writes
	inbox   []Message
	woken   bool // by mail that cannot wait
	next    Time
	busy    bool
	round   int     // the last round in which it stepped
	leader  *member // the first of its group, or else itself

	undescribed error // the panic of its Describe, which Run reports
}

// A reader is a member that reads a topic, at once or later.
type reader struct {
	*member
	wakes bool
}

func (m *member) due(now Time) bool { return m.next <= now || m.woken }

// Add joins a started component to the run. Within a round, components step in the order in
// which they were added, and each is given what the ones before it have just sent.
func (c *Clock) Add(name string, component Component) {
	m := &member{Component: component, name: name}
	m.undescribed = Catch(func() error { m.spec = component.Describe(); return nil })
	m.leader, c.all = m, append(c.all, m)
	if m.spec.Policy {
		c.policies = append(c.policies, m)
	} else {
		c.models = append(c.models, m)
	}
}

// Group says that components which have been added run ahead together, so that each is alone for as
// long as no other than these will step. It changes nothing but [Input.Alone].
func (c *Clock) Group(names ...string) {
	var leader *member
	for _, m := range c.all {
		if slices.Contains(names, m.name) {
			leader = cmp.Or(leader, m)
			m.leader = leader
		}
	}
}

// Observe attaches an observer. Observers are called in the order in which they were attached.
func (c *Clock) Observe(o Observer) { c.observers = append(c.observers, o) }

// Run steps every component at start, and goes on from instant to instant until no component is
// busy or none has anything left to do. A panic in a component or an observer ends the run with a
// [StepError] that wraps a [PanicError].
func (c *Clock) Run(ctx context.Context, start Time) error {
	for _, m := range c.all {
		if m.undescribed != nil {
			return &StepError{Component: m.name, At: start, Err: m.undescribed}
		}
	}
	var err error
	// Recovering once for the whole run adds nothing to the cost of a step.
	if panicked := Catch(func() error { err = c.run(ctx, start); return nil }); panicked != nil {
		return &StepError{Component: c.calling(), At: c.now, Err: panicked}
	}
	return err
}

// calling names the component or observer that was called last.
func (c *Clock) calling() string {
	switch {
	case c.observing != nil:
		return "the observer " + strings.TrimPrefix(fmt.Sprintf("%T", c.observing), "*")
	case c.stepping != nil:
		return c.stepping.name
	}
	return "the clock"
}

func (c *Clock) run(ctx context.Context, start Time) error {
	c.connect(start)
	for c.now = start; c.now != Never; c.now = c.nextInstant() {
		if err := c.settle(ctx); err != nil {
			return err
		}
		for _, o := range c.observers {
			c.observing = o
			if err := o.Settled(c.now); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Clock) connect(start Time) {
	for _, writer := range c.all {
		writer.next = start
		writer.readers = make([][]reader, len(writer.spec.Writes))
		for i, topic := range writer.spec.Writes {
			for _, m := range c.all {
				if m != writer && slices.Contains(m.spec.Reads, topic) {
					writer.readers[i] = append(writer.readers[i], reader{m, !slices.Contains(m.spec.Defers, topic)})
				}
			}
		}
	}
}

func (c *Clock) nextInstant() Time {
	next, busy := Never, false
	for _, m := range c.all {
		next, busy = min(next, m.next), busy || m.busy
	}
	if !busy {
		return Never
	}
	return next
}

// settle runs rounds until the instant is quiet. Policies get a round only when no model is
// due, so that they see all of what happened at this instant together.
func (c *Clock) settle(ctx context.Context) error {
	for round := 1; round <= maxRounds; round++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		stepped, err := c.sweep(c.models, round)
		if err == nil && !stepped {
			stepped, err = c.sweep(c.policies, round)
		}
		if err != nil || (!stepped && !c.wakeForDeferred()) {
			return err
		}
	}
	return c.loopError()
}

func (c *Clock) wakeForDeferred() (woken bool) {
	for _, m := range c.all {
		m.woken = len(m.inbox) > 0
		woken = woken || m.woken
	}
	return woken
}

func (c *Clock) sweep(members []*member, round int) (stepped bool, err error) {
	for _, m := range members {
		if !m.due(c.now) {
			continue
		}
		stepped, m.round = true, round
		c.stepping, c.observing = m, nil
		if err := c.step(m); err != nil {
			return true, &StepError{Component: m.name, At: c.now, Err: err}
		}
		for _, o := range c.observers {
			c.observing = o
			if err := o.Stepped(c.now, &c.out); err != nil {
				return true, err
			}
		}
	}
	return stepped, nil
}

func (c *Clock) step(m *member) error {
	c.out.Reset()
	if err := m.Step(Input{Now: c.now, Inbox: m.inbox, Alone: c.aloneUntil(m)}, &c.out); err != nil {
		return err
	}
	if c.out.Next < c.now {
		return fmt.Errorf("asked for a step in the past, at %s", c.out.Next)
	}
	m.inbox, m.woken, m.next, m.busy = m.inbox[:0], false, c.out.Next, c.out.Busy
	for i := range c.out.Messages {
		message := &c.out.Messages[i]
		message.From = m.name
		topic := slices.Index(m.spec.Writes, message.Topic) // for so few, quicker than a map
		if topic < 0 {
			return fmt.Errorf("sent %s, which is not among the messages that it says it writes", message.Topic)
		}
		for _, reader := range m.readers[topic] {
			reader.inbox = appendMessage(reader.inbox, m.name, message.Topic, message.Body)
			reader.woken = reader.woken || reader.wakes
		}
	}
	return nil
}

// aloneUntil is now if another component is due or has mail, and else the first time at which one outside m's
// group may step.
func (c *Clock) aloneUntil(m *member) Time {
	until := Never
	for _, other := range c.all {
		if other == m {
			continue
		}
		if other.next <= c.now || len(other.inbox) > 0 {
			return c.now
		}
		if other.leader != m.leader {
			until = min(until, other.next)
		}
	}
	return until
}

// ErrLoop is the cause of a run that cannot get past an instant.
var ErrLoop = errors.New("the instant does not settle")

func (c *Clock) loopError() error {
	var names []string
	for _, m := range c.all {
		if m.round > maxRounds/2 {
			names = append(names, m.name)
		}
	}
	return fmt.Errorf("%w: at %s, still stepping after %d rounds: %s",
		ErrLoop, c.now, maxRounds, strings.Join(names, ", "))
}
