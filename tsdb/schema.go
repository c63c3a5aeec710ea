package tsdb

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/core"
)

// InfluxDB's limits.
const (
	maxSeriesKey = 65535   // bytes of measurement, tags and one field's key together
	maxLine      = 1 << 20 // its limit for one text, which we apply to the whole point
	earliest     = core.Time(math.MinInt64 + 2)
)

var typeNames = [...]string{
	core.FloatField: "a float",
	core.IntField:   "an integer",
	core.TextField:  "text",
	core.BoolField:  "a boolean",
}

// A schema holds the type of each field of each kind seen so far. It refuses what InfluxDB would
// refuse, so that a mistake shows in the run that makes it and not in a push weeks later.
type schema struct{ kinds byName[knownKind] }

// A knownKind has passed the checks. Its prefix starts a line, up to the value of the id.
type knownKind struct {
	name, prefix string
	keys         byName[knownKey]
}

// A knownKey has passed the checks. Its prefix starts a field, up to the value.
type knownKey struct {
	name, prefix string
	fieldType    core.FieldType
}

// admit checks all of a sample but its fields.
func (s *schema) admit(sample *core.Sample) (*knownKind, error) {
	kind := s.kinds.find(sample.Kind)
	if kind == nil {
		if err := checkKind(sample.Kind); err != nil {
			return nil, fmt.Errorf("the kind %w", err)
		}
		kind = &knownKind{name: sample.Kind, prefix: string(appendEscaped(nil, sample.Kind, specialInKind)) + ",id="}
		s.kinds.add(sample.Kind, kind)
	}
	switch {
	case sample.ID == "":
		return nil, errors.New("the id is empty")
	case len(sample.Fields) == 0:
		return nil, errors.New("it has no fields")
	}
	return kind, nil
}

func (k *knownKind) admit(f *core.Field) (*knownKey, error) {
	if int(f.Type) >= len(typeNames) {
		return nil, fmt.Errorf("has the unknown type %d", f.Type)
	}
	if f.Type == core.FloatField && (math.IsNaN(f.Float) || math.IsInf(f.Float, 0)) {
		return nil, fmt.Errorf("is %v; InfluxDB takes only finite numbers", f.Float)
	}
	key := k.keys.find(f.Key)
	if key == nil {
		if err := checkKey(f.Key); err != nil {
			return nil, err
		}
		key = &knownKey{name: f.Key, prefix: string(appendEscaped(nil, f.Key, specialInKey)) + "=", fieldType: f.Type}
		k.keys.add(f.Key, key)
	} else if key.fieldType != f.Type {
		return nil, fmt.Errorf("is %s but was %s before; a field keeps one type within a kind",
			typeNames[f.Type], typeNames[key.fieldType])
	}
	return key, nil
}

// byName is a map that remembers its latest answers, since a run asks for the same few names
// millions of times, and comparing a name is quicker than hashing it.
type byName[V any] struct {
	all    map[string]*V
	recent [32]struct {
		name  string
		value *V
	}
}

func (m *byName[V]) find(name string) *V {
	if name == "" {
		return nil
	}
	recent := &m.recent[(len(name)+int(name[0]))%len(m.recent)]
	if recent.name != name || recent.value == nil {
		recent.name, recent.value = name, m.all[name]
	}
	return recent.value
}

func (m *byName[V]) add(name string, value *V) {
	if m.all == nil {
		m.all = map[string]*V{}
	}
	m.all[name] = value
}

func checkKind(kind string) error {
	if strings.HasPrefix(kind, "#") {
		return errors.New("starts with #, which would make its lines comments")
	}
	return checkName(kind)
}

func checkKey(key string) error {
	switch key {
	case "time", "id", "run", "source":
		return errors.New("has a reserved name; time, id, run and source are taken")
	default:
		return checkName(key)
	}
}

// checkName refuses the characters that EscapeTag would escape in an id. Kinds and keys are not
// escaped, because a programmer chooses them and users type them in queries.
func checkName(name string) error {
	switch {
	case name == "":
		return errors.New("has an empty name")
	case name[0] == '_':
		return errors.New("has a reserved name; InfluxDB keeps a leading underscore for itself")
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("has a control character or invalid UTF-8 in its name")
	case strings.Contains(name, `\`) || strings.Contains(name, storageSeparator):
		return errors.New(`has \ or ` + storageSeparator + " in its name, which InfluxDB cannot store")
	default:
		return nil
	}
}
