package wire

import (
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// An AheadWriter gathers the steps that a group takes among its members.
type AheadWriter struct {
	*pb.Ahead
	// Last is the time of the step before the next one to be added.
	Last core.Time
}

// NewAheadWriter makes room for as much as was in the steps before, which may be nil.
func NewAheadWriter(last core.Time, like *pb.Ahead) AheadWriter {
	return AheadWriter{Last: last, Ahead: &pb.Ahead{
		Members: roomFor(like.GetMembers()), Elapsed: roomFor(like.GetElapsed()), Next: roomFor(like.GetNext()), Busy: roomFor(like.GetBusy()),
		MessageCounts: roomFor(like.GetMessageCounts()), SampleCounts: roomFor(like.GetSampleCounts()),
		Topics: roomFor(like.GetTopics()), Sizes: roomFor(like.GetSizes()), Bodies: roomFor(like.GetBodies()), Samples: roomFor(like.GetSamples()),
	}}
}

func roomFor[T any](items []T) []T { return make([]T, 0, len(items)+len(items)/16) }

// Add appends a step of a member that writes the given topics. If it fails, it has added nothing.
func (w *AheadWriter) Add(member int, writes []string, now core.Time, out *core.Output) (err error) {
	bodies, topics, sizes, samples := w.Bodies, w.Topics, w.Sizes, w.Samples
	for i := range out.Messages {
		m, before := &out.Messages[i], len(bodies)
		topic := slices.Index(writes, m.Topic)
		if topic < 0 {
			return fmt.Errorf("sent %s, which is not among the messages that it says it writes", m.Topic)
		}
		if bodies, err = appendBody(bodies, m.Topic, m.Body); err != nil {
			return fmt.Errorf("cannot encode a message of topic %q: %w", m.Topic, err)
		}
		topics, sizes = append(topics, uint32(topic)), append(sizes, uint32(len(bodies)-before))
	}
	for _, sample := range out.Samples {
		encoded, err := encodeSample(sample)
		if err != nil {
			return fmt.Errorf("cannot encode the sample of %q %q: %w", sample.Kind, sample.ID, err)
		}
		samples = append(samples, encoded)
	}
	next := int64(out.Next - now)
	switch {
	case out.Next == core.Never:
		next = -1
	case out.Next < now:
		return fmt.Errorf("asked for a step in the past, at %s", out.Next)
	}
	w.Bodies, w.Topics, w.Sizes, w.Samples = bodies, topics, sizes, samples
	w.Members, w.Elapsed, w.Last = append(w.Members, uint32(member)), append(w.Elapsed, int64(now-w.Last)), now
	w.Next, w.Busy = append(w.Next, next), append(w.Busy, out.Busy)
	w.MessageCounts, w.SampleCounts = append(w.MessageCounts, uint32(len(out.Messages))), append(w.SampleCounts, uint32(len(out.Samples)))
	return nil
}

// A Topic is one that a member of a group writes.
type Topic struct {
	Name string
	// ReadOutside says that a message of it leaves the group.
	ReadOutside bool
	kind        protoreflect.MessageType
}

// NewTopic looks a topic up once, for all its messages.
func NewTopic(name string, readOutside bool) Topic { return Topic{name, readOutside, typeOf(name)} }

// An AheadReader gives the steps of an Ahead back, one at a time. The zero value has none.
type AheadReader struct {
	ahead                 *pb.Ahead
	topics                [][]Topic // by member
	now                   core.Time
	alone                 core.Time
	step, message, sample int
	offset                int
}

// ReadAhead makes sure that steps which follow one at now are whole, come before alone, and stop at
// the first that sends a message out of the group.
func ReadAhead(ahead *pb.Ahead, topics [][]Topic, now, alone core.Time) (AheadReader, error) {
	steps, r := len(ahead.Members), AheadReader{ahead: ahead, topics: topics, now: now, alone: alone}
	if slices.ContainsFunc([]int{len(ahead.Elapsed), len(ahead.Next), len(ahead.Busy), len(ahead.MessageCounts), len(ahead.SampleCounts)},
		func(n int) bool { return n != steps }) ||
		sum(ahead.MessageCounts) != len(ahead.Topics) || len(ahead.Sizes) != len(ahead.Topics) ||
		sum(ahead.Sizes) != len(ahead.Bodies) || sum(ahead.SampleCounts) != len(ahead.Samples) {
		return r, errors.New("the columns of its steps ahead differ in length")
	}
	sent := ahead.Topics
	for i, member := range ahead.Members {
		if now += core.Time(ahead.Elapsed[i]); int(member) >= len(topics) || now >= alone {
			return r, fmt.Errorf("its member %d ran ahead to %s, being alone until %s", member, now, alone)
		}
		for _, topic := range sent[:ahead.MessageCounts[i]] {
			if int(topic) >= len(topics[member]) || (topics[member][topic].ReadOutside && (i < steps-1 || ahead.More)) {
				return r, fmt.Errorf("it ran on past a message at %s that is unknown, or read outside the group", now)
			}
		}
		sent = sent[ahead.MessageCounts[i]:]
	}
	return r, nil
}

func sum(counts []uint32) (total int) {
	for _, count := range counts {
		total += int(count)
	}
	return total
}

// Paused reports whether the steps have been read, and the group has more.
func (r *AheadReader) Paused() bool { return r.ahead.GetMore() && !r.More() }

// Then is ReadAhead for the steps that follow a pause.
func (r *AheadReader) Then(ahead *pb.Ahead) (AheadReader, error) {
	return ReadAhead(ahead, r.topics, r.now, r.alone)
}

// More reports whether a step is left.
func (r *AheadReader) More() bool { return r.ahead != nil && r.step < len(r.ahead.Members) }

// Next adds the next step to out. It must be that of the member and time which the clock asks for.
func (r *AheadReader) Next(member int, now core.Time, out *core.Output) error {
	a, i := r.ahead, r.step
	if r.now, r.step = r.now+core.Time(a.Elapsed[i]), i+1; int(a.Members[i]) != member || r.now != now {
		return fmt.Errorf("it ran its member %d at %s, where the clock has %d at %s", a.Members[i], r.now, member, now)
	}
	if out.Busy = a.Busy[i]; a.Next[i] >= 0 {
		out.Next = now + core.Time(a.Next[i])
	}
	for range a.MessageCounts[i] {
		topic, end := &r.topics[member][a.Topics[r.message]], r.offset+int(a.Sizes[r.message])
		body, err := decodeBody(topic.kind, a.Bodies[r.offset:end:end])
		if err != nil {
			return fmt.Errorf("cannot decode a message of topic %q: %w", topic.Name, err)
		}
		out.Messages, r.message, r.offset = append(out.Messages, core.Message{Topic: topic.Name, Body: body}), r.message+1, end
	}
	from := r.sample
	r.sample += int(a.SampleCounts[i])
	return decodeSamples(a.Samples[from:r.sample], out)
}
