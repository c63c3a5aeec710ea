package host

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A session is a plugin over the whole of a run, which may take several processes one after another.
//
// What a component gives is a function of its inputs. So a new process that is sent all the earlier
// requests is in the state in which the old one was lost, and the run goes on as if nothing had happened.
type session struct {
	ctx      context.Context
	command  Command
	link     *link
	members  []*Process
	journal  journal
	restarts int
	// released says that the run is over, and that link may be serving another.
	released bool

	// The steps that the plugin has taken and the clock has not yet asked for: their outputs,
	// the failure of the step after those, and the time of the first.
	ahead   []*pb.Output
	failure *pb.Failure
	due     core.Time

	// groupSteps are the steps that a group has taken ahead. topics and readOutside are needed to read
	// them.
	groupSteps  wire.AheadReader
	topics      [][]wire.Topic
	readOutside []string
}

func newSession(ctx context.Context, command Command, l *link, specs []core.Spec) *session {
	s := &session{ctx: ctx, command: command, link: l}
	for i, spec := range specs {
		s.members = append(s.members, &Process{session: s, member: i, spec: spec})
	}
	return s
}

// ask sends a request until take accepts its reply, or the plugin has used up its restarts. A failure
// that the plugin itself reports is not tried again: it would only come again.
func (s *session) ask(request *pb.Request, take func(reply *pb.Reply, took time.Duration) error) error {
	if s.released {
		return errClosed
	}
	if s.link.life.Err() != nil { // it has been closed, or given up
		return s.link.fail(context.Cause(s.link.life))
	}
	err := s.try(request, take)
	for tries := 0; err != nil && s.link.life.Err() != nil && s.ctx.Err() == nil && s.command.Restarts > 0; tries++ {
		if tries == s.command.Restarts {
			return fmt.Errorf("given up after plugin_restarts = %d: %w", tries, err)
		}
		cause, _, _ := strings.Cut(err.Error(), "\n")
		slog.Warn("starting a plugin again", "plugin", s.command.Name, "cause", cause)
		s.restarts++
		again := s.restart()
		switch {
		case again == nil:
			err = s.try(request, take)
		case errors.Is(again, errNoReplay):
			_ = s.link.fail(again) // which only adds the new process's output
			return fmt.Errorf("%w\nIt had to be started again because of this: %w", again, err)
		case mistake.Is(again):
			return again
		default:
			err = again
		}
	}
	return err
}

func (s *session) try(request *pb.Request, take func(*pb.Reply, time.Duration) error) error {
	began := time.Now()
	reply, err := s.link.exchange(request)
	if err != nil {
		return err
	}
	if err := take(reply, time.Since(began)); err != nil {
		return s.link.failProtocol(err)
	}
	if s.command.Restarts > 0 {
		requestBytes, replyBytes := s.link.stream.Encoded(request, reply)
		s.journal.add(requestBytes, reply.GetStepped(), digestOf(0, replyBytes))
	}
	return nil
}

var errNoReplay = errors.New("the plugin cannot be brought back")

// restart starts a new process, and takes it through the journal.
func (s *session) restart() error {
	l, specs, err := launch(s.ctx, s.command, len(s.members))
	if err != nil {
		return err
	}
	s.link = l
	for i, spec := range specs {
		if !reflect.DeepEqual(spec, s.members[i].spec) {
			return fmt.Errorf("%w: it now describes itself otherwise", errNoReplay)
		}
	}
	var reached core.Time
	for e, err := range s.journal.entries() {
		if err != nil {
			return fmt.Errorf("%w: its inputs could not be kept: %w", errNoReplay, err)
		}
		if step := e.request.GetStep(); step != nil {
			reached = core.Time(step.Now)
		}
		switch digest, err := s.repeat(e); {
		case l.life.Err() != nil:
			return err
		case err != nil:
			return fmt.Errorf("%w: given its inputs again, it fails: %s", errNoReplay, err.Error())
		case digest != e.digest:
			return fmt.Errorf("%w: given its inputs again, it answers otherwise from %s on. "+
				"What it gives may depend only on its settings, its seed and its mail", errNoReplay, reached)
		}
	}
	return nil
}

// repeat has the plugin take exactly the steps of an entry. How far it runs ahead is otherwise its own
// choice, so a group is told the count, and any other is given each step by itself.
func (s *session) repeat(e entry) (digest uint64, err error) {
	step := e.request.GetStep()
	switch {
	case e.request.GetOnward() != nil:
		e.request.GetOnward().Ahead = &e.ahead
	case step == nil:
	case len(s.members) > 1:
		step.Ahead = &e.ahead
	default:
		step.Alone = step.Now
	}
	for request, taken := e.request, 0; ; {
		reply, err := s.link.exchange(request)
		if err != nil {
			return 0, err
		}
		_, replyBytes := s.link.stream.Encoded(request, reply)
		digest = digestOf(digest, replyBytes)
		outputs := reply.GetStepped().GetOutputs()
		if taken += len(outputs); len(outputs) == 0 || taken >= int(e.outputs) {
			return digest, nil
		}
		next := outputs[len(outputs)-1].GetNext()
		request = &pb.Request{Kind: &pb.Request_Step{Step: &pb.Step{Now: next, Alone: next}}}
	}
}
