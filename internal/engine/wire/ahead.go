package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// An AheadWriter gathers the steps that a group takes among its members, one batch at a time.
type AheadWriter struct {
	*pb.Ahead
	// Last is the time of the step before the next one to be added.
	Last    core.Time
	columns columnWriter
}

// NewAheadWriter makes a writer that puts samples in columns, if the host can read those.
func NewAheadWriter(sampleColumns bool) *AheadWriter {
	w := &AheadWriter{Ahead: &pb.Ahead{}}
	if sampleColumns {
		w.SampleColumns = &pb.SampleColumns{}
		w.columns = columnWriter{SampleColumns: w.SampleColumns, places: map[string]uint32{}}
	}
	return w
}

// Clear begins a batch in the storage of the last one, which must have been sent.
func (w *AheadWriter) Clear() {
	w.Members, w.Elapsed, w.Next, w.Busy = w.Members[:0], w.Elapsed[:0], w.Next[:0], w.Busy[:0]
	w.MessageCounts, w.Topics, w.Sizes, w.Bodies = w.MessageCounts[:0], w.Topics[:0], w.Sizes[:0], w.Bodies[:0]
	if w.SampleCounts, w.Samples = w.SampleCounts[:0], w.Samples[:0]; w.SampleColumns != nil {
		w.columns.reset()
	}
}

// Size is roughly how many bytes the batch holds.
func (w *AheadWriter) Size() int { return len(w.Bodies) + len(w.SampleColumns.GetValues()) }

// Add appends a step of a member that writes the given topics, and reports whether it sent a message
// out of the group. If it fails, it has added nothing.
func (w *AheadWriter) Add(member int, writes []Topic, now core.Time, out *core.Output) (left bool, err error) {
	next := int64(out.Next - now)
	switch {
	case out.Next == core.Never:
		next = -1
	case out.Next < now:
		return false, fmt.Errorf("asked for a step in the past, at %s", out.Next)
	}
	bodies, topics, sizes := w.Bodies, w.Topics, w.Sizes
	for i := range out.Messages {
		m, before := &out.Messages[i], len(bodies)
		topic := slices.IndexFunc(writes, func(t Topic) bool { return t.Name == m.Topic })
		if topic < 0 {
			return false, fmt.Errorf("sent %s, which is not among the messages that it says it writes", m.Topic)
		}
		if bodies, err = appendBody(bodies, m.Topic, m.Body); err != nil {
			return false, fmt.Errorf("cannot encode a message of topic %q: %w", m.Topic, err)
		}
		topics, sizes, left = append(topics, uint32(topic)), append(sizes, uint32(len(bodies)-before)), left || writes[topic].ReadOutside
	}
	if w.SampleColumns != nil {
		err = w.columns.add(out.Samples)
	} else {
		w.Samples, err = encodeSamples(w.Samples, out.Samples)
	}
	if err != nil {
		return false, err
	}
	w.Bodies, w.Topics, w.Sizes = bodies, topics, sizes
	w.Members, w.Elapsed, w.Last = append(w.Members, uint32(member)), append(w.Elapsed, int64(now-w.Last)), now
	w.Next, w.Busy = append(w.Next, next), append(w.Busy, out.Busy)
	w.MessageCounts, w.SampleCounts = append(w.MessageCounts, uint32(len(out.Messages))), append(w.SampleCounts, uint32(len(out.Samples)))
	return left, nil
}

// A Topic is one that a member of a group writes.
type Topic struct {
	Name string
	// ReadOutside says that a message of it leaves the group.
	ReadOutside bool
}

// Topics marks those of a member's topics that are read outside its group.
func Topics(writes, readOutside []string) []Topic {
	topics := make([]Topic, len(writes))
	for i, name := range writes {
		topics[i] = Topic{name, slices.Contains(readOutside, name)}
	}
	return topics
}

// An AheadReader gives the steps of an Ahead back, one at a time. The zero value has none.
type AheadReader struct {
	ahead                 *pb.Ahead
	topics                [][]Topic // by member
	now                   core.Time
	alone                 core.Time
	step, message, sample int
	offset                int
	columns               columnReader
}

// ReadAhead makes sure that steps which follow one at now are whole, come before alone, and stop at
// the first that sends a message out of the group.
func ReadAhead(ahead *pb.Ahead, topics [][]Topic, now, alone core.Time) (AheadReader, error) {
	steps, r := len(ahead.Members), AheadReader{ahead: ahead, topics: topics, now: now, alone: alone}
	if slices.ContainsFunc([]int{len(ahead.Elapsed), len(ahead.Next), len(ahead.Busy), len(ahead.MessageCounts), len(ahead.SampleCounts)},
		func(n int) bool { return n != steps }) ||
		sum(ahead.MessageCounts) != len(ahead.Topics) || len(ahead.Sizes) != len(ahead.Topics) ||
		sum(ahead.Sizes) != len(ahead.Bodies) || sum(ahead.SampleCounts) != sampleCount(ahead) {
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
	var err error
	if ahead.SampleColumns != nil {
		r.columns, err = readColumns(ahead.SampleColumns)
	}
	return r, err
}

func sampleCount(ahead *pb.Ahead) int {
	if ahead.SampleColumns != nil {
		return len(ahead.SampleColumns.SampleIds)
	}
	return len(ahead.Samples)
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
		body, err := decodeBody(topic.Name, a.Bodies[r.offset:end:end])
		if err != nil {
			return fmt.Errorf("cannot decode a message of topic %q: %w", topic.Name, err)
		}
		out.Messages, r.message, r.offset = append(out.Messages, core.Message{Topic: topic.Name, Body: body}), r.message+1, end
	}
	if a.SampleColumns != nil {
		return r.columns.read(int(a.SampleCounts[i]), out)
	}
	from := r.sample
	r.sample += int(a.SampleCounts[i])
	return decodeSamples(a.Samples[from:r.sample], out)
}
