package live

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/influxql"
)

// eventTags are the keys of an event that may be tags. Other tags, such as a collector's host, only tell points apart.
var eventTags = []string{"type", "call", "crane", "source", "berth", "name", "service"}

// An eventPoint is a point of InfluxDB that should be an event.
type eventPoint struct {
	// key is what InfluxDB knows a point by: its measurement, tags and time.
	key    string
	time   time.Time
	values map[string]any
	// err says why it is not an event.
	err error
}

func eventPointOf(measurement string, series influxql.Series, row influxql.Row) eventPoint {
	p, tags := eventPoint{time: row.Time(), values: map[string]any{}}, map[string]string{}
	for i, name := range series.Columns {
		if value := influxql.Cell[any](row, i); i > 0 && value != nil && value != "" {
			p.values[name] = value
		}
	}
	for name, value := range series.Tags {
		if value == "" { // only other points have this tag
			continue
		}
		if tags[name] = value; slices.Contains(eventTags, name) {
			p.values[name] = value
		}
	}
	p.key = checksum([]any{measurement, tags, p.time.UnixNano()})
	return p
}

func (p eventPoint) sum() string { return checksum(p.values) }

func checksum(value any) string {
	text, _ := json.Marshal(value) // it was read from JSON
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// event reads the point as if it had been posted. InfluxDB has no objects, so plan.berth is the berth of plan.
func (p eventPoint) event(terminal field.Terminal, latest time.Time) (field.Event, error) {
	fields, objects := map[string]any{"time": p.time.Format(time.RFC3339Nano)}, map[string]map[string]any{}
	for name, value := range p.values {
		if outer, inner, isNested := strings.Cut(name, "."); !isNested {
			fields[name] = asPosted(name, value)
		} else if objects[outer] == nil {
			objects[outer] = map[string]any{inner: value}
		} else {
			objects[outer][inner] = value
		}
	}
	for name, object := range objects {
		fields[name] = object
	}
	body, _ := json.Marshal(fields) // it was read from JSON
	events, err := terminal.Read(body, latest)
	if err != nil {
		return field.Event{}, err
	}
	return events[0], nil
}

// asPosted undoes what InfluxDB forces on a value: a tag is always text, and no field is a list.
func asPosted(name string, value any) any {
	switch value := value.(type) {
	case string:
		var decoded any
		if (name == "crane" || name == "holds") && json.Unmarshal([]byte(value), &decoded) == nil {
			return decoded
		}
	case float64:
		if name == "call" || name == "berth" {
			return strconv.FormatFloat(value, 'f', -1, 64)
		}
	}
	return value
}
