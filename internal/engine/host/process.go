package host

import (
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Process is a component that runs in a plugin process. Like any component, it is for one
// goroutine at a time; to interrupt it, cancel the context that it was launched with.
type Process struct {
	*session
	member int
	spec   core.Spec
	usage  Usage
}

// Usage is what a component has taken so far.
type Usage struct {
	Steps, RoundTrips int64
	// Computing is as the plugin reports it, or else the whole of its round trips. Transit is the
	// rest of them.
	Computing, Transit time.Duration
	Restarts           int
}

// Usage returns the steps and the time that the component has taken so far.
func (p *Process) Usage() Usage {
	p.usage.Restarts = p.restarts
	return p.usage
}

// Describe returns what the plugin said of itself when it was launched.
func (p *Process) Describe() core.Spec { return p.spec }

// Start gives the plugin its settings and seed.
func (p *Process) Start(setup core.Setup) error {
	start, err := wire.EncodeSetup(setup)
	if err != nil {
		return err
	}
	return p.ask(&pb.Request{Member: uint32(p.member), Kind: &pb.Request_Start{Start: start}}, func(reply *pb.Reply, _ time.Duration) error {
		if reply.GetStarted() == nil {
			return wrongKind("start", reply)
		}
		return nil
	})
}

// ReadOutside tells a group, before its first step, which topics the other components of the run read.
func (p *Process) ReadOutside(topics []string) {
	p.readOutside, p.topics = nil, make([][]wire.Topic, len(p.members))
	for i, member := range p.members {
		p.topics[i] = wire.Topics(member.spec.Writes, topics)
		for _, topic := range p.topics[i] {
			if topic.ReadOutside {
				p.readOutside = append(p.readOutside, topic.Name)
			}
		}
	}
}

// Step gives the output of one step, with no round trip where the plugin has taken it already.
func (p *Process) Step(in core.Input, out *core.Output) (err error) {
	if p.groupSteps.Paused() {
		if err := p.fetchNextBatch(); err != nil {
			return err
		}
	}
	switch p.usage.Steps++; {
	case p.groupSteps.More():
		return p.failOn(p.groupSteps.Next(p.member, in.Now, out))
	case len(p.ahead) == 0 && p.failure == nil:
		return p.fetchSteps(in, out)
	case in.Now != p.due || len(in.Inbox) > 0:
		return fmt.Errorf("the plugin was told that it was alone and ran ahead to %s, "+
			"but is now stepped at %s with %d messages", p.due, in.Now, len(in.Inbox))
	case len(p.ahead) == 0:
		return wire.DecodeFailure(p.failure)
	}
	err = wire.DecodeOutput(p.ahead[0], out)
	p.ahead, p.due = p.ahead[1:], out.Next
	return p.failOn(err)
}

// failOn ends the plugin if a step that it took ahead has a fault. It does nothing for nil.
func (p *Process) failOn(fault error) error {
	if fault == nil {
		return nil
	}
	p.ahead, p.failure, p.groupSteps = nil, nil, wire.AheadReader{}
	return p.link.failProtocol(fault)
}

func (p *Process) fetchSteps(in core.Input, out *core.Output) error {
	inbox, err := wire.EncodeMessages(in.Inbox)
	if err != nil {
		return err
	}
	step := &pb.Step{Now: int64(in.Now), Inbox: inbox, Alone: int64(in.Alone), ReadOutside: p.readOutside, SampleColumns: len(p.members) > 1}
	blank, gaveOutput := *out, false
	err = p.ask(&pb.Request{Member: uint32(p.member), Kind: &pb.Request_Step{Step: step}}, func(reply *pb.Reply, took time.Duration) error {
		stepped := reply.GetStepped()
		if stepped == nil {
			return wrongKind("step", reply)
		}
		p.account(stepped.Computed, took)
		*out = blank // an earlier try may have got half way
		gaveOutput = len(stepped.Outputs) > 0
		return p.take(stepped, in, out)
	})
	if err == nil && !gaveOutput {
		return wire.DecodeFailure(p.failure)
	}
	return err
}

func (p *Process) fetchNextBatch() error {
	return p.ask(&pb.Request{Kind: &pb.Request_Onward{Onward: &pb.Onward{}}}, func(reply *pb.Reply, took time.Duration) error {
		if reply.GetStepped().GetAhead() == nil {
			return wrongKind("onward", reply)
		}
		p.account(reply.GetStepped().Computed, took)
		groupSteps, err := p.groupSteps.Then(reply.GetStepped().Ahead)
		if err == nil {
			p.groupSteps = groupSteps
		}
		return err
	})
}

// take checks a reply, gives its first step, and holds the rest until the clock asks for them.
func (p *Process) take(stepped *pb.Stepped, in core.Input, out *core.Output) (err error) {
	if err := checkSteps(stepped, in); err != nil {
		return err
	}
	if len(p.members) > 1 && len(stepped.Outputs) > 1 {
		return errors.New("a group gives one output, and its further steps in ahead")
	}
	var groupSteps wire.AheadReader
	if len(stepped.Outputs) > 0 {
		err = wire.DecodeOutput(stepped.Outputs[0], out)
	}
	if err == nil && stepped.Ahead != nil {
		groupSteps, err = wire.ReadAhead(stepped.Ahead, p.topics, in.Now, in.Alone)
	}
	if err == nil {
		p.ahead, p.failure = stepped.Outputs[min(1, len(stepped.Outputs)):], stepped.Failure
		p.due, p.groupSteps = out.Next, groupSteps
	}
	return err
}

func (p *Process) account(computed []int64, took time.Duration) {
	p.usage.RoundTrips++
	if len(computed) != len(p.members) {
		p.usage.Computing += took
		return
	}
	for i, spent := range computed {
		p.members[i].usage.Computing += time.Duration(spent)
		took -= time.Duration(spent)
	}
	p.usage.Transit += max(took, 0) // a group computes while the host reads, too
}

// Close ends the plugin and whatever it has started, and returns once they have gone. It may be
// called again. How the plugin exits is no error: only a socket that cannot be removed is one, or a
// reply that is left over. Under [Keep], the process may stay for another run instead.
func (p *Process) Close() error {
	p.journal.close()
	if p.command.keeper != nil {
		return p.release()
	}
	return p.link.close()
}
