// Package catalog is the one place that lists the levels and the built-in components.
package catalog

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/level/access/accesslevel"
	"github.com/quaytwin/quaytwin/internal/level/gate/gatelevel"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/shifts/shiftslevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/level/yard/yardlevel"
	"github.com/quaytwin/quaytwin/plugins/access"
	"github.com/quaytwin/quaytwin/plugins/berth"
	"github.com/quaytwin/quaytwin/plugins/crane"
	"github.com/quaytwin/quaytwin/plugins/policy"
	"github.com/quaytwin/quaytwin/plugins/shifts"
	"github.com/quaytwin/quaytwin/plugins/truck"
	"github.com/quaytwin/quaytwin/plugins/yard"
)

// Levels are the parts of a port, from the sea inland, and then those that extend the quay. The yard comes
// before transport, so that the vehicles' model knows its cranes in its first step.
var Levels = []level.Level{
	quaylevel.Level{},
	yardlevel.Level{},
	gatelevel.Level{},
	transportlevel.Level{},
	hinterlandlevel.Level{},
	accesslevel.Level{},
	shiftslevel.Level{},
}

// BuiltIn opens scenarios that are made of those levels, and of these components or a user's own.
var BuiltIn = &scenario.Catalog{
	Levels: As[scenario.Level](),
	Components: map[string]func() []core.Component{
		"berth":             berth.Models,
		"crane":             crane.Models,
		"truck":             truck.Models,
		"hinterland":        truck.Networks,
		"yard":              yard.Models,
		"gate":              truck.Gates,
		"access":            access.Models,
		"shifts":            shifts.Models,
		"policy.quay":       policy.Quay,
		"policy.transport":  policy.Transport,
		"policy.hinterland": policy.Hinterland,
		"policy.yard":       policy.Yard,
	},
}

// As gives the levels as one of the interfaces that level.Level embeds.
func As[L any]() []L {
	levels := make([]L, len(Levels))
	for i, level := range Levels {
		levels[i] = level.(L)
	}
	return levels
}
