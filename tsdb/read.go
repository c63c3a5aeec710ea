package tsdb

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
)

// Read streams back the points that a [Recorder] wrote. The caller may keep them. The sequence
// ends at the first error, which names the line; see also [ErrTorn].
func Read(r io.Reader) iter.Seq2[Point, error] {
	return func(yield func(Point, error) bool) { NewReader(r).Points()(yield) }
}

// A Reader is [Read] for a caller that needs only part of a large file. While it ranges over the
// points it says which series it has seen enough of, and those then cost little.
type Reader struct {
	// Start is the time at which [Reader.SkipOverwritten] ends. Set it before reading.
	Start core.Time

	scanner *scanner
	skipped map[string]*skippedSeries
	inOrder []*skippedSeries
	started bool       // a point from Start on has been met
	due     []unparsed // to be given before the scanner goes on
	current []byte     // the point just given
}

// NewReader returns a Reader of what a [Recorder] wrote.
func NewReader(r io.Reader) *Reader {
	return &Reader{Start: earliest, scanner: newScanner(r), skipped: map[string]*skippedSeries{}}
}

// Points streams the points as [Read] does, apart from those that are skipped.
func (r *Reader) Points() iter.Seq2[Point, error] {
	return func(yield func(Point, error) bool) {
		for {
			text, err := r.scanner.next()
			if err == nil {
				r.sift(unparsed{text, r.scanner.line})
			} else {
				r.releaseHeld()
			}
			if len(r.due) > 0 && !r.giveDue(yield) {
				return
			}
			if err == nil {
				continue
			}
			if errors.Is(err, io.EOF) {
				err = r.scanner.end()
			}
			if err != nil {
				yield(Point{}, err)
			}
			return
		}
	}
}

func (r *Reader) giveDue(yield func(Point, error) bool) (more bool) {
	due := r.due
	r.due = r.due[:0]
	for i, p := range due {
		if i > 0 && r.skipsWholly(p.text) { // The caller has asked for that since p became due.
			continue
		}
		point, err := parsePoint(string(p.text[:len(p.text)-1]))
		if err != nil {
			yield(Point{}, fmt.Errorf("line %d: %w", p.line, err))
			return false
		}
		if r.current = p.text; !yield(point, nil) {
			return false
		}
	}
	return true
}

func parsePoint(line string) (Point, error) {
	series, rest, _ := cut(line, ' ')
	stampAt := strings.LastIndexByte(rest, ' ')
	if stampAt < 0 {
		return Point{}, errors.New("want a measurement, fields and a timestamp, with spaces between them")
	}
	stamp, err := strconv.ParseInt(rest[stampAt+1:], 10, 64)
	if err != nil {
		return Point{}, fmt.Errorf("the timestamp %.40q is not a count of nanoseconds", rest[stampAt+1:])
	}
	point, err := parseSeries(series)
	if err != nil {
		return Point{}, err
	}
	point.Time = core.Time(stamp)
	point.Fields, err = parseFields(rest[:stampAt])
	return point, err
}

func parseSeries(series string) (Point, error) {
	kind, tags, more := cut(series, ',')
	if kind == "" {
		return Point{}, errors.New("the measurement is missing")
	}
	point := Point{Kind: unescape(kind, specialInKind)}
	for more {
		var tag string
		tag, tags, more = cut(tags, ',')
		key, value, _ := cut(tag, '=')
		if value == "" {
			return Point{}, fmt.Errorf("the tag %.40q has no value", key)
		}
		value = UnescapeTag(unescape(value, specialInKey))
		switch key {
		case "id":
			point.ID = value
		case "run":
			point.Run = value
		case "source":
			point.Source = value
		default:
			return Point{}, fmt.Errorf("unknown tag %.40q; a trajectory has id, run and source", key)
		}
	}
	return point, nil
}

func parseFields(text string) ([]core.Field, error) {
	const usualMost = 16 // so that commas within a text cannot inflate the guess
	fields := make([]core.Field, 0, min(strings.Count(text, ",")+1, usualMost))
	for more := true; more; {
		key, rest, found := cut(text, '=')
		if !found || key == "" {
			return nil, fmt.Errorf("want a field as key=value at %.40q", text)
		}
		field, rest, ok := parseValue(unescape(key, specialInKey), rest)
		text, more = strings.CutPrefix(rest, ",")
		if !ok || (!more && rest != "") {
			return nil, fmt.Errorf("field %.40q is not a finite number, a quoted text, true or false", field.Key)
		}
		fields = append(fields, field)
	}
	return fields, nil
}

// parseValue reads the value with which s starts.
func parseValue(key, s string) (field core.Field, rest string, ok bool) {
	if quoted, isText := strings.CutPrefix(s, `"`); isText {
		text, rest, closed := cut(quoted, '"')
		return core.Text(key, unescape(text, specialInText)), rest, closed
	}
	value, _, _ := strings.Cut(s, ",")
	rest = s[len(value):]
	if value == "true" || value == "false" {
		return core.Bool(key, value == "true"), rest, true
	}
	if digits, isInt := strings.CutSuffix(value, "i"); isInt {
		n, err := strconv.ParseInt(digits, 10, 64)
		return core.Int(key, n), rest, err == nil
	}
	v, err := strconv.ParseFloat(value, 64)
	return core.Float(key, v), rest, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

// cut is strings.Cut at the first separator that has no backslash before it.
func cut(s string, separator byte) (before, after string, found bool) {
	if i := strings.IndexByte(s, separator); i < 0 {
		return s, "", false
	} else if i == 0 || s[i-1] != '\\' {
		return s[:i], s[i+1:], true
	}
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case separator:
			return s[:i], s[i+1:], true
		}
	}
	return s, "", false
}
