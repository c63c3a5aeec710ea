package tsdb

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/batch"
)

// A batch is written once it has so many samples, or so many bytes.
const (
	fullSamples = 2048
	fullBytes   = 1 << 20
)

// A Recorder is a [core.Observer] that writes a run as line protocol: a line for each entity
// sampled in an instant, in the order of kind and id, with its fields in the order of their keys.
// It only checks and copies the samples; another goroutine encodes, hashes and writes them. It
// holds a few thousand in memory, however long the run. It is for one goroutine at a time.
type Recorder struct {
	unnamed bool
	schema  schema
	// open is the instant under way. InfluxDB merges points of one series and time in no promised
	// order, so nothing is written until it has settled.
	open    heldSamples
	settled *batch.Queue[heldSamples]
	// The encoder is the queue's, except just after a flush.
	encoder  *encoder
	tagBytes int
}

// NewRecorder returns a Recorder that tags every line with run and source, neither of which may
// be empty. It writes whole lines to w from another goroutine, at most a quarter of a second after
// they have settled: leave w alone until [Recorder.Flush] has returned.
func NewRecorder(w io.Writer, run, source string) *Recorder {
	e := &encoder{w: w, runTag: appendTag(nil, "run", run), sourceTag: appendTag(nil, "source", source), hash: sha256.New()}
	return &Recorder{unnamed: run == "" || source == "", settled: batch.NewQueue(e.write), encoder: e, tagBytes: len(e.runTag) + len(e.sourceTag)}
}

// Stepped takes a step's samples. It refuses one that InfluxDB would refuse.
func (r *Recorder) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Samples {
		sample := &out.Samples[i]
		if err := r.hold(now, sample); err != nil {
			return cannotRecord(sample.Kind, sample.ID, now, err)
		}
	}
	return nil
}

func (r *Recorder) hold(now core.Time, sample *core.Sample) error {
	switch {
	case r.unnamed:
		return errors.New("the run or the source has an empty name")
	case now < earliest || now == core.Never:
		return errors.New("InfluxDB takes only times between the years 1678 and 2262")
	}
	kind, err := r.schema.admit(sample)
	if err != nil {
		return err
	}
	return r.open.add(kind, sample)
}

// Settled has the instant's lines written. It refuses a line that is too long for InfluxDB, and
// reports an earlier write that failed.
func (r *Recorder) Settled(now core.Time) error {
	if len(r.open.samples) == 0 {
		return nil
	}
	mayBeTooLong := r.open.mostBytes+r.tagBytes > maxSeriesKey
	err := r.settled.Add(func(b *heldSamples) bool {
		b.takeInstant(now, &r.open)
		return len(b.samples) >= fullSamples || b.mostBytes >= fullBytes
	})
	if mayBeTooLong { // Only encoding tells, and the run must end at this instant if so.
		err = errors.Join(r.Flush(), r.encoder.tooLong)
		r.encoder.tooLong = nil
	}
	return err
}

// Flush writes out every settled line, and reports the first write that failed.
func (r *Recorder) Flush() error { return r.settled.Flush() }

// Hash returns the SHA-256, in hexadecimal, of the lines so far with their run tag left out.
// It is equal for equal simulations.
func (r *Recorder) Hash() string {
	_ = r.Flush() // a write that failed changes neither the hash nor the count
	return hex.EncodeToString(r.encoder.hash.Sum(nil))
}

// Points returns how many points have been recorded.
func (r *Recorder) Points() int64 {
	_ = r.Flush()
	return r.encoder.points
}

func cannotRecord(kind, id string, now core.Time, err error) error {
	if checkName(kind) != nil {
		kind = strconv.Quote(kind)
	}
	return fmt.Errorf("cannot record %.80s %.80q at %s: %w", kind, id, now, err)
}
