package calibrate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// models are the settings of the scenario's berth and crane models. Their roles say what can be fitted.
type models struct{ berth, crane roles.Model }

func modelsOf(ctx context.Context, s *scenario.Scenario) (m models, err error) {
	var berthErr, craneErr error
	m.berth, berthErr = twin.Roles(ctx, s, "berth")
	m.crane, craneErr = twin.Roles(ctx, s, "crane")
	if err = errors.Join(berthErr, craneErr); err == nil && !m.crane.Has(roles.CraneRate) {
		err = s.Document.Locate(mistake.In("crane", "cannot be calibrated: %v", m.crane.Lacks(roles.CraneRate)))
	}
	return m, err
}

// expressionTypes are in order of how much an expression of that type can read.
var expressionTypes = []string{settings.OverShip, settings.OverShipAndCranes, settings.Formula}

func reach(settingType string) int { return slices.Index(expressionTypes, settingType) }

// fitted is the setting that takes a role's fitted value: of several, the one that can read most.
func fitted(m roles.Model, role string) (setting core.Setting, found bool) {
	all := m.All(role)
	if len(all) == 0 {
		return setting, false
	}
	return slices.MaxFunc(all, func(a, b core.Setting) int { return reach(a.Type) - reach(b.Type) }), true
}

// assign notes the changes that give a role a value, and remove the other settings with that role.
func assign(changes map[string]any, m roles.Model, role string, value any) {
	for _, setting := range m.All(role) {
		changes[setting.Key] = nil
	}
	if setting, found := fitted(m, role); found {
		if hours, isNumber := value.(float64); isNumber && setting.Type == "duration" {
			value = core.Hours(hours).String()
		}
		changes[setting.Key] = value
	}
}

func (m models) rateReadsCranes() bool {
	rate, _ := fitted(m.crane, roles.CraneRate)
	return reach(rate.Type) >= reach(settings.OverShipAndCranes)
}

// canTake reports whether the models have the settings that a shape changes.
func (m models) canTake(s shape) bool {
	return (s.minCranes == asGiven || m.crane.Has(roles.MinCranes)) && (s.maxCranes == asGiven || m.crane.Has(roles.MaxCranes)) &&
		(s.interference == 0 || m.rateReadsCranes())
}

// checkGrouping refuses values by group for a setting that cannot hold a table of them.
func (m models) checkGrouping(column string, g grouping) error {
	if column == "" {
		return nil
	}
	needed, advice := settings.OverShip, "make it an Expression"
	if g.expression == "berth.name" {
		needed, advice = settings.Formula, "only the built-in models' settings can read the berth"
	}
	for i, role := range []string{roles.CraneRate, roles.Mooring, roles.Unmooring} {
		model := m.berth
		if i == 0 {
			model = m.crane
		}
		if setting, found := fitted(model, role); found && reach(setting.Type) < reach(needed) {
			return mistake.New("--by %s: %s cannot take a value for each group; %s", column, setting.Key, advice)
		}
	}
	return nil
}

// notFitted says what is left as the scenario has it, and how a model can offer it.
func (m models) notFitted() (notes []string) {
	note := func(model roles.Model, role, what string) {
		if !model.Has(role) {
			notes = append(notes, fmt.Sprintf("%s: %v", what, model.Lacks(role)))
		}
	}
	note(m.berth, roles.Mooring, "the mooring time")
	note(m.berth, roles.Unmooring, "the unmooring time")
	note(m.berth, roles.Spread, "the spread of the fixed times")
	note(m.crane, roles.MinCranes, "the fewest cranes on a ship")
	note(m.crane, roles.MaxCranes, "the most cranes on a ship")
	note(m.crane, roles.Spread, "the spread of the work")
	if !m.rateReadsCranes() {
		notes = append(notes, "interference: "+m.crane.Key(roles.CraneRate)+" cannot read the number of cranes; make it a CraneExpression")
	}
	return notes
}
