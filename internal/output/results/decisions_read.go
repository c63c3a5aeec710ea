package results

import (
	"bufio"
	"bytes"
	"encoding/json"
	"iter"
	"math"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// ReadDecisions streams the decision log of a run folder.
func ReadDecisions(dir string) iter.Seq2[Decision, error] { return Reader{Dir: dir}.Decisions() }

// Decisions streams decisions.jsonl.
func (r Reader) Decisions() iter.Seq2[Decision, error] {
	return func(yield func(Decision, error) bool) {
		file, err := r.Open(DecisionsFile)
		if err != nil {
			yield(Decision{}, err)
			return
		}
		defer file.Close()
		var parser decisionParser
		lines := bufio.NewScanner(file)
		lines.Buffer(make([]byte, 64<<10), math.MaxInt)
		for line := 1; lines.Scan(); line++ {
			if len(bytes.TrimSpace(lines.Bytes())) == 0 {
				continue
			}
			decision, err := parser.parse(lines.Bytes())
			if err != nil {
				yield(decision, mistake.At(r.Path(DecisionsFile), line, "is damaged: %v", err))
				return
			}
			if !yield(decision, nil) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(Decision{}, err)
		}
	}
}

// A decisionParser reads the usual line of a dispatch itself, and leaves any other to encoding/json.
type decisionParser struct {
	// rest is what is left of the line. It is nil once the line has proved unusual.
	rest []byte
	// Dispatches share their texts with the one before, and a block of memory for their stops.
	policy, reason string
	stops          []Stop
}

const stopsInBlock = 1024

func (p *decisionParser) parse(line []byte) (Decision, error) {
	if d, usual := p.dispatch(line); usual {
		return d, nil
	}
	var d Decision
	err := json.Unmarshal(line, &d)
	return d, err
}

func (p *decisionParser) dispatch(line []byte) (d Decision, usual bool) {
	p.rest = line
	p.expect(beforeTime)
	when := p.untilQuote()
	p.expect(beforePolicy)
	d.Order, d.Policy = "dispatch", p.text(&p.policy)
	if !p.skip(beforeStops) {
		return d, false
	}
	if p.stops = p.stops[len(p.stops):]; cap(p.stops) < stopsInBlock/16 {
		p.stops = make([]Stop, 0, stopsInBlock)
	}
	for more := true; more; more = p.skip(",") {
		p.expect(beforeJob)
		job := p.number()
		p.expect(beforeVehicle)
		p.stops = append(p.stops, Stop{Job: int64(job), Vehicle: p.number(), Dropoff: p.skip(markOfDropoff)})
		p.expect("}")
	}
	p.expect(beforeReason)
	d.Stops, d.Reason = p.stops[:len(p.stops):len(p.stops)], p.text(&p.reason)
	return d, string(p.rest) == afterReason && d.Time.UnmarshalText(when) == nil
}

// skip passes over a piece, if it comes next.
func (p *decisionParser) skip(piece string) bool {
	found := len(p.rest) >= len(piece) && string(p.rest[:len(piece)]) == piece
	if found {
		p.rest = p.rest[len(piece):]
	}
	return found
}

func (p *decisionParser) expect(piece string) {
	if !p.skip(piece) {
		p.rest = nil
	}
}

func (p *decisionParser) untilQuote() (text []byte) {
	end := max(bytes.IndexByte(p.rest, '"'), 0)
	text, p.rest = p.rest[:end], p.rest[end:]
	return text
}

// text reads a text without escapes, which is likely to equal the last.
func (p *decisionParser) text(last *string) string {
	if text := p.untilQuote(); string(text) != *last {
		if *last = string(text); needsEscape(*last) {
			*last, p.rest = "", nil
		}
	}
	return *last
}

// number reads up to nine digits, which fit any int.
func (p *decisionParser) number() (n int) {
	digits := 0
	for ; digits < min(len(p.rest), 9) && '0' <= p.rest[digits] && p.rest[digits] <= '9'; digits++ {
		n = 10*n + int(p.rest[digits]-'0')
	}
	if digits == 0 || (digits > 1 && p.rest[0] == '0') {
		p.rest = nil
		return 0
	}
	p.rest = p.rest[digits:]
	return n
}
