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
type schema map[string]map[string]core.FieldType

func (s schema) admit(sample *core.Sample) error {
	types, known := s[sample.Kind]
	if !known {
		if err := checkKind(sample.Kind); err != nil {
			return fmt.Errorf("the kind %w", err)
		}
		types = map[string]core.FieldType{}
		s[sample.Kind] = types
	}
	switch {
	case sample.ID == "":
		return errors.New("the id is empty")
	case len(sample.Fields) == 0:
		return errors.New("it has no fields")
	}
	for i := range sample.Fields {
		if err := admitField(types, &sample.Fields[i]); err != nil {
			return fmt.Errorf("field %.80q %w", sample.Fields[i].Key, err)
		}
	}
	return nil
}

func admitField(types map[string]core.FieldType, f *core.Field) error {
	if int(f.Type) >= len(typeNames) {
		return fmt.Errorf("has the unknown type %d", f.Type)
	}
	if f.Type == core.FloatField && (math.IsNaN(f.Float) || math.IsInf(f.Float, 0)) {
		return fmt.Errorf("is %v; InfluxDB takes only finite numbers", f.Float)
	}
	was, known := types[f.Key]
	if !known {
		if err := checkKey(f.Key); err != nil {
			return err
		}
		types[f.Key] = f.Type
	} else if was != f.Type {
		return fmt.Errorf("is %s but was %s before; a field keeps one type within a kind",
			typeNames[f.Type], typeNames[was])
	}
	return nil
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
