// Package sdktest steps a component by hand, so that a test can play the rest of the terminal.
package sdktest

import (
	"errors"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A Harness holds one started component.
type Harness struct {
	t         testing.TB
	component core.Component
	spec      core.Spec
}

// Start starts a component with settings in JSON, seed 1 and UTC. An error fails the test.
// As in a run, each announced call carries the values of the component's expressions.
func Start(t testing.TB, component core.Component, settings string) *Harness {
	t.Helper()
	spec := component.Describe()
	setup := core.Setup{Name: spec.Name, Seed: 1, Settings: []byte(settings), Common: &pb.Common{}}
	startErr := component.Start(setup)
	component, expressionErr := rules.WithExpressions(component, spec, setup)
	if err := errors.Join(startErr, expressionErr); err != nil {
		t.Fatalf("starting %s: %v", spec.Name, err)
	}
	return &Harness{t: t, component: component, spec: spec}
}

// Step is Try for a step that must succeed.
func (h *Harness) Step(now core.Time, mail ...proto.Message) *core.Output {
	h.t.Helper()
	out, err := h.Try(now, mail...)
	if err != nil {
		h.t.Fatalf("%s at %s: %v", h.spec.Name, now, err)
	}
	return out
}

// Try takes one step, with the mail sent by "test". As in a run, the component is given only
// the topics that it reads, and may send only those that it writes.
func (h *Harness) Try(now core.Time, mail ...proto.Message) (*core.Output, error) {
	h.t.Helper()
	in := core.Input{Now: now, Alone: now}
	for i, topic := range sdk.Topics(mail...) {
		if slices.Contains(h.spec.Reads, topic) {
			in.Inbox = append(in.Inbox, core.Message{From: "test", Topic: topic, Body: mail[i]})
		}
	}
	out := &core.Output{Next: core.Never}
	err := h.component.Step(in, out)
	for _, message := range out.Messages {
		if !slices.Contains(h.spec.Writes, message.Topic) {
			h.t.Errorf("%s sent %s, which is not among its Writes", h.spec.Name, message.Topic)
		}
	}
	return out, err
}

// Sent picks the messages of one type from an output.
func Sent[M proto.Message](out *core.Output) []M {
	var sent []M
	for _, message := range out.Messages {
		if body, ok := message.Body.(M); ok {
			sent = append(sent, body)
		}
	}
	return sent
}
