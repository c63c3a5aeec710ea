package rules

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	pb "github.com/quaytwin/quaytwin/proto"
)

// mostCranes limits how many values of one expression go with a call.
const mostCranes = 1000

// An Evaluator is a user's component whose settings hold expressions. It adds their values to each
// call that is announced to that component, so that a plugin in any language can take expressions.
type Evaluator struct {
	core.Component
	zone        *time.Location
	expressions []expression
	inbox       []core.Message
}

type shipAndCranes struct {
	Ship   Ship `expr:"ship"`
	Cranes int  `expr:"cranes"`
}

type expression struct {
	key, source string
	program     *Program[shipAndCranes, float64]
	// cranes is the most for which it is evaluated, and 0 if it does not read their number.
	cranes int
}

// WithExpressions gives an Evaluator, or the component itself if no setting of its Spec holds an expression.
func WithExpressions(component core.Component, spec core.Spec, setup core.Setup) (core.Component, error) {
	isExpression := func(s core.Setting) bool { return s.Type == settings.OverShip || s.Type == settings.OverShipAndCranes }
	if !slices.ContainsFunc(spec.Settings, isExpression) {
		return component, nil
	}
	common, _ := setup.Common.(*pb.Common)
	zone, zoneErr := settings.Zone(common.GetTimezone())
	var table map[string]any
	_ = json.Unmarshal(setup.Settings, &table) // the component reports settings that it cannot read
	e, mistakes := &Evaluator{Component: component, zone: zone}, []error{zoneErr}
	for _, setting := range spec.Settings {
		if !isExpression(setting) {
			continue
		}
		for _, x := range expressionsAt(table, "", strings.Split(strings.ReplaceAll(setting.Key, "[]", ".[]"), "."), setting.Default) {
			mistakes = append(mistakes, x.compile(setting, spec, table, common))
			e.expressions = append(e.expressions, x)
		}
	}
	if len(e.expressions) == 0 {
		return component, nil
	}
	return e, errors.Join(mistakes...)
}

// expressionsAt finds the texts at a path below a key. In the path, NAME stands for every key of a
// table, and [] for every item of a list.
func expressionsAt(value any, key string, path []string, byDefault string) (found []expression) {
	table, _ := value.(map[string]any)
	list, isList := value.([]any)
	below := func(value any, part string) {
		found = append(found, expressionsAt(value, strings.TrimPrefix(key+"."+part, "."), path[1:], byDefault)...)
	}
	switch source, isText := value.(string); {
	case len(path) == 0:
		if _, err := strconv.ParseFloat(byDefault, 64); isText || (value == nil && byDefault != "" && err != nil) {
			if !isText {
				source = byDefault
			}
			found = append(found, expression{key: key, source: source})
		}
	case path[0] == "NAME":
		for _, name := range slices.Sorted(maps.Keys(table)) {
			below(table[name], name)
		}
	case path[0] != "[]":
		below(table[path[0]], path[0])
	case isList:
		for i, item := range list {
			below(item, strconv.Itoa(i))
		}
	case value != nil: // a lone item counts as a list of one
		return expressionsAt(value, key, path[1:], byDefault)
	}
	return found
}

func (x *expression) compile(setting core.Setting, spec core.Spec, table map[string]any, common *pb.Common) (err error) {
	if x.program, err = Setting[shipAndCranes, float64](x.key, x.source, common); err != nil || !x.program.Uses("cranes") {
		return err
	}
	if setting.Type == settings.OverShip {
		return mistake.In(x.key, "reads cranes, and this setting can read only ship")
	}
	i := slices.IndexFunc(spec.Settings, func(s core.Setting) bool { return s.Role == roles.CraneCount })
	if i < 0 {
		return mistake.In(x.key, "reads cranes, and %v", roles.Model{Table: spec.Name}.Lacks(roles.CraneCount))
	}
	var given any = table
	for part := range strings.SplitSeq(spec.Settings[i].Key, ".") {
		inner, _ := given.(map[string]any)
		given = inner[part]
	}
	count, _ := given.(float64)
	byDefault, _ := strconv.ParseFloat(spec.Settings[i].Default, 64)
	if count = cmp.Or(count, byDefault); count < 1 || count > mostCranes {
		return mistake.In(x.key, "reads cranes, so %s must be from 1 to %d", spec.Settings[i].Key, mostCranes)
	}
	x.cranes = int(count)
	return nil
}

// Step implements core.Component.
func (e *Evaluator) Step(in core.Input, out *core.Output) error {
	e.inbox = append(e.inbox[:0], in.Inbox...)
	var mistakes []error
	for i, message := range e.inbox {
		if announced, ok := message.Body.(*pb.Announced); ok && announced.Call != nil {
			own := proto.CloneOf(announced) // the other readers share the message
			e.inbox[i].Body, mistakes = own, append(mistakes, e.addValues(own.Call))
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return err
	}
	in.Inbox = e.inbox
	return e.Component.Step(in, out)
}

func (e *Evaluator) addValues(call *pb.Call) error {
	env, values := shipAndCranes{Ship: ShipOf(call, e.zone)}, map[string]float64{}
	maps.Copy(values, call.Numbers)
	for _, x := range e.expressions {
		for env.Cranes = min(1, x.cranes); env.Cranes <= x.cranes; env.Cranes++ {
			value, err := x.program.Run(&env)
			if err == nil && (math.IsInf(value, 0) || math.IsNaN(value)) {
				err = errors.New("the result is not a finite number")
			}
			if err != nil {
				return mistake.In(x.key, "fails for ship %q (call %s): %v", call.Name, call.Id, err)
			}
			values[settings.ValueKey(x.source, env.Cranes)] = value
		}
	}
	call.Numbers = values
	return nil
}

// KeysThatNeed gives the keys of a component's settings, in JSON, whose text is a valid expression
// with the columns of one call log and not with those of another.
func KeysThatNeed(table []byte, with, without *pb.Common) (keys []string) {
	var visit func(key string, value any)
	visit = func(key string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for _, name := range slices.Sorted(maps.Keys(value)) {
				visit(strings.TrimPrefix(key+"."+name, "."), value[name])
			}
		case []any:
			for i, item := range value {
				visit(key+"."+strconv.Itoa(i), item)
			}
		case string:
			_, errWith := Setting[shipAndCranes, float64](key, value, with)
			if _, errWithout := Setting[shipAndCranes, float64](key, value, without); errWith == nil && errWithout != nil {
				keys = append(keys, key)
			}
		}
	}
	var all any
	_ = json.Unmarshal(table, &all) // the host has written it
	visit("", all)
	return keys
}
