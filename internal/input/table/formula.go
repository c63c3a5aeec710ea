package table

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm"
)

// ErrNoColumn is the cause of the error for a formula that reads a column which the table lacks.
var ErrNoColumn = errors.New("has no column")

// A Formula is an expression over the cells of a row, which it reads as row["Header"].
type Formula struct {
	// Variables are what it can read besides row. Change their values before each Run.
	Variables map[string]any
	program   *vm.Program
	row       map[string]string
	columns   map[string]int
	mentions  mentions
}

// mentions has, for each variable, the keys that an expression spells out, and a count of its other uses.
type mentions struct {
	keys    map[string][]string
	unkeyed map[string]int
}

func (m mentions) Visit(node *ast.Node) {
	switch node := (*node).(type) {
	case *ast.IdentifierNode:
		m.unkeyed[node.Value]++
	case *ast.MemberNode:
		variable, isVariable := node.Node.(*ast.IdentifierNode)
		if key, spelled := node.Property.(*ast.StringNode); isVariable && spelled {
			m.keys[variable.Value] = append(m.keys[variable.Value], key.Value)
			m.unkeyed[variable.Value]--
		}
	}
}

// Compile checks an expression against the table's headers. variables has an example of each further variable.
func (t *Table) Compile(source string, variables map[string]any) (*Formula, error) {
	f := &Formula{row: map[string]string{}, columns: map[string]int{}, mentions: mentions{map[string][]string{}, map[string]int{}}}
	f.Variables = map[string]any{"row": f.row, "number": t.numberIn}
	maps.Copy(f.Variables, variables)
	options := []expr.Option{expr.Env(f.Variables), expr.DisableBuiltin("now")}
	if _, err := time.LoadLocation(t.options.Zone.String()); err == nil { // expr takes a zone only by its name
		options = append(options, expr.Timezone(t.options.Zone.String()))
	}
	var err error
	if f.program, err = expr.Compile(source, options...); err != nil {
		return nil, firstLine(err)
	}
	node := f.program.Node()
	if ast.Walk(&node, f.mentions); f.mentions.unkeyed["row"] > 0 {
		for column, header := range t.Header {
			f.columns[header] = column
		}
	}
	for _, header := range f.Keys("row") {
		column, found := t.Find(header)
		if f.columns[header] = column; !found {
			return nil, fmt.Errorf("%s %w %s; %s", t.File, ErrNoColumn, Quote(header), t.Hint(header))
		}
	}
	return f, nil
}

func firstLine(err error) error {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return errors.New(line)
}

// numberIn is the function number() of a formula. It reads a cell in the table's decimal mark.
func (t *Table) numberIn(cell string) (float64, error) {
	r, open := parseNumber(cell), anyWay
	if way := slices.Index(decimalMarks, t.options.Decimal); way >= 0 {
		open = 1 << way
	}
	if r.inDoubt(open) {
		return 0, fmt.Errorf("%s could be two numbers; set %s", Quote(cell), t.options.setting("decimal"))
	}
	if x, ok := r.pick(open); ok {
		return x, nil
	}
	return 0, fmt.Errorf("%s is not a number", Quote(cell))
}

// Keys gives the keys of a variable that the expression spells out.
func (f *Formula) Keys(variable string) []string { return f.mentions.keys[variable] }

// Run gives the formula's value for a row.
func (f *Formula) Run(row *Row) (any, error) {
	for key, column := range f.columns {
		f.row[key] = row.Text(column)
	}
	value, err := expr.Run(f.program, f.Variables)
	if err != nil {
		return nil, firstLine(err)
	}
	return value, nil
}

// Holds is Run for a condition.
func (f *Formula) Holds(row *Row) (bool, error) {
	value, err := f.Run(row)
	holds, isBool := value.(bool)
	if err == nil && !isBool {
		err = fmt.Errorf("it gives %s, which is neither true nor false", Quote(fmt.Sprint(value)))
	}
	return holds, err
}

// AddColumn adds an empty column, for [Row.Set] to fill.
func (t *Table) AddColumn(header string) (column int) { return t.addHeader(header, header) }

// Set puts a formula's value in a cell.
func (r *Row) Set(column int, value any) error {
	var text string
	isNumber := false
	switch value := value.(type) {
	case nil:
	case string:
		text = clean(value)
	case bool:
		text = strconv.FormatBool(value)
	case int:
		text, isNumber = strconv.Itoa(value), true
	case float64:
		if text, isNumber = strconv.FormatFloat(value, 'f', -1, 64), true; math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("it gives %v", value)
		}
	case time.Time:
		text = TimeText(value)
	default:
		return fmt.Errorf("it gives a %T; it must give a text, a number or a time", value)
	}
	r.cells = append(r.cells, make([]string, max(0, column+1-len(r.cells)))...)
	r.exact = append(r.exact, make([]bool, max(0, column+1-len(r.exact)))...)
	r.cells[column], r.exact[column] = text, isNumber
	return nil
}
