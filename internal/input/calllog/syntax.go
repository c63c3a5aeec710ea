package calllog

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

// reads is what an expression takes from row and from call.
type reads struct{ row, call use }

// A use is the keys of a variable that are spelled out, and whether it is also used in some other
// way, through which any key could be read.
type use struct {
	keys    []string
	whole   bool
	unkeyed int // mentions so far that were not followed by a key
}

func readsOf(node ast.Node) reads {
	var r reads
	ast.Walk(&node, &r)
	r.row.whole, r.call.whole = r.row.unkeyed > 0, r.call.unkeyed > 0
	return r
}

// Visit meets a variable before the member access that it is part of.
func (r *reads) Visit(node *ast.Node) {
	switch node := (*node).(type) {
	case *ast.IdentifierNode:
		if u := r.useOf(node); u != nil {
			u.unkeyed++
		} else if node.Value == "$env" {
			r.row.unkeyed++
			r.call.unkeyed++
		}
	case *ast.MemberNode:
		key, spelled := node.Property.(*ast.StringNode)
		if u := r.useOf(node.Node); u != nil && spelled {
			if u.unkeyed--; !slices.Contains(u.keys, key.Value) {
				u.keys = append(u.keys, key.Value)
			}
		}
	}
}

func (r *reads) useOf(node ast.Node) *use {
	if variable, ok := node.(*ast.IdentifierNode); ok {
		switch variable.Value {
		case "row":
			return &r.row
		case "call":
			return &r.call
		}
	}
	return nil
}

// assume rewrites a condition so that it reads only row: each test of call is replaced by the
// constant that favours outcome. For example, with outcome true, row.port == "A" && call.load > 0
// becomes row.port == "A" && true. If even that is false for a row, the whole condition is.
func assume(node ast.Node, outcome bool) string {
	switch node := node.(type) {
	case *ast.BinaryNode:
		if slices.Contains([]string{"&&", "and", "||", "or"}, node.Operator) {
			return fmt.Sprintf("(%s %s %s)", assume(node.Left, outcome), node.Operator, assume(node.Right, outcome))
		}
	case *ast.UnaryNode:
		if node.Operator == "!" || node.Operator == "not" {
			return "!" + assume(node.Node, !outcome)
		}
	case *ast.VariableDeclaratorNode:
		if !readsCall(node.Value) {
			return fmt.Sprintf("(let %s = (%s); %s)", node.Name, node.Value, assume(node.Expr, outcome))
		}
	case *ast.ConditionalNode:
		if !readsCall(node.Cond) {
			return fmt.Sprintf("((%s) ? %s : %s)", node.Cond, assume(node.Exp1, outcome), assume(node.Exp2, outcome))
		}
	}
	if readsCall(node) {
		return strconv.FormatBool(outcome)
	}
	return "(" + node.String() + ")"
}

func readsCall(node ast.Node) bool {
	call := readsOf(node).call
	return call.whole || len(call.keys) > 0
}
