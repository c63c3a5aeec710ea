package twin

import (
	"context"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Roles asks the component in a table of the scenario for its settings. An absent one has none.
func Roles(ctx context.Context, s *scenario.Scenario, table string) (roles.Model, error) {
	i := slices.IndexFunc(s.Components, func(c scenario.Component) bool { return c.Name == table })
	if i < 0 {
		return roles.Model{Table: table}, nil
	}
	spec, err := Describe(ctx, s, s.Components[i])
	return roles.Model{Table: table, Settings: spec.Settings}, err
}
