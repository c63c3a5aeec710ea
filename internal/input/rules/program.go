// Package rules compiles and runs the expr-lang expressions that users write in scenarios.
package rules

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm"
)

// Limits that keep a rule from stalling a run.
const (
	maxBytes = 64 << 10
	maxNodes = 10_000
	maxTurns = 5_000_000 // of loops such as filter and all, in one evaluation
)

// A Program is a type-checked expression over the fields of E. One goroutine may run it at a time.
type Program[E any, R float64 | bool] struct {
	code    *vm.Program
	machine vm.VM
	names   names
	turns   int
	// A plain number is the common case, and skips the machine.
	isConstant bool
	constant   R
}

// Compile checks source against the fields of E, which carry expr tags.
func Compile[E any, R float64 | bool](source string, extra ...expr.Option) (*Program[E, R], error) {
	return compile[E, R](new(E), source, extra...)
}

func compile[E any, R float64 | bool](env any, source string, extra ...expr.Option) (*Program[E, R], error) {
	if len(source) > maxBytes {
		return nil, fmt.Errorf("the expression has %d bytes, and the limit is %d", len(source), maxBytes)
	}
	if strings.TrimSpace(source) == "" {
		return nil, errors.New("the expression is empty")
	}
	p := &Program[E, R]{names: names{}}
	result := expr.AsBool()
	if number, wanted := any(&p.constant).(*float64); wanted {
		value, err := strconv.ParseFloat(source, 64)
		*number, p.isConstant, result = value, err == nil, expr.AsFloat64()
		// Go reads some numbers that expr refuses, such as "inf", so only the plainest go unchecked.
		if math.Abs(value) < 1e15 && source == strconv.FormatFloat(value, 'f', -1, 64) {
			return p, nil
		}
	}
	options := append([]expr.Option{
		expr.Env(env),
		expr.MaxNodes(maxNodes),
		// Neither the wall clock nor the machine's time zone may reach a result.
		expr.DisableBuiltin("now"),
		expr.DisableBuiltin("timezone"),
		expr.Function(turnFunction, p.turn, new(func() bool)),
		expr.Patch(p.names),
		expr.Patch(countTurns{p.names}),
		expr.Patch(fixedTables{}),
	}, extra...)
	var err error
	if p.code, err = expr.Compile(source, append(options, result)...); err != nil {
		return nil, explain(env, err)
	}
	return p, nil
}

// Run evaluates the expression. A result that is not a number is an error.
func (p *Program[E, R]) Run(env *E) (R, error) {
	if p.isConstant {
		return p.constant, nil
	}
	p.turns = 0
	var fields any = env
	if variables, ok := fields.(*Variables); ok {
		fields = variables.asStruct()
	}
	value, err := p.machine.Run(p.code, fields)
	if err != nil {
		return p.constant, explain(fields, err)
	}
	result, ok := value.(R)
	if number, isNumber := value.(float64); !ok || (isNumber && math.IsNaN(number)) {
		return result, fmt.Errorf("the result is %v", value)
	}
	return result, nil
}

// Uses reports whether the expression mentions any of the given variables or fields.
func (p *Program[E, R]) Uses(words ...string) bool {
	for _, word := range words {
		if p.names[word] {
			return true
		}
	}
	return false
}

// names collects the variables and fields that an expression mentions.
type names map[string]bool

func (n names) Visit(node *ast.Node) {
	switch node := (*node).(type) {
	case *ast.IdentifierNode:
		n[node.Value] = true
	case *ast.MemberNode:
		if field, ok := node.Property.(*ast.StringNode); ok {
			n[field.Value] = true
		}
	}
}

// turnFunction has a name that cannot be typed in an expression.
const turnFunction = "loop turn"

func (p *Program[E, R]) turn(...any) (any, error) {
	if p.turns++; p.turns > maxTurns {
		return nil, fmt.Errorf("its loops take more than %d turns", maxTurns)
	}
	return true, nil
}

// countTurns makes every loop body call turnFunction first. expr bounds memory but not time.
type countTurns struct{ names names }

func (c countTurns) Visit(node *ast.Node) {
	if body, ok := (*node).(*ast.PredicateNode); ok {
		c.names[turnFunction] = true
		turn := &ast.CallNode{Callee: &ast.IdentifierNode{Value: turnFunction}}
		ast.Patch(&body.Node, &ast.SequenceNode{Nodes: []ast.Node{turn, body.Node}})
	}
}

// fixedTables builds a table of plain numbers once, where expr would build it in every evaluation.
type fixedTables struct{}

func (fixedTables) Visit(node *ast.Node) {
	literal, ok := (*node).(*ast.MapNode)
	if !ok {
		return
	}
	table := map[string]any{}
	for _, entry := range literal.Pairs {
		pair := entry.(*ast.PairNode)
		key, isText := pair.Key.(*ast.StringNode)
		if !isText {
			return
		}
		switch number := pair.Value.(type) {
		case *ast.FloatNode:
			table[key.Value] = number.Value
		case *ast.IntegerNode:
			table[key.Value] = number.Value
		default:
			return
		}
	}
	ast.Patch(node, &ast.ConstantNode{Value: table})
}
