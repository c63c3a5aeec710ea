package rules

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/expr-lang/expr"
)

// Variables are what an expression can read, by name, where the names are known only at run time.
// Those that it is run on must have the names and types of those that it was compiled with.
type Variables map[string]any

// CompileWith is [Compile] for the names and types of variables.
func CompileWith[R float64 | bool](variables Variables, source string, extra ...expr.Option) (*Program[Variables, R], error) {
	return compile[Variables, R](variables.asStruct(), source, extra...)
}

// asStruct gives a pointer to a struct with a tagged field for each variable.
func (v Variables) asStruct() any {
	names := slices.Sorted(maps.Keys(v))
	fields := make([]reflect.StructField, len(names))
	for i, name := range names {
		fields[i] = reflect.StructField{Name: fmt.Sprint("Variable", i), Type: reflect.TypeOf(v[name]), Tag: reflect.StructTag(fmt.Sprintf("expr:%q", name))}
	}
	env := reflect.New(reflect.StructOf(fields))
	for i, name := range names {
		env.Elem().Field(i).Set(reflect.ValueOf(v[name]))
	}
	return env.Interface()
}
