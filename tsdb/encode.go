package tsdb

import (
	"fmt"
	"hash"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
)

// An encoder turns settled samples into lines, which it hashes and writes a batch at a time.
type encoder struct {
	w                 io.Writer
	runTag, sourceTag []byte
	hash              hash.Hash
	points            int64
	// tooLong says why the rest of an instant was left out.
	tooLong error
	// failure is of the first write that failed. Nothing is written after it.
	failure error

	// Storage that is reused. untagged is lines without their run tags.
	merged                 []heldField
	lines, untagged, stamp []byte
}

func (e *encoder) write(held *heldSamples) error {
	e.lines, e.untagged = e.lines[:0], e.untagged[:0]
	samples, fields := held.samples, held.fields
	for _, instant := range held.instants {
		e.addInstant(instant.time, samples[:instant.samples], fields)
		samples, fields = samples[instant.samples:], fields[instant.fields:]
	}
	held.reset()
	e.hash.Write(e.untagged)
	if e.failure == nil && len(e.lines) > 0 {
		_, e.failure = e.w.Write(e.lines)
	}
	return e.failure
}

func (e *encoder) addInstant(now core.Time, samples []heldSample, fields []heldField) {
	e.stamp = append(strconv.AppendInt(append(e.stamp[:0], ' '), int64(now), 10), '\n')
	slices.SortStableFunc(samples, func(a, b heldSample) int {
		if a.kind != b.kind {
			return strings.Compare(a.kind.name, b.kind.name)
		}
		return strings.Compare(a.id, b.id)
	})
	for len(samples) > 0 {
		kind, id := samples[0].kind, samples[0].id
		e.merged = e.merged[:0]
		for ; len(samples) > 0 && samples[0].kind == kind && samples[0].id == id; samples = samples[1:] {
			e.merge(fields[samples[0].from:samples[0].to])
		}
		if err := e.addMerged(kind, id); err != nil {
			e.tooLong = cannotRecord(kind.name, id, now, err)
			return
		}
	}
}

// merge puts fields into e.merged, which is sorted by key, over any earlier values.
func (e *encoder) merge(fields []heldField) {
	merged := e.merged
	for _, f := range fields {
		if at := slices.IndexFunc(merged, func(m heldField) bool { return m.key == f.key }); at >= 0 {
			merged[at] = f
			continue
		}
		merged = append(merged, f)
		for at := len(merged) - 1; at > 0 && merged[at-1].key.name > f.key.name; at-- {
			merged[at-1], merged[at] = f, merged[at-1]
		}
	}
	e.merged = merged
}

func (e *encoder) addMerged(kind *knownKind, id string) error {
	start := len(e.lines)
	lines := appendTagValue(append(e.lines, kind.prefix...), id)
	runAt := len(lines)
	lines, err := appendFields(append(append(lines, e.runTag...), e.sourceTag...), start, e.merged)
	if err != nil {
		return err
	}
	lines = append(lines, e.stamp...)
	e.lines = lines
	e.untagged = append(append(e.untagged, e.lines[start:runAt]...), e.lines[runAt+len(e.runTag):]...)
	e.points++
	return nil
}

func appendTag(line []byte, key, value string) []byte {
	return appendTagValue(append(append(append(line, ','), key...), '='), value)
}

func appendTagValue(line []byte, value string) []byte {
	if isPlain(value) {
		return append(line, value...)
	}
	return appendEscaped(line, EscapeTag(value), specialInKey)
}

// appendFields appends fields to lines, of which the last so far holds its measurement and tags, from start on.
func appendFields(lines []byte, start int, fields []heldField) ([]byte, error) {
	series := len(lines) - start
	separator := byte(' ')
	for i := range fields {
		f := &fields[i]
		if size := series + len(storageSeparator) + len(f.key.prefix) - len("="); size > maxSeriesKey {
			return nil, fmt.Errorf("field %.80q takes %d bytes with its kind and tags; InfluxDB allows %d",
				f.key.name, size, maxSeriesKey)
		}
		lines = appendValue(append(append(lines, separator), f.key.prefix...), f)
		if len(lines)-start > maxLine {
			return nil, fmt.Errorf("field %.80q makes the point longer than %d bytes", f.key.name, maxLine)
		}
		separator = ','
	}
	return lines, nil
}

func appendValue(line []byte, f *heldField) []byte {
	switch f.key.fieldType {
	case core.FloatField:
		return appendFloat(line, math.Float64frombits(f.bits))
	case core.IntField:
		return append(strconv.AppendInt(line, int64(f.bits), 10), 'i')
	case core.BoolField:
		return strconv.AppendBool(line, f.bits != 0)
	}
	if isPlain(f.text) {
		return append(append(append(line, '"'), f.text...), '"')
	}
	// A newline stays as it is. Line protocol has no escape for one, and InfluxDB would store
	// \n as those two characters.
	return append(appendEscaped(append(line, '"'), f.text, specialInText), '"')
}

// appendFloat writes the shortest digits that read back as v, without an exponent where a person
// would expect none.
func appendFloat(line []byte, v float64) []byte {
	format := byte('f')
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	return strconv.AppendFloat(line, v, format, -1, 64)
}
