// Package tolerance judges a validation by the conditions that its scenario sets.
package tolerance

import (
	"errors"
	"maps"
	"regexp"
	"slices"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const table = "validate.tolerances."

// A Set is a scenario's tolerances, in order of name. One goroutine may use it at a time.
type Set []condition

type condition struct {
	name, source string
	program      *rules.Program[scores, bool]
	kpis         []string // the keys that it names
}

// Compile checks each expression. It may read the field series with the given names.
func Compile(sources map[string]string, series []string) (Set, error) {
	var set Set
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		named := members{}
		program, err := rules.Compile[scores, bool](sources[name], expr.Patch(named))
		if err != nil {
			mistakes = append(mistakes, mistake.In(table+name, "%v", err))
			continue
		}
		if i := slices.IndexFunc(named["series"], func(n string) bool { return !slices.Contains(series, n) }); i >= 0 {
			unknown := named["series"][i]
			mistakes = append(mistakes, mistake.In(table+name, "there is no series %q; %s", unknown, mistake.Hint(unknown, series)))
		}
		set = append(set, condition{name, sources[name], program, named["kpis"]})
	}
	return set, errors.Join(mistakes...)
}

// members collects each NAME of OWNER.NAME by its owner. Of a map, the type check lets any name pass.
type members map[string][]string

func (m members) Visit(node *ast.Node) {
	if member, ok := (*node).(*ast.MemberNode); ok {
		owner, _ := member.Node.(*ast.IdentifierNode)
		if name, ok := member.Property.(*ast.StringNode); ok && owner != nil && !slices.Contains(m[owner.Value], name.Value) {
			m[owner.Value] = append(m[owner.Value], name.Value)
		}
	}
}

// CheckKPIs reports each kpis.NAME that a legend lacks.
func (s Set) CheckKPIs(legend results.Legend) error {
	var mistakes []error
	for _, c := range s {
		for _, key := range c.kpis {
			if err := legend.CheckKey(key); err != nil {
				mistakes = append(mistakes, mistake.In(table+c.name, "%v", err))
			}
		}
	}
	return errors.Join(mistakes...)
}

// Judge gives v its tolerances and its verdict. A tolerance that cannot be worked out is not met.
func (s Set) Judge(v *results.Validation) error {
	if len(s) == 0 {
		return nil
	}
	env := scoresOf(v)
	var mistakes []error
	v.Verdict = results.Pass
	for _, c := range s {
		met, err := c.program.Run(env)
		if err != nil {
			mistakes = append(mistakes, mistake.In(table+c.name, "fails: %v", err))
		}
		t := results.Tolerance{Name: c.name, Expression: c.source, Met: met && err == nil, Values: figuresIn(c.source, env)}
		for _, key := range c.kpis {
			t.Values["kpis."+key] = results.Unknown() // the map would give 0 for a figure that the run lacks
			if value, has := v.KPIs[key]; has {
				t.Values["kpis."+key] = results.Number(value)
			}
		}
		for _, value := range t.Values {
			t.Met = t.Met && value.Known()
		}
		if v.Tolerances = append(v.Tolerances, t); !t.Met {
			v.Verdict = results.Fail
		}
	}
	return errors.Join(mistakes...)
}

var dottedName = regexp.MustCompile(`[a-z_]+(\.\w+)+`)

// figuresIn looks up the figures that an expression names, to show why it came out as it did.
func figuresIn(source string, env *scores) map[string]results.Number {
	figures := map[string]results.Number{}
	for _, name := range dottedName.FindAllString(source, -1) {
		program, err := rules.Compile[scores, float64](name)
		if err != nil {
			continue // not a figure
		}
		figures[name] = results.Unknown()
		if value, err := program.Run(env); err == nil {
			figures[name] = results.Number(value)
		}
	}
	return figures
}
