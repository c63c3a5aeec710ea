package field

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

const (
	// MostEvents is how many events one request may hold.
	MostEvents = 1000
	// MostLoad is the greatest load of a ship, as in the tags of Event.
	MostLoad = 1_000_000
)

var (
	everyEvent = []string{"type", "time", "source", "updated", "retracted"}
	// fieldsOfType lists the further fields of each type.
	fieldsOfType = map[Type][]string{
		Announced:   {"call", "name", "service", "eta", "due", "load", "length_m", "max_cranes", "holds", "columns", "plan"},
		ETAChanged:  {"call", "eta", "plan"},
		Arrived:     {"call"},
		Berthed:     {"call", "berth", "position_m"},
		Progress:    {"call", "done", "remaining"},
		WorkStarted: {"call"},
		WorkEnded:   {"call"},
		Departed:    {"call"},
		Cancelled:   {"call"},
		CraneDown:   {"crane", "until"},
		CraneUp:     {"crane"},
	}
)

// Read reads an event, or a list of events, from JSON. The key of each mistake names its field,
// after the event's place in the list if there is one.
func (t Terminal) Read(body []byte, latest time.Time) ([]Event, error) {
	var given any
	if err := json.Unmarshal(body, &given); err != nil {
		return nil, mistake.New("the body is not JSON: %v", err)
	}
	list, isList := given.([]any)
	if !isList {
		event, err := t.readEvent(given, latest)
		return []Event{event}, err
	}
	if len(list) > MostEvents {
		return nil, mistake.New("the list has %d events, and the limit is %d", len(list), MostEvents)
	}
	events, mistakes := make([]Event, len(list)), make([]error, len(list))
	for i, item := range list {
		events[i], mistakes[i] = t.readEvent(item, latest)
		mistakes[i] = mistake.Under(strconv.Itoa(i), mistakes[i])
	}
	return events, errors.Join(mistakes...)
}

func (t Terminal) readEvent(given any, latest time.Time) (e Event, err error) {
	fields, isObject := given.(map[string]any)
	if !isObject {
		return e, mistake.New(`an event is an object, such as {"type": "arrived", "call": "A1", "time": "2025-03-01T06:00:00Z"}`)
	}
	maps.DeleteFunc(fields, func(_ string, value any) bool { return value == nil })
	if err := settings.Decode("", fields, t.Zone, &e); err != nil {
		return e, err
	}
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(everyEvent, key) && !slices.Contains(fieldsOfType[e.Type], key) {
			mistakes = append(mistakes, mistake.In(key, "is not a field of %s, which takes %s", e.Type, strings.Join(slices.Concat(everyEvent, fieldsOfType[e.Type]), ", ")))
		}
	}
	return e.InUTC(), errors.Join(append(mistakes, t.Check(e, latest))...)
}
