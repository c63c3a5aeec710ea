package tsdb

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/core"
)

// heldSamples are checked copies of samples, which wait to be encoded.
type heldSamples struct {
	samples  []heldSample
	fields   []heldField
	instants []heldInstant
	// mostBytes is at least the length of their lines, apart from the run, the source and the time.
	mostBytes int
}

// A heldInstant counts the samples and fields that belong to it, after those of the instants before.
type heldInstant struct {
	time            core.Time
	samples, fields int
}

// A heldSample has the fields [from:to] of its instant.
type heldSample struct {
	kind     *knownKind
	id       string
	from, to int
}

// A heldField has its value in text or in bits, as its key's type says.
type heldField struct {
	key  *knownKey
	bits uint64
	text string
}

// An escape at most triples a byte, and no number with its punctuation is longer than longestNumber.
const (
	longestEscape = 3
	longestNumber = 32
)

// add holds a sample, unless InfluxDB would refuse one of its fields.
func (h *heldSamples) add(kind *knownKind, sample *core.Sample) error {
	from := len(h.fields)
	h.mostBytes += len(kind.prefix) + longestEscape*len(sample.ID)
	for i := range sample.Fields {
		f := &sample.Fields[i]
		key, err := kind.admit(f)
		if err != nil {
			h.fields = h.fields[:from]
			return fmt.Errorf("field %.80q %w", f.Key, err)
		}
		h.fields = append(h.fields, heldField{key, bitsOf(f), f.Text})
		h.mostBytes += len(key.prefix) + longestNumber + longestEscape*len(f.Text)
	}
	h.samples = append(h.samples, heldSample{kind, sample.ID, from, len(h.fields)})
	return nil
}

func bitsOf(f *core.Field) uint64 {
	switch {
	case f.Type == core.FloatField:
		return math.Float64bits(f.Float)
	case f.Type == core.IntField:
		return uint64(f.Int)
	case f.Bool:
		return 1
	}
	return 0
}

// takeInstant moves the samples of one instant to the end of h.
func (h *heldSamples) takeInstant(now core.Time, instant *heldSamples) {
	h.instants = append(h.instants, heldInstant{now, len(instant.samples), len(instant.fields)})
	h.samples = append(h.samples, instant.samples...)
	h.fields = append(h.fields, instant.fields...)
	h.mostBytes += instant.mostBytes
	instant.reset()
}

func (h *heldSamples) reset() {
	h.samples, h.fields, h.instants, h.mostBytes = h.samples[:0], h.fields[:0], h.instants[:0], 0
}
