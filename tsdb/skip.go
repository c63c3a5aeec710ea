package tsdb

import (
	"bytes"
	"strconv"

	"github.com/quaytwin/quaytwin/core"
)

// maxSkipped bounds a Reader's memory. The points of further series are all given.
const maxSkipped = 1 << 16

// A skippedSeries has its points passed over unparsed: all of them, or those that the next one overwrites.
type skippedSeries struct {
	wholly bool
	// held is its latest point that has not been given, if any.
	held unparsed
}

// unparsed is a point as the scanner gave it, and the number of its line.
type unparsed struct {
	text []byte
	line int
}

// SkipSeries passes over all later points with the kind and tags of the one just given. They are
// not parsed, and so not checked. Past 65,536 series it has no effect.
func (r *Reader) SkipSeries() {
	if s := r.skipCurrent(); s != nil {
		s.wholly, s.held.text = true, nil
	}
}

// SkipOverwritten is SkipSeries for a caller that needs only the state of the series at the
// reader's Start. Of its points before then, one is passed over if the next has the same keys. The
// others come in their own order, and before any point from Start on, but may come after later
// points of other series.
func (r *Reader) SkipOverwritten() {
	if !r.started {
		r.skipCurrent()
	}
}

func (r *Reader) skipCurrent() *skippedSeries {
	series := seriesOf(r.current)
	s := r.skipped[string(series)]
	if s == nil && len(r.skipped) < maxSkipped {
		s = new(skippedSeries)
		r.skipped[string(series)], r.inOrder = s, append(r.inOrder, s)
	}
	return s
}

func (r *Reader) skipsWholly(point []byte) bool {
	s := r.skipped[string(seriesOf(point))]
	return s != nil && s.wholly
}

// sift takes the scanner's next point, and adds to r.due whatever is now to be given.
func (r *Reader) sift(p unparsed) {
	if !r.started && !isBefore(p.text, r.Start) {
		r.releaseHeld()
	}
	series := seriesOf(p.text)
	switch s := r.skipped[string(series)]; {
	case s != nil && s.wholly:
	case s == nil || r.started:
		r.due = append(r.due, p)
	default:
		if len(s.held.text) > 0 && !sameKeys(s.held.text[len(series):], p.text[len(series):]) {
			r.due, s.held.text = append(r.due, s.held), nil
		}
		s.held = unparsed{append(s.held.text[:0], p.text...), p.line}
	}
}

// releaseHeld ends the time before Start.
func (r *Reader) releaseHeld() {
	for _, s := range r.inOrder {
		if len(s.held.text) > 0 {
			r.due, s.held.text = append(r.due, s.held), nil
		}
	}
	r.started = true
}

// seriesOf gives a point's measurement and tags.
func seriesOf(point []byte) []byte {
	for from := 0; ; {
		space := bytes.IndexByte(point[from:], ' ')
		if space < 0 {
			return point
		}
		if from += space + 1; from == 1 || point[from-2] != '\\' {
			return point[:from-1]
		}
	}
}

func isBefore(point []byte, t core.Time) bool {
	stamp, err := strconv.ParseInt(string(point[bytes.LastIndexByte(point, ' ')+1:len(point)-1]), 10, 64)
	return err == nil && core.Time(stamp) < t
}

// sameKeys compares the fields of two points. It is false if in doubt.
func sameKeys(a, b []byte) bool {
	for {
		key := bytes.IndexByte(a, '=') + 1
		if key < 2 || a[key-2] == '\\' || !bytes.HasPrefix(b, a[:key]) {
			return false
		}
		a, b = afterValue(a[key:]), afterValue(b[key:])
		if len(a) == 0 || len(b) == 0 {
			return false
		}
		if a[0] == ' ' || b[0] == ' ' {
			return a[0] == b[0]
		}
	}
}

// afterValue gives the rest of a point from the comma or space that ends its first value.
func afterValue(rest []byte) []byte {
	inText := false
	for i := 0; i < len(rest); i++ {
		switch c := rest[i]; {
		case c == '\\':
			i++
		case c == '"':
			inText = !inText
		case !inText && (c == ',' || c == ' '):
			return rest[i:]
		}
	}
	return nil
}
