package rules

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Ship is what every rule can read of a call.
type Ship struct {
	ID        string    `expr:"id"`
	Name      string    `expr:"name"`
	Service   string    `expr:"service"`
	Load      float64   `expr:"load"`
	Length    float64   `expr:"length"`
	MaxCranes int       `expr:"max_cranes"`
	ETA       time.Time `expr:"eta"`
	HasDue    bool      `expr:"has_due"`
	Due       time.Time `expr:"due"`

	// The call log's further columns. Options lets rules read them as fields.
	Numbers map[string]float64 `expr:"_numbers"`
	Texts   map[string]string  `expr:"_texts"`
}

// ShipOf gives a call as rules see it, with its times in zone.
func ShipOf(call *pb.Call, zone *time.Location) Ship {
	ship := Ship{
		ID: call.Id, Name: call.Name, Service: call.Service,
		Load: call.Load, Length: call.LengthM, MaxCranes: int(call.MaxCranes),
		ETA: core.Time(call.Eta).In(zone), HasDue: call.Due != nil,
		Numbers: call.Numbers, Texts: call.Texts,
	}
	if ship.HasDue {
		ship.Due = core.Time(*call.Due).In(zone)
	}
	return ship
}

// Berth is what a rule can read of a berth.
type Berth struct {
	Name   string  `expr:"name"`
	Length float64 `expr:"length"`
}

// BerthOf gives a berth as rules see it.
func BerthOf(berth *pb.Berth) Berth { return Berth{Name: berth.GetName(), Length: berth.GetLengthM()} }

// Options fit an expression to a run: its dates are in the terminal's time zone, and the call
// log's further columns are fields of every Ship, with their types.
func Options(common *pb.Common) []expr.Option {
	zone, zoneErr := settings.Zone(common.GetTimezone())
	date := func(args ...any) (any, error) {
		if zoneErr != nil {
			return nil, zoneErr
		}
		return settings.ParseTime(fmt.Sprint(args[0]), zone)
	}
	return []expr.Option{expr.Function("date", date, new(func(string) time.Time)), expr.Patch(columns{common})}
}

// Setting compiles the expression at a key of the scenario, and blames that key for a mistake.
func Setting[E any, R float64 | bool](key, source string, common *pb.Common) (*Program[E, R], error) {
	program, err := compileOnce[E, R](source, common)
	if err != nil {
		return nil, mistake.In(key, "%w", err)
	}
	return program, nil
}

// columns rewrites ship.priority as ship._numbers["priority"].
type columns struct{ common *pb.Common }

func (c columns) Visit(node *ast.Node) {
	member, ok := (*node).(*ast.MemberNode)
	if !ok {
		return
	}
	field, ok := member.Property.(*ast.StringNode)
	if !ok || !isShipWithout(member.Node.Type(), field.Value) {
		return
	}
	if store, header := c.find(field.Value); store != "" {
		ast.Patch(node, &ast.MemberNode{
			Node:     &ast.MemberNode{Node: member.Node, Property: &ast.StringNode{Value: store}},
			Property: &ast.StringNode{Value: header},
		})
	}
}

// find prefers a header spelt exactly so to one in another letter case.
func (c columns) find(name string) (store, header string) {
	for _, same := range []func(string) bool{
		func(header string) bool { return header == name },
		func(header string) bool { return strings.EqualFold(header, name) },
	} {
		if i := slices.IndexFunc(c.common.GetNumberColumns(), same); i >= 0 {
			return "_numbers", c.common.NumberColumns[i]
		}
		if i := slices.IndexFunc(c.common.GetTextColumns(), same); i >= 0 {
			return "_texts", c.common.TextColumns[i]
		}
	}
	return "", ""
}

// isShipWithout reports whether t is or embeds Ship, and has no such field of its own.
func isShipWithout(t reflect.Type, field string) bool {
	if t == nil || t.Kind() != reflect.Struct {
		return false
	}
	_, isShip := t.FieldByName("Numbers")
	return isShip && !slices.Contains(fieldNames(t), field)
}
