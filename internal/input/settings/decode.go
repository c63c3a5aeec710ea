// Package settings reads a table of a scenario into a struct, and reports every mistake in it.
//
// A field takes part if it has a key tag. Its value before decoding is its default. Other tags:
//
//	doc:"…"          what the setting means
//	need:"true"      the key must be given, unless it has a default
//	min:"1" max:"9"  the range of a number
//	oneof:"a,b"      the words that a string may be
//	type:"formula"   a string that holds a number or an expression
//	role:"mooring"   what it is to calibration and what-ifs; see package roles
package settings

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Decode fills the struct that target points to. The table's name is used in messages, and zone
// is that of times which name none. The keys of the mistakes are relative to the table.
func Decode(name string, table map[string]any, zone *time.Location, target any) error {
	d := decoder{name: name, zone: zone}
	d.fields("", table, reflect.ValueOf(target).Elem())
	return errors.Join(d.mistakes...)
}

// DecodeAround is Decode for a whole scenario, which also holds tables that others read. Those are
// given by their paths, such as "policy.quay", and are only checked to be tables.
func DecodeAround(others []string, table map[string]any, zone *time.Location, target any) error {
	d := decoder{zone: zone, others: others}
	d.fields("", table, reflect.ValueOf(target).Elem())
	return errors.Join(d.mistakes...)
}

// otherTables checks the tables directly below path that others read, and adds their keys to known.
func (d *decoder) otherTables(path string, table map[string]any, known []string) []string {
	for _, other := range d.others {
		rest, below := strings.CutPrefix(other, path+".")
		key, _, deeper := strings.Cut(rest, ".")
		if (path != "" && !below) || slices.Contains(known, key) {
			continue
		}
		known = append(known, key)
		var target any = new(map[string]any)
		if deeper {
			target = new(struct{})
		}
		if given, ok := table[key]; ok {
			d.value(join(path, key), given, reflect.ValueOf(target).Elem(), "")
		}
	}
	return known
}

type decoder struct {
	others   []string
	name     string
	zone     *time.Location
	mistakes []error
	unknowns int // how many of them are unknown keys
}

// mostAdvised is how many unknown keys are told the nearest known one, which takes time to find.
const mostAdvised = 1000

func (d *decoder) fail(path, format string, args ...any) {
	d.mistakes = append(d.mistakes, mistake.In(path, format, args...))
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ".")
}

func (d *decoder) fields(path string, table map[string]any, target reflect.Value) {
	var known []string
	for _, field := range keyedFields(target.Type()) {
		known = append(known, field.Tag.Get("key"))
	}
	known = d.otherTables(path, table, known)
	misspelt := map[string]bool{}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if !slices.Contains(known, key) {
			misspelt[d.unknown(path, key, known)] = true
		}
	}
	for _, field := range keyedFields(target.Type()) {
		key := field.Tag.Get("key")
		if given, ok := table[key]; ok {
			d.value(join(path, key), given, target.FieldByIndex(field.Index), field.Tag)
		} else if field.Tag.Get("need") != "" && target.FieldByIndex(field.Index).IsZero() && !misspelt[key] {
			d.fail(join(path, key), "is missing; set it to %s", field.Tag.Get("doc"))
		}
	}
}

// unknown reports a key that is not known, and returns the one that was probably meant.
func (d *decoder) unknown(path, key string, known []string) (meant string) {
	if d.unknowns++; d.unknowns > mostAdvised {
		d.fail(join(path, key), "unknown key %s", join(d.name, path, key))
		return ""
	}
	nearest, alike := mistake.Nearest(key, known)
	advice := "it takes no settings"
	if alike {
		meant, advice = nearest, "did you mean "+join(d.name, path, nearest)+"?"
	} else if nearest != "" {
		advice = "the nearest is " + join(d.name, path, nearest) + ", and the keys here are " + strings.Join(known, ", ")
	}
	d.fail(join(path, key), "unknown key %s; %s", join(d.name, path, key), advice)
	return meant
}

// fieldsByType keeps the answers of keyedFields, which would be a tenth of a short run.
var fieldsByType sync.Map

func keyedFields(t reflect.Type) []reflect.StructField {
	if fields, known := fieldsByType.Load(t); known {
		return fields.([]reflect.StructField)
	}
	fields := slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.Tag.Get("key") == "" })
	fieldsByType.Store(t, fields)
	return fields
}

func (d *decoder) value(path string, given any, target reflect.Value, tag reflect.StructTag) {
	table, isTable := given.(map[string]any)
	switch kind := target.Kind(); {
	case kind == reflect.Interface:
		target.Set(reflect.ValueOf(&given).Elem())
	case kind == reflect.Pointer: // for a setting whose absence is not its zero
		target.Set(reflect.New(target.Type().Elem()))
		d.value(path, given, target.Elem(), tag)
	case kind == reflect.Slice:
		d.list(path, given, target, tag)
	case kind == reflect.Map && isTable:
		target.Set(reflect.MakeMap(target.Type()))
		for _, key := range slices.Sorted(maps.Keys(table)) {
			entry := reflect.New(target.Type().Elem()).Elem()
			d.value(join(path, key), table[key], entry, tag)
			target.SetMapIndex(reflect.ValueOf(key), entry)
		}
	case kind == reflect.Struct && target.Type() != timeType && isTable:
		d.fields(path, table, target)
	default:
		if err := setScalar(target, given, tag, d.zone); err != nil {
			d.fail(path, "%v", err)
		}
	}
}

// list takes a lone value as a list of one.
func (d *decoder) list(path string, given any, target reflect.Value, tag reflect.StructTag) {
	items, isList := given.([]any)
	if !isList {
		target.Set(reflect.MakeSlice(target.Type(), 1, 1))
		d.value(path, given, target.Index(0), tag)
		return
	}
	target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
	for i, item := range items {
		d.value(join(path, strconv.Itoa(i)), item, target.Index(i), tag)
	}
}
