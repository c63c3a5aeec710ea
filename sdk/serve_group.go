package sdk

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A group pauses, to give the host what it has, at the first of these.
const (
	lapSteps = 16_384
	lapBytes = 4 << 20
	lapTime  = 100 * time.Millisecond
)

var errFarEnough = errors.New("the group has run far enough ahead")

// A sprint is a group running ahead under a clock of its own, in laps. That clock only foretells the
// host's: the host routes every message again as it goes through the steps. So a sprint can end after
// any step, and the host takes it from there.
type sprint struct {
	request *pb.Step
	// resume runs the clock until a lap is full or the sprint is over, and pause is how it comes back.
	resume func() (struct{}, bool)
	pause  func(struct{}) bool

	lap   wire.AheadWriter
	began time.Time
	// exactly is the length of the lap, where the host has set one. ready says that it has been run.
	exactly *uint32
	ready   bool
}

// runAhead follows the step that was asked for, if that has left the instant quiet. It is nil otherwise.
func (r *responder) runAhead(request *pb.Step) *pb.Ahead {
	now, first := core.Time(request.Now), core.Never
	for _, m := range r.members {
		first = min(first, m.next)
	}
	isRead := func(message core.Message) bool {
		return slices.Contains(request.ReadOutside, message.Topic) ||
			slices.ContainsFunc(r.members, func(m *member) bool { return slices.Contains(m.spec.Reads, message.Topic) })
	}
	if first <= now || first >= core.Time(request.Alone) || slices.ContainsFunc(r.out.Messages, isRead) {
		return nil
	}
	s := &sprint{request: request, lap: wire.AheadWriter{Last: now}}
	var clock core.Clock
	for i, m := range r.members {
		clock.Add(m.name, &runner{member: m, sprint: s, index: i})
	}
	// It is never stopped: the host asks for every lap, or else ends the process.
	s.resume, _ = iter.Pull(func(pause func(struct{}) bool) {
		s.pause = pause
		_ = clock.Run(context.Background(), now) // whatever ends it, the host's clock will meet the same
	})
	r.sprint = s
	return s.take(request.Ahead)
}

// take gives the next lap.
func (s *sprint) take(exactly *uint32) *pb.Ahead {
	if s.exactly = exactly; !s.ready {
		s.run()
	}
	s.ready = false
	return s.lap.Ahead
}

// keepGoing runs the next lap while the host reads the last. In a replay its length is not known yet.
func (s *sprint) keepGoing() {
	if s != nil && s.lap.More && s.exactly == nil && !s.ready {
		s.run()
	}
}

func (s *sprint) run() {
	s.lap, s.began = wire.NewAheadWriter(s.lap.Last, s.lap.Ahead), time.Now()
	_, s.lap.More = s.resume()
	s.ready = true
}

func (s *sprint) lapIsFull() bool {
	taken := len(s.lap.Members)
	if s.exactly != nil {
		return taken >= int(*s.exactly) && taken > 0
	}
	// The wall clock is read after each of the first steps, which shows whether they are slow.
	return taken >= lapSteps || len(s.lap.Bodies) >= lapBytes || (taken > 0 && (taken < 64 || taken%64 == 0) && time.Since(s.began) >= lapTime)
}

// A runner is a member in a sprint.
type runner struct {
	*member
	*sprint
	index   int
	running bool
}

func (r *runner) Describe() core.Spec { return r.spec }

func (r *runner) Step(in core.Input, out *core.Output) error {
	switch {
	case !r.running: // a clock begins by stepping everyone, and this one has only to learn where they stand
		r.running, out.Next, out.Busy = true, r.next, r.busy
		return nil
	case in.Now >= core.Time(r.request.Alone):
		return errFarEnough
	case r.lapIsFull():
		r.pause(struct{}{})
	}
	in.Alone = min(in.Alone, core.Time(r.request.Alone))
	if r.failure = r.member.Step(in, out); r.failure == nil {
		r.failure = core.Catch(func() error { return r.lap.Add(r.index, r.spec.Writes, in.Now, out) })
	}
	for i := range out.Messages {
		if slices.Contains(r.request.ReadOutside, out.Messages[i].Topic) {
			return errFarEnough
		}
	}
	return r.failure
}
