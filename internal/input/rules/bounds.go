package rules

import (
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	pb "github.com/quaytwin/quaytwin/proto"
)

// Bounds are the limits of the values that an expression can take over a period, so that it need not be
// evaluated again until the period ends.
type Bounds[E any] struct {
	// Fixed says that the expression reads nothing that changes.
	Fixed bool

	parts []func(*E) Range // those that read nothing that changes
	whole boundFunc
}

// A boundFunc gives the range of an expression from the values of its fixed parts and the ranges of the predictable fields.
type boundFunc func(parts, ranges []Range) Range

// For evaluates what is fixed in an environment, once. The function that it gives takes the range of
// each Predictable field to that of the expression, in which true counts as 1 and false as 0.
func (f *Bounds[E]) For(env *E) func(ranges []Range) Range {
	parts := make([]Range, len(f.parts))
	for i, part := range f.parts {
		parts[i] = part(env)
	}
	return func(ranges []Range) Range { return f.whole(parts, ranges) }
}

// Changes names what does not stay the same in an environment.
type Changes struct {
	// Predictable are the fields of ship, such as waited_h, whose range over a period is known beforehand.
	Predictable []string
	// Others are variables that may change in any way.
	Others []string
}

// NewBounds gives nil for an expression that reads any of the Others, or that does more with a
// Predictable field than arithmetic, comparisons, logic, min, max and conditions.
func NewBounds[E any, R float64 | bool](source string, common *pb.Common, changes Changes) *Bounds[E] {
	tree, err := parser.Parse(source)
	if err != nil {
		return nil
	}
	_, isTruth := any(*new(R)).(bool)
	f := &boundsBuilder[E]{Changes: changes, common: common}
	whole := f.build(tree.Node, isTruth)
	if f.failed {
		return nil
	}
	return &Bounds[E]{Fixed: f.isFixed(tree.Node), parts: f.parts, whole: whole}
}

// boundsBuilder turns the parts of an expression into functions that bound them.
type boundsBuilder[E any] struct {
	Changes
	common *pb.Common
	parts  []func(*E) Range
	failed bool
}

func (f *boundsBuilder[E]) build(node ast.Node, isTruth bool) boundFunc {
	if f.isFixed(node) {
		part := len(f.parts)
		f.parts = append(f.parts, f.compile(node, isTruth))
		return func(parts, _ []Range) Range { return parts[part] }
	}
	if field, isField := shipField(node); isField && slices.Contains(f.Predictable, field) {
		index := slices.Index(f.Predictable, field)
		return func(_, ranges []Range) Range { return ranges[index] }
	}
	switch node := node.(type) {
	case *ast.UnaryNode:
		if operate, known := unaryOperators[node.Operator]; known {
			operand := f.build(node.Node, isTruth)
			return func(parts, ranges []Range) Range { return operate(operand(parts, ranges)) }
		}
	case *ast.BinaryNode:
		return f.binary(node.Operator, node.Left, node.Right)
	case *ast.BuiltinNode:
		if len(node.Arguments) == 2 {
			return f.binary(node.Name, node.Arguments[0], node.Arguments[1])
		}
	case *ast.ConditionalNode:
		condition, yes, no := f.build(node.Cond, true), f.build(node.Exp1, isTruth), f.build(node.Exp2, isTruth)
		return func(parts, ranges []Range) Range {
			return condition(parts, ranges).choose(yes(parts, ranges), no(parts, ranges))
		}
	}
	f.failed = true
	return nil
}

func (f *boundsBuilder[E]) binary(operator string, a, b ast.Node) boundFunc {
	operate, isLogical := logicalOperators[operator]
	if !isLogical {
		operate = numberOperators[operator]
	}
	f.failed = f.failed || operate == nil
	left, right := f.build(a, isLogical), f.build(b, isLogical)
	return func(parts, ranges []Range) Range { return operate(left(parts, ranges), right(parts, ranges)) }
}

// compile makes a part into a program of its own, by way of its text.
func (f *boundsBuilder[E]) compile(node ast.Node, isTruth bool) func(*E) Range {
	source := node.String()
	shape := func(node ast.Node) string { return strings.ReplaceAll(ast.Dump(node), "FloatNode", "IntegerNode") } // 2.0 is printed as 2
	if again, err := parser.Parse(source); err != nil || shape(again.Node) != shape(node) {
		f.failed = true
	}
	if isTruth {
		source = "(" + source + ") ? 1 : 0"
	}
	program, err := Compile[E, float64](source, Options(f.common)...)
	f.failed = f.failed || err != nil
	return func(env *E) Range {
		value, err := program.Run(env)
		if err != nil {
			return Unknown
		}
		return Range{value, value}
	}
}

// isFixed is false for a part that takes ship as a whole, since it might then read any field.
func (f *boundsBuilder[E]) isFixed(node ast.Node) bool {
	ships, fields := 0, 0
	changing := ast.Find(node, func(part ast.Node) bool {
		if field, isField := shipField(part); isField {
			fields++
			return slices.Contains(f.Predictable, field)
		}
		name, isName := part.(*ast.IdentifierNode)
		if isName && name.Value == "ship" {
			ships++
		}
		return isName && (name.Value == "$env" || slices.Contains(f.Others, name.Value))
	})
	return changing == nil && ships == fields
}

func shipField(node ast.Node) (field string, isField bool) {
	member, isMember := node.(*ast.MemberNode)
	if !isMember {
		return "", false
	}
	owner, isName := member.Node.(*ast.IdentifierNode)
	property, isText := member.Property.(*ast.StringNode)
	if !isName || !isText || owner.Value != "ship" {
		return "", false
	}
	return property.Value, true
}
