package rules

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/file"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

var (
	unknownName  = regexp.MustCompile(`^unknown name (\S+)`)
	unknownField = regexp.MustCompile(`^type \*?(\S+) has no field (.+)`)
	plainWords   = strings.NewReplacer(
		"float64", "number", "expected bool", "expected true or false", "time.Time", "time", "string", "text")
)

// ErrUnknownField is the cause where an expression reads a field that is not there, such as ship.lod.
var ErrUnknownField = errors.New("unknown field")

// explain rewords an error of expr in the user's terms, and keeps its pointer to the place.
func explain(fields any, err error) error {
	var placed *file.Error
	if !errors.As(err, &placed) {
		return errors.New(plainWords.Replace(err.Error()))
	}
	env := reflect.TypeOf(fields).Elem()
	message := plainWords.Replace(placed.Message)
	if match := unknownName.FindStringSubmatch(placed.Message); match != nil {
		message = fmt.Sprintf("unknown name %s; %s", match[1], mistake.Hint(match[1], fieldNames(env)))
	}
	if match := unknownField.FindStringSubmatch(placed.Message); match != nil {
		return fmt.Errorf("%w %s; %s%s", ErrUnknownField, match[2], mistake.Hint(match[2], fieldNames(findType(env, match[1]))), placed.Snippet)
	}
	return errors.New(message + placed.Snippet)
}

// findType looks for the named struct among the fields of env.
func findType(env reflect.Type, name string) reflect.Type {
	for _, field := range reflect.VisibleFields(env) {
		inner := field.Type
		for inner.Kind() == reflect.Pointer || inner.Kind() == reflect.Slice {
			inner = inner.Elem()
		}
		if inner.String() == name && inner.Kind() == reflect.Struct {
			return inner
		}
	}
	return env
}

// fieldNames lists the fields of a struct by the names that expressions use.
func fieldNames(t reflect.Type) []string {
	var names []string
	for _, field := range reflect.VisibleFields(t) {
		if name := field.Tag.Get("expr"); name != "" && !strings.HasPrefix(name, "_") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
