package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// A run has a dispatch for nearly every container, so the usual line of one is written and read by
// hand, from these pieces. Any other line is left to encoding/json.
const (
	beforeTime    = `{"time":"`
	beforePolicy  = `","policy":"`
	beforeStops   = `","order":"dispatch","stops":[`
	beforeJob     = `{"job":`
	beforeVehicle = `,"vehicle":`
	markOfDropoff = `,"dropoff":true`
	beforeReason  = `],"reason":"`
	afterReason   = `"}`
)

// NewDecisionStream writes decisions as decisions.jsonl has them.
func NewDecisionStream(w io.Writer) *Stream[Decision] {
	return newStream(w, "", new(decisionEncoder).append)
}

// WriteDecision writes one line of decisions.jsonl at once.
func WriteDecision(w io.Writer, d *Decision) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(d); err != nil {
		return fmt.Errorf("cannot record the order of %s at %s: %w", d.Policy, d.Time.Format(time.RFC3339Nano), err)
	}
	return nil
}

// A decisionEncoder remembers the last texts that needed no escape, since they seldom change.
type decisionEncoder struct{ policy, reason string }

func (e *decisionEncoder) append(lines []byte, d *Decision) ([]byte, error) {
	if e.isUsualDispatch(d) {
		if line, err := d.Time.AppendText(append(lines, beforeTime...)); err == nil {
			return appendDispatch(line, d), nil
		}
	}
	buffer := bytes.NewBuffer(lines)
	err := WriteDecision(buffer, d)
	return buffer.Bytes(), err
}

func (e *decisionEncoder) isUsualDispatch(d *Decision) bool {
	hasMore := d.Call != "" || d.Berth != "" || d.Cranes != nil || d.Position != nil || d.Named != nil || d.Hold != 0 || d.Crane != "" || d.Flows != nil
	if d.Order != "dispatch" || len(d.Stops) == 0 || hasMore {
		return false
	}
	if (d.Policy != e.policy && needsEscape(d.Policy)) || (d.Reason != e.reason && needsEscape(d.Reason)) {
		return false
	}
	e.policy, e.reason = d.Policy, d.Reason
	return true
}

// appendDispatch appends what follows the time.
func appendDispatch(line []byte, d *Decision) []byte {
	line = append(append(append(line, beforePolicy...), d.Policy...), beforeStops...)
	for i, stop := range d.Stops {
		if i > 0 {
			line = append(line, ',')
		}
		line = strconv.AppendInt(append(line, beforeJob...), stop.Job, 10)
		line = strconv.AppendInt(append(line, beforeVehicle...), int64(stop.Vehicle), 10)
		if stop.Dropoff {
			line = append(line, markOfDropoff...)
		}
		line = append(line, '}')
	}
	return append(append(append(line, beforeReason...), d.Reason...), afterReason+"\n"...)
}

// needsEscape reports whether a text may stand otherwise than it is between the quotes of JSON.
func needsEscape(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' || r == '"' || r == '\\' || r == utf8.RuneError || r == '\u2028' || r == '\u2029'
	})
}
