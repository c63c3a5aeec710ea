package settings

import (
	"reflect"
	"strconv"
)

// The types of setting that hold a number or an expression. A built-in model evaluates a Formula
// itself. The host evaluates the other two, and hands their values over with each call.
const (
	Formula           = "number or expression"
	OverShip          = "expression over ship"
	OverShipAndCranes = "expression over ship and cranes"
)

// ValueKey is the key, among a call's numbers, of the value that the host has found for an expression.
// cranes is 0 for an expression that does not read the number of cranes.
func ValueKey(source string, cranes int) string {
	if cranes == 0 {
		return "=" + source
	}
	return "=" + strconv.Itoa(cranes) + ":" + source
}

// expressionType is the type of a setting that takes an expression, and "" for any other.
func expressionType(t reflect.Type, tag reflect.StructTag) string {
	if t.Kind() != reflect.String {
		return ""
	}
	if typed, ok := reflect.Zero(t).Interface().(interface{ SettingType() string }); ok {
		return typed.SettingType()
	}
	if tag.Get("type") == "formula" {
		return Formula
	}
	return ""
}
