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

// A group ends a batch of steps, and sends it to the host, at the first of these limits. The host
// has nothing to read until the first batch after a quay event comes, so that one is short, and
// each is twice as long as the one before.
const (
	firstGroupBatchSteps = 192
	groupBatchSteps      = 2048
	groupBatchBytes      = 4 << 20
	groupBatchTime       = 100 * time.Millisecond
)

var errFarEnough = errors.New("the group has run far enough ahead")

// A groupRun is a group of components stepping ahead of the host, under a clock of its own. It sends
// the steps in batches. The host then replays them on its clock and routes every message again, so a
// groupRun may stop after any step and leave the rest to the host.
type groupRun struct {
	request *pb.Step
	// resume runs the clock until a batch is full or the run is over. The clock calls pause to return
	// from it.
	resume func() (struct{}, bool)
	pause  func(struct{}) bool

	batch *wire.AheadWriter
	began time.Time
	// mostSteps is the limit for this batch.
	mostSteps int
	// wantSteps is the size of the batch, where the host has set one. ready says that the batch is
	// computed.
	wantSteps *uint32
	ready     bool
}

// runAhead starts a groupRun after the step that was asked for, and returns its first batch. It
// returns nil if that instant still has work to do, or if another component is due first.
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
	if r.batch == nil {
		r.batch = wire.NewAheadWriter(request.SampleColumns)
	}
	r.batch.Last = now
	s := &groupRun{request: request, batch: r.batch, mostSteps: firstGroupBatchSteps}
	var clock core.Clock
	for i, m := range r.members {
		clock.Add(m.name, &groupMember{member: m, groupRun: s, index: i, writes: wire.Topics(m.spec.Writes, request.ReadOutside)})
	}
	// The iterator needs no stop: the host asks for every batch, or else ends the process.
	s.resume, _ = iter.Pull(func(pause func(struct{}) bool) {
		s.pause = pause
		_ = clock.Run(context.Background(), now) // the host's clock meets any error again
	})
	r.groupRun = s
	return s.nextBatch(request.Ahead)
}

// nextBatch returns the next batch, and computes it unless prefetch has.
func (s *groupRun) nextBatch(wantSteps *uint32) *pb.Ahead {
	if s.wantSteps = wantSteps; !s.ready {
		s.run()
	}
	s.ready = false
	return s.batch.Ahead
}

// prefetch computes the next batch while the host reads the last one. It does nothing in a replay
// after a restart, where the host sets the size of each batch.
func (s *groupRun) prefetch() {
	if s != nil && s.batch.More && s.wantSteps == nil && !s.ready {
		s.run()
	}
}

func (s *groupRun) run() {
	s.batch.Clear()
	s.began = time.Now()
	_, s.batch.More = s.resume()
	s.ready, s.mostSteps = true, min(2*s.mostSteps, groupBatchSteps)
}

func (s *groupRun) batchIsFull() bool {
	taken := len(s.batch.Members)
	if s.wantSteps != nil {
		return taken >= int(*s.wantSteps) && taken > 0
	}
	if taken >= s.mostSteps || s.batch.Size() >= groupBatchBytes {
		return true
	}
	// The wall clock is read after each of the first steps, which shows whether they are slow.
	return taken > 0 && (taken < 64 || taken%64 == 0) && time.Since(s.began) >= groupBatchTime
}

// A groupMember is a component as the clock of a groupRun steps it.
type groupMember struct {
	*member
	*groupRun
	index   int
	writes  []wire.Topic
	running bool
}

func (r *groupMember) Describe() core.Spec { return r.spec }

func (r *groupMember) Step(in core.Input, out *core.Output) error {
	switch {
	case !r.running: // a new clock steps everyone once; only tell it when this member is next due
		r.running, out.Next, out.Busy = true, r.next, r.busy
		return nil
	case in.Now >= core.Time(r.request.Alone):
		return errFarEnough
	case r.batchIsFull():
		r.pause(struct{}{})
	}
	in.Alone = min(in.Alone, core.Time(r.request.Alone))
	var left bool
	if r.failure = r.member.Step(in, out); r.failure == nil {
		left, r.failure = r.record(in.Now, out)
	}
	if left {
		return errFarEnough
	}
	return r.failure
}

// record adds a step to the batch, and reports whether a message has left the group.
func (r *groupMember) record(now core.Time, out *core.Output) (left bool, err error) {
	defer core.Recover(&err)
	return r.batch.Add(r.index, r.writes, now, out)
}
