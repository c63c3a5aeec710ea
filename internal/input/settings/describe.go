package settings

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
)

// Describe lists the settings of a struct, with its values as their defaults.
func Describe(defaults any) []core.Setting {
	return describe("", reflect.Indirect(reflect.ValueOf(defaults)))
}

func describe(path string, defaults reflect.Value) []core.Setting {
	var all []core.Setting
	for _, field := range keyedFields(defaults.Type()) {
		key, value, t := join(path, field.Tag.Get("key")), defaults.FieldByIndex(field.Index), field.Type
		switch {
		case isTable(t):
			all = append(all, describe(key, value)...)
		case t.Kind() == reflect.Map && isTable(t.Elem()):
			all = append(all, describe(key+".NAME", reflect.Zero(t.Elem()))...)
		case t.Kind() == reflect.Slice && isTable(t.Elem()):
			all = append(all, describe(key+"[]", reflect.Zero(t.Elem()))...)
		default:
			all = append(all, core.Setting{
				Key: key, Type: typeName(t, field.Tag), Default: defaultText(value), Doc: field.Tag.Get("doc"), Role: field.Tag.Get("role"),
			})
		}
	}
	return all
}

func isTable(t reflect.Type) bool { return t.Kind() == reflect.Struct && t != timeType }

func defaultText(value reflect.Value) string {
	if value.IsZero() {
		return ""
	}
	if span, ok := value.Interface().(time.Duration); ok {
		return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(span.String())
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
