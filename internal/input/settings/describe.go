package settings

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/core"
)

// Describe lists the settings of a struct, with its values as their defaults.
func Describe(defaults any) []core.Setting {
	values := reflect.Indirect(reflect.ValueOf(defaults))
	fields, known := describedByType.Load(values.Type())
	if !known {
		fields = describe("", values.Type())
		describedByType.Store(values.Type(), fields)
	}
	all := slices.Grow([]core.Setting(nil), len(fields.([]described)))
	for _, field := range fields.([]described) {
		if field.index != nil {
			field.Default = defaultText(values.FieldByIndex(field.index))
		}
		all = append(all, field.Setting)
	}
	return all
}

// describedByType spares reading the tags again for each of the thousands of short runs in a forecast or a study.
var describedByType sync.Map

// described is what a struct's type says of one setting.
type described struct {
	core.Setting
	// index finds the field that holds its default. It is nil inside a list or a map, where there is none.
	index []int
}

func describe(path string, table reflect.Type) []described {
	var all []described
	for _, field := range keyedFields(table) {
		switch key, t := join(path, field.Tag.Get("key")), field.Type; {
		case isTable(t):
			for _, inner := range describe(key, t) {
				if inner.index != nil {
					inner.index = slices.Concat(field.Index, inner.index)
				}
				all = append(all, inner)
			}
		case t.Kind() == reflect.Pointer && isTable(t.Elem()):
			all = append(all, withoutDefaults(describe(key, t.Elem()))...)
		case t.Kind() == reflect.Map && isTable(t.Elem()):
			all = append(all, withoutDefaults(describe(key+".NAME", t.Elem()))...)
		case t.Kind() == reflect.Slice && isTable(t.Elem()):
			all = append(all, withoutDefaults(describe(key+"[]", t.Elem()))...)
		default:
			setting := core.Setting{Key: key, Type: typeName(t, field.Tag), Doc: field.Tag.Get("doc"), Role: field.Tag.Get("role")}
			all = append(all, described{setting, field.Index})
		}
	}
	return all
}

func withoutDefaults(fields []described) []described {
	for i := range fields {
		fields[i].index = nil
	}
	return fields
}

func isTable(t reflect.Type) bool { return t.Kind() == reflect.Struct && t != timeType }

var dropZeroUnits = strings.NewReplacer("h0m0s", "h", "m0s", "m")

func defaultText(value reflect.Value) string {
	if value.IsZero() {
		return ""
	}
	if span, ok := value.Interface().(time.Duration); ok {
		return dropZeroUnits.Replace(span.String())
	}
	return fmt.Sprint(value.Interface())
}

func typeName(t reflect.Type, tag reflect.StructTag) string {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return typeName(t.Elem(), tag)
	case t == timeType:
		return "time"
	case t == durationType:
		return "duration"
	case kind == reflect.Slice:
		return "list"
	case kind == reflect.Map || kind == reflect.Struct:
		return "table"
	case expressionType(t, tag) != "":
		return expressionType(t, tag)
	case tag.Get("oneof") != "":
		return strings.ReplaceAll(tag.Get("oneof"), ",", " or ")
	case kind == reflect.String:
		return "text"
	case kind == reflect.Bool:
		return "true or false"
	case kind == reflect.Float64:
		return "number"
	default:
		return "whole number"
	}
}

// expected is typeName as it reads in a sentence.
func expected(t reflect.Type, tag reflect.StructTag) string {
	switch name := typeName(t, tag); {
	case t == durationType:
		return `a duration such as "45m"`
	case expressionType(t, tag) != "":
		return "a " + Formula
	case name == "text":
		return "text in quotes"
	case t.Kind() == reflect.Bool || tag.Get("oneof") != "":
		return name
	default:
		return "a " + name
	}
}
