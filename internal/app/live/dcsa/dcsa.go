package dcsa

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Version is that of the standard, as its API-Version header has it.
const Version = "2.0.0"

// Feedback is the standard's FeedbackElement.
type Feedback struct {
	Severity     string `json:"severity"`
	Message      string `json:"message"`
	PropertyPath string `json:"propertyPath,omitempty"`
}

// A Reader reads the messages for one terminal.
type Reader struct {
	field.Terminal
	Place
}

// Read reads the body of POST /events. The feedback says what was wrong, left out or assumed. There is
// an error only where no message could be read, and the key of each of its mistakes is a JSONPath.
func (r Reader) Read(body []byte, latest time.Time) (reports []Report, feedback []Feedback, err error) {
	var request struct {
		Events []json.RawMessage `json:"events"`
	}
	switch err := decode("$", body, &request); {
	case err != nil:
		return nil, nil, err
	case request.Events == nil:
		return nil, nil, mistake.In("$.events", "is missing")
	case len(request.Events) > field.MostEvents:
		return nil, nil, mistake.In("$.events", "has %d events, and the limit is %d", len(request.Events), field.MostEvents)
	}
	var failures []error
	for i, raw := range request.Events {
		t := translation{Reader: r, path: fmt.Sprintf("$.events[%d]", i), latest: latest}
		report, err := t.read(raw)
		if err != nil {
			failures, feedback = append(failures, err), append(feedback, Errors(err)...)
			continue
		}
		if feedback = append(feedback, t.feedback...); report != nil {
			reports = append(reports, *report)
		}
	}
	if len(failures) == len(request.Events) {
		return nil, nil, errors.Join(failures...)
	}
	return reports, feedback, nil
}

func decode(path string, data []byte, target any) error {
	err := json.Unmarshal(data, target)
	var wrongType *json.UnmarshalTypeError
	switch {
	case errors.As(err, &wrongType):
		return mistake.In(strings.TrimSuffix(path+"."+wrongType.Field, "."), "cannot be a JSON %s", wrongType.Value)
	case err != nil || !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")):
		return mistake.In(path, "is not a JSON object")
	}
	return nil
}

// Errors gives the mistakes of Read as feedback.
func Errors(err error) (feedback []Feedback) {
	for _, part := range mistake.Split(err) {
		f := Feedback{Severity: "ERROR", Message: part.Error()}
		if m := (*mistake.Mistake)(nil); errors.As(part, &m) {
			f.PropertyPath = m.Key
		}
		feedback = append(feedback, f)
	}
	return feedback
}
