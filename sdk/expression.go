package sdk

import (
	"cmp"
	"math"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/input/settings"
	pb "github.com/quaytwin/quaytwin/proto"
)

// An Expression is a setting that is a number, or an expression over ship such as "ship.length / 200".
//
// The host checks it, evaluates it for each call, and hands the value over with the call, so the
// component must read [pb.Announced]. The tags min and max hold only for a plain number: a model that
// cannot use a ship's value returns a [Mistake].
type Expression string

// For gives the value for a call that was announced to this component. It is 0 if the setting is
// empty, and NaN for any other call.
func (e Expression) For(call *pb.Call) float64 {
	if value, found := call.GetNumbers()[settings.ValueKey(string(e), 0)]; found {
		return value
	}
	if number, err := strconv.ParseFloat(cmp.Or(string(e), "0"), 64); err == nil {
		return number
	}
	return math.NaN()
}

// SettingType is the type that a [core.Spec] gives such a setting.
func (Expression) SettingType() string { return settings.OverShip }

// A CraneExpression is an [Expression] that may also read cranes, the number at work on the ship, as in
// "30 * cranes ** -0.1". The component needs a setting with the role crane_count.
type CraneExpression string

// For gives the value for a call that is worked by so many cranes, from 1 to the crane count.
func (e CraneExpression) For(call *pb.Call, cranes int) float64 {
	if value, found := call.GetNumbers()[settings.ValueKey(string(e), cranes)]; found {
		return value
	}
	return Expression(e).For(call)
}

// SettingType is the type that a [core.Spec] gives such a setting.
func (CraneExpression) SettingType() string { return settings.OverShipAndCranes }
